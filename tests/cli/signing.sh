#!/bin/bash
# Consent, PINs, and what happens to a signature when something goes wrong.
# shellcheck source=tests/cli/common.sh
. "$DDC_TEST_SOURCE/tests/cli/common.sh"

make_ca "$TEST_ROOT/ca"

begin() {
  own_ca
  echo 'A contract' >a.txt
}

expect_untouched_token() {
  expect_equal "$(token_count logins)" 0
  expect_no_file '*.kept-*'
}

lists_the_token_without_a_pin() {
  begin
  run ddcard tokens
  expect_output 'Practice token'
  expect_output "--key 'pkcs11:"
  run ddcard tokens --json
  expect_json '.keys[] | .for_signing, (.certificate.iin | length)' 'true 12'
  expect_untouched_token
}

shows_document_and_signer_then_asks_for_consent_then_for_the_pin() {
  begin
  run serve /usr/bin/python3 "$DDC_TEST_SOURCE/tests/cli/terminal.py" '[y/N]' y 'PIN of' \
    "$(cat "$CA/pin")" -- ddcard sign a.txt "${PLAIN[@]}"
  expect_status 0
  sed '/y\/N/q' stdout >before
  grep -qF "$(sha256sum <a.txt | cut -c1-64)" before
  grep -q 'Signer: .*IIN [0-9]\{12\}' before
  grep -q 'no legal force' before
  ! grep 'PIN of' stdout | grep -qF "$(cat "$CA/pin")" || fail 'the PIN was shown'
  expect_verdict 'PASSED OK' a.txt.card.pdf
}

signs_nothing_without_consent() {
  begin
  run in_terminal '[y/N]' '' -- ddcard sign a.txt --pin-file "$CA/pin"
  expect_status 75
  run ddcard sign a.txt --pin-file "$CA/pin"
  expect_status 64
  expect_output --yes
  expect_untouched_token
  expect_no_file '*.pdf'
}

never_takes_a_pin_from_a_stray_pipe() {
  begin
  status=0
  printf 'y\ny\n' | ddcard sign a.txt >stdout 2>stderr || status=$?
  expect_status 64
  expect_output --pin-file
  expect_untouched_token
}

offers_a_choice_among_signing_keys() {
  begin
  for user in head authentication expired; do ddcard-testca token "$CA" $user >/dev/null; done
  bare=(a.txt --yes --pin-file "$CA/pin" --format cades --level b-b --force)
  run ddcard sign "${bare[@]}"
  expect_status 64
  expect_equal "$(grep -c "^ *--key 'pkcs11:" stderr)" 2

  number=$(sed -n 's/^ *\([12]\)\. .*BIN.*/\1/p' stderr)
  in_terminal 'Number of the key' "$number" -- ddcard sign "${bare[@]}"
  run ddcard verify --json a.txt.p7s
  expect_json '.signatures[0].signer.bin | length' 12
  ddcard sign "${bare[@]}" --key 'pkcs11:object=person'
  run ddcard verify --json a.txt.p7s
  expect_json '.signatures[0].signer.bin | length' 0
}

tries_a_wrong_pin_once_even_in_a_batch() {
  begin
  echo 'Another' >b.txt
  echo 00000000 >wrong
  run ddcard sign a.txt b.txt --yes --pin-file wrong --json
  expect_status 77
  expect_json .error.code pin-incorrect
  expect_equal "$(token_count logins)" 1
  expect_no_file '*.pdf'

  printf '%s \r\n' "$(cat "$CA/pin")" >from-windows
  run serve ddcard sign a.txt --yes --pin-file from-windows "${PLAIN[@]}"
  expect_status 0
  expect_output 'Warning:'
}

sends_no_pin_to_a_locked_token() {
  begin
  FAULTS=pin-locked run sign a.txt --json
  expect_status 77
  expect_json .error.code pin-locked
  expect_untouched_token
}

uses_a_pin_pad_and_keys_that_want_the_pin_each_time() {
  begin
  FAULTS=pin-pad run serve ddcard sign a.txt --yes "${PLAIN[@]}"
  expect_status 0
  expect_output keypad
  FAULTS=token-always-authenticate sign a.txt --force "${PLAIN[@]}"
}

leaves_nothing_when_the_token_is_pulled_or_absent() {
  begin
  FAULTS=token-pulled-while-signing run sign a.txt --json
  expect_status 77
  expect_json .error.code token-removed
  FAULTS=token-unplugged run sign a.txt
  expect_status 77
  expect_no_file 'a.txt.*'
}

refuses_before_the_pin_what_cannot_succeed() {
  begin
  printf '#!/bin/sh\necho\n' >script.txt
  run sign script.txt
  expect_status 65
  run sign missing.txt
  expect_status 74
  run sign a.txt -o no/such/folder.pdf
  expect_status 74
  run sign a.txt --tz Mars/Olympus
  expect_status 64
  run sign a.txt --level b-lt
  expect_status 64
  run sign a.txt --format cades --force -o a.txt
  expect_status 64
  echo precious >a.txt.card.pdf
  run sign a.txt
  expect_status 74
  expect_equal "$(cat a.txt.card.pdf a.txt)" $'precious\nA contract'
  expect_untouched_token
}

refuses_before_the_pin_a_signature_that_takes_no_more_signers() {
  begin
  make_ca "$PWD/other" --algorithm ecdsa --no-token
  openssl_sign person a.txt typed.p7m -nodetach -econtent_type 2.999.5
  CA=$PWD/ca DDCARD_CONFIG=$PWD/ca/ddcard.conf
  run sign typed.p7m --format cades --level b-b
  expect_status 65
  expect_output 'another type'
  expect_untouched_token

  need_shared
  cp "$SHARED/corpus/ades/cades/CAdES-XL-T1-Double-AV2.png.p7m" archived.p7m
  for manner in --format=cades --countersign=1; do
    run sign archived.p7m $manner
    expect_status 65
    expect_output 'archive time stamp'
    expect_no_output 'To be signed'
  done
  expect_untouched_token
}

