#!/bin/bash
# Verifying, extracting, assembling, extending and recovering cards.
# shellcheck source=tests/cli/common.sh
. "$DDC_TEST_SOURCE/tests/cli/common.sh"

make_ca "$TEST_ROOT/ca" --algorithm ecdsa --no-token

from_now() { date -u -d "$1" +%FT%TZ; }
signature_of() { ddcard extract "$1" -d "$1.parts" --json | jq -r ".written[${2:-1}]"; }

says_in_plain_words_who_signed_and_when() {
  make_card
  run ddcard verify a.txt.card.pdf
  expect_output 'a.txt.card.pdf: PASSED'
  expect_output 'Document: a.txt (11 bytes)'
  grep -q 'Signed by: .*IIN [0-9]\{12\}' stdout
  grep -q 'Signed on: [0-9.]\{10\} [0-9:]\{8\} UTC' stdout
  expect_output 'no legal force'
  LANGUAGE=ru run ddcard verify a.txt.card.pdf
  expect_output 'Подпись 1: действительна'
  LANGUAGE=kk run ddcard verify a.txt.card.pdf --json
  expect_json .verdict PASSED
}

an_altered_original_fails_and_takes_no_more_signatures() {
  make_card
  echo 'A forgery' >forged
  replace_attachment a.txt.card.pdf 0 forged bad.pdf
  expect_verdict 'FAILED HASH_FAILURE' bad.pdf
  expect_json '.signatures[0].intact' false
  cp bad.pdf before
  run sign_as head bad.pdf
  expect_status 1
  run serve ddcard extend bad.pdf --level e-a
  expect_status 1
  cmp before bad.pdf
  expect_verdict 'FAILED HASH_FAILURE' a.txt.card.pdf --document forged
  expect_verdict 'PASSED OK' a.txt.card.pdf --document a.txt
}

one_bad_signature_spoils_the_card() {
  make_card
  sign_as head a.txt.card.pdf "${PLAIN[@]}"
  /usr/bin/python3 - "$(signature_of a.txt.card.pdf 2)" >altered <<'PYTHON'
import sys
from asn1crypto import cms
data = open(sys.argv[1], 'rb').read()
value = cms.ContentInfo.load(data)['content']['signer_infos'][0]['signature'].native
sys.stdout.buffer.write(data.replace(value, value[:-1] + bytes([value[-1] ^ 1])))
PYTHON
  replace_attachment a.txt.card.pdf 2 altered bad.pdf
  expect_verdict 'FAILED SIG_CRYPTO_FAILURE' bad.pdf
  expect_json '.signatures[].verdict' 'PASSED FAILED'
}

a_card_without_its_stamp_or_proof_does_not_pass() {
  make_card
  for case in 'b-b:time stamp' b-t:status; do
    sign_as person a.txt --format cades --level "${case%:*}" --force
    replace_attachment a.txt.card.pdf 1 a.txt.p7s bad.pdf
    run serve ddcard verify bad.pdf --online
    [ "$status" = 1 ] || expect_status 2
    expect_output "${case#*:}"
  done
}

an_unknown_root_says_what_to_run() {
  make_card
  expect_verdict 'INDETERMINATE NO_CERTIFICATE_CHAIN_FOUND' a.txt.card.pdf --config /dev/null
  expect_json '.signatures[0].intact' true
  run ddcard verify a.txt.card.pdf --config /dev/null
  expect_output --trust
  expect_verdict 'INDETERMINATE NO_CERTIFICATE_CHAIN_FOUND' a.txt.card.pdf --config /dev/null \
    --evidence "$CA/root.pem"
}

a_certificate_counts_as_of_the_stamp() {
  need_program faketime
  make_card
  expect_verdict 'PASSED OK' a.txt.card.pdf --at "$(from_now '+3 years')"

  ddcard-testca issue "$CA" lapsed --not-after "$(from_now '-1 day')" >/dev/null
  at '-2 days' ddcard sign a.txt --key "$CA/keys/lapsed.p12" --pin-file "$CA/pin" --yes \
    --format cades --level b-b
  run serve ddcard card a.txt a.txt.p7s -o late.pdf
  [ "$status" = 1 ] || expect_status 2
  expect_output expired
  expect_no_file late.pdf
}

refuses_what_is_no_card_and_a_card_with_a_program() {
  make_card
  run ddcard verify a.txt --json
  expect_status 65
  expect_json '.file, .error.code, .verdict' 'a.txt input null'
  expect_output 'Did you mean a.txt.card.pdf?'
  replace_attachment a.txt.card.pdf 0 /bin/true bad.pdf
  run ddcard verify bad.pdf
  expect_status 65
  run ddcard extract bad.pdf -d out
  expect_status 65
  expect_no_file 'out/*'
}

extracts_neither_over_a_file_nor_outside_its_folder() {
  make_card
  signature=$(signature_of a.txt.card.pdf)
  mkdir taken
  ln -s ../elsewhere "taken/${signature##*/}"
  run ddcard extract a.txt.card.pdf -d taken
  expect_status 74
  expect_no_file taken/a.txt
  ddcard extract a.txt.card.pdf -d taken --force
  expect_no_file elsewhere

  /usr/bin/python3 - <<'PYTHON'
import pikepdf
with pikepdf.open('a.txt.card.pdf') as pdf:
    original = pdf.Root.Names.EmbeddedFiles.Names[1]
    original.F = original.UF = '../../escaped.txt'
    pdf.save('bad.pdf')
PYTHON
  ddcard extract bad.pdf -d deep/down
  expect_equal "$(find . -name '*escaped*' -printf '%h')" ./deep/down
}

makes_a_card_of_an_openssl_signature_by_ocsp() {
  echo 'A contract' >a.txt
  openssl_sign person a.txt a.sig
  serve ddcard card a.*
  expect_verdict 'PASSED OK' a.txt.card.pdf
  expect_json '.signatures[0].revocation.source' ocsp
  check_card a.txt.card.pdf --original a.txt --no-pages
}

makes_a_card_of_an_openssl_signature_by_base_and_delta_crl() {
  echo 'A contract' >a.txt
  openssl_sign person a.txt a.sig
  FAULTS=ocsp-down serve ddcard card a.txt a.sig
  expect_verdict 'PASSED OK' a.txt.card.pdf
  expect_json '.signatures[0].revocation.source' crl
  check_card a.txt.card.pdf --original a.txt --no-pages
  FAULTS='ocsp-down crl-no-delta' run serve ddcard card a.txt a.sig -o other.pdf
  expect_status 69
}

takes_signatures_in_any_form_and_each_once() {
  echo 'A contract' >a.txt
  openssl_sign person a.txt a.txt.p7m -nodetach -signer "$CA/keys/head.pem" -inkey "$CA/keys/head.key"
  openssl_sign employee a.txt third.der
  openssl cms -cmsout -inform DER -in third.der -outform PEM | sed 's/$/\r/' >third.pem
  base64 third.der | iconv -t UTF-16 >third.b64
  rm a.txt
  run serve ddcard card third.b64 a.txt.p7m third.pem "${PLAIN[@]}"
  expect_status 0
  expect_output 'copy of another'
  expect_verdict 'PASSED OK' a.txt.card.pdf
  expect_json '.document.name, .document.size, (.signatures | length)' 'a.txt 11 3'

  echo 'Another contract' >b.txt
  run serve ddcard card b.txt a.txt.p7m
  expect_status 1
  run serve ddcard card b.txt b.txt
  expect_status 65
  expect_no_file 'b.txt.*'
}

a_complete_signature_needs_no_network_and_keeps_its_bytes() {
  make_card
  sign_as head a.txt --format cades
  ddcard card a.txt.card.pdf a.txt.p7s "${PLAIN[@]}"
  cmp a.txt.p7s "$(signature_of a.txt.card.pdf 2)"
}

an_old_stamp_is_replaced_only_on_request() {
  need_program faketime
  echo 'A contract' >a.txt
  at '-3 days' ddcard-testca run "$CA" -- ddcard sign a.txt --key "$CA/keys/person.p12" \
    --pin-file "$CA/pin" --yes --format cades --level b-t
  cp a.txt.p7s before
  run serve ddcard card a.txt a.txt.p7s "${PLAIN[@]}"
  expect_status 2
  expect_output --restamp
  expect_no_file '*.pdf'

  start=$(from_now '-1 minute')
  run serve ddcard card a.txt a.txt.p7s --restamp "${PLAIN[@]}"
  expect_status 0
  expect_output Warning
  cmp before a.txt.p7s
  expect_verdict 'PASSED OK' a.txt.card.pdf
  expect_json ".signatures[0].time > \"$start\"" true
}

follows_the_card_options() {
  echo 'A contract' >a.txt
  sign_as person a.txt --lang kk --tz +03:00 --no-qr --no-pages
  run pdftotext a.txt.card.pdf -
  expect_output 'Электрондық құжат карточкасы'
  expect_output 'UTC+3'
  expect_no_output 'A contract'
  run ddcard recover a.txt.card.pdf
  expect_status 65
}

an_archive_card_is_still_a_card() {
  echo 'A contract' >a.txt
  sign_as person a.txt --no-pages
  run serve ddcard extend a.txt.card.pdf --level e-a --no-qr
  expect_output 'lasts until'
  expect_verdict 'PASSED OK' a.txt.card.pdf
  expect_json '.signatures[0] | .level, .timestamps[].kind' 'e-a signature archive'
  run ddcard verify a.txt.card.pdf
  expect_output 'lasts until'
  check_card a.txt.card.pdf --original a.txt --no-pages --no-qr
}

restores_a_card_from_its_printed_codes() {
  echo 'A contract' >a.txt
  sign_as person a.txt --no-pages
  pdftoppm -r 200 -gray -png -f 2 a.txt.card.pdf page
  run ddcard recover page*.png -d found --json
  expect_status 0
  cmp "$(jq -r '.written[0]' stdout)" "$(signature_of a.txt.card.pdf)"
  ddcard card a.txt found/*.cms -o restored.pdf "${PLAIN[@]}"
  expect_verdict 'PASSED OK' restored.pdf
}

run_tests says_in_plain_words_who_signed_and_when \
  an_altered_original_fails_and_takes_no_more_signatures one_bad_signature_spoils_the_card \
  a_card_without_its_stamp_or_proof_does_not_pass an_unknown_root_says_what_to_run \
  a_certificate_counts_as_of_the_stamp refuses_what_is_no_card_and_a_card_with_a_program \
  extracts_neither_over_a_file_nor_outside_its_folder makes_a_card_of_an_openssl_signature_by_ocsp \
  makes_a_card_of_an_openssl_signature_by_base_and_delta_crl \
  takes_signatures_in_any_form_and_each_once \
  a_complete_signature_needs_no_network_and_keeps_its_bytes \
  an_old_stamp_is_replaced_only_on_request follows_the_card_options \
  an_archive_card_is_still_a_card restores_a_card_from_its_printed_codes