refuses_a_certificate_that_may_not_sign() {
  begin
  run sign_as expired a.txt
  expect_status 77
  expect_output expired
  run sign_as authentication a.txt --format cades --level b-b
  expect_status 77
  expect_output authentication
  FAULTS=ocsp-revoked run sign a.txt
  expect_status 1
  expect_output revoked
  printf '[trust]\nanchors=\ntest-anchors=\n' >>"$DDCARD_CONFIG"
  run sign a.txt
  expect_status 2
  expect_untouched_token
  expect_no_file 'a.txt.*'
}

fetches_a_missing_issuer_and_puts_it_in_the_card() {
  begin
  FAULTS='issuer-missing aia-404' run sign a.txt
  expect_status 2
  expect_equal "$(grep -o 'which issued' stderr | wc -l)" 1
  FAULTS=issuer-missing sign a.txt "${PLAIN[@]}"
  expect_verdict 'PASSED OK' a.txt.card.pdf --config /dev/null --trust "$CA/root.pem"
}

# A signature is neither lost nor passed off as complete.
keeps_the_signature_when_a_service_fails_and_finishes_without_the_token() {
  begin
  FAULTS=tsa-403 run sign a.txt --json "${PLAIN[@]}"
  expect_status 69
  expect_output 'HTTP 403'
  kept=$(jq -r .kept stdout)
  expect_output "ddcard card a.txt $kept"
  expect_no_file '*.pdf'
  serve ddcard card a.txt "$kept" -o by-card.pdf "${PLAIN[@]}"
  expect_verdict 'PASSED OK' by-card.pdf

  FAULTS='ocsp-down crl-down' run sign a.txt --json "${PLAIN[@]}"
  expect_status 69
  expect_json .kept "$kept"
  serve ddcard sign a.txt --yes "${PLAIN[@]}"
  expect_verdict 'PASSED OK' a.txt.card.pdf
  expect_equal "$(token_count logins) $(token_count signatures)" '1 1'
  expect_no_file '*.kept-*'
}

finishes_a_signature_that_could_not_be_kept_beside_the_output() {
  begin
  export XDG_STATE_HOME=$PWD/state
  FAULTS=tsa-down run sign a.txt --json "${PLAIN[@]}"
  beside=$(jq -r .kept stdout)
  rm "$beside"
  mkdir "$beside"
  FAULTS=tsa-down run sign a.txt --json "${PLAIN[@]}"
  expect_json .kept "$PWD/state/ddcard/$beside"

  serve ddcard sign a.txt --yes "${PLAIN[@]}" </dev/null
  expect_verdict 'PASSED OK' a.txt.card.pdf
  expect_equal "$(token_count signatures)" 2
  expect_no_file 'state/ddcard/*'
}

takes_a_kept_signature_only_for_the_same_request() {
  begin
  FAULTS=tsa-down run sign a.txt --json "${PLAIN[@]}"
  kept=$(jq -r .kept stdout)
  sign a.txt --commitment approval -o approved.pdf "${PLAIN[@]}"
  expect_equal "$(token_count signatures)" 2

  sign_as head a.txt --format cades --level b-b -o "$kept" --force
  sign a.txt "${PLAIN[@]}"
  expect_equal "$(token_count signatures)" 3
}

writes_a_bare_signature_with_the_services_down() {
  begin
  ddcard sign a.txt --yes --pin-file "$CA/pin" --format cades --level b-b
  run ddcard verify --json a.txt.p7s
  expect_json '.signatures[] | .level, .intact' 'b-b true'
  sign a.txt --format cades --force
  expect_verdict 'PASSED OK' a.txt.p7s --policy kz-card
  expect_json '.signatures[].level' card
}

signs_empty_files_and_any_name_in_any_locale() {
  begin
  long=$(printf 'ә%.0s' {1..125}).txt
  mkdir in
  : >in/empty
  echo 1 >$'in/Шарт и\xcc\x86 $(x).txt'
  echo 2 >"in/$long"
  LC_ALL=C sign in -o cards/ "${PLAIN[@]}"
  LC_ALL=C run ddcard verify --json cards
  expect_status 0
  expect_json '.document.name' "empty Шарт й \$(x).txt $long"
}

run_tests lists_the_token_without_a_pin \
  shows_document_and_signer_then_asks_for_consent_then_for_the_pin signs_nothing_without_consent \
  never_takes_a_pin_from_a_stray_pipe offers_a_choice_among_signing_keys \
  tries_a_wrong_pin_once_even_in_a_batch sends_no_pin_to_a_locked_token \
  uses_a_pin_pad_and_keys_that_want_the_pin_each_time \
  leaves_nothing_when_the_token_is_pulled_or_absent refuses_before_the_pin_what_cannot_succeed \
  refuses_before_the_pin_a_signature_that_takes_no_more_signers \
  refuses_a_certificate_that_may_not_sign fetches_a_missing_issuer_and_puts_it_in_the_card \
  keeps_the_signature_when_a_service_fails_and_finishes_without_the_token \
  finishes_a_signature_that_could_not_be_kept_beside_the_output \
  takes_a_kept_signature_only_for_the_same_request \
  writes_a_bare_signature_with_the_services_down signs_empty_files_and_any_name_in_any_locale
