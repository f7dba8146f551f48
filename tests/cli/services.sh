#!/bin/bash
# Services that are not ours, office networks, and answers that must not end up in a card.
# shellcheck source=tests/cli/common.sh
. "$DDC_TEST_SOURCE/tests/cli/common.sh"

make_ca "$TEST_ROOT/ca" --algorithm ecdsa --no-token

begin() {
  own_ca
  echo 'A contract' >a.txt
  SIGN=(ddcard sign a.txt --key "$CA/keys/person.p12" --pin-file "$CA/pin" --yes "${PLAIN[@]}")
}

# openssl_index STATUS REVOCATION: the responder's record of the signer.
openssl_index() {
  printf '%s\t400101000000Z\t%s\t%s\tunknown\t/CN=person\n' "$1" "$2" \
    "$(openssl x509 -noout -serial -in "$CA/keys/person.pem" | cut -d= -f2)" >index.txt
}

works_with_a_tsa_and_a_responder_made_of_openssl() {
  begin
  ddcard-testca issue "$CA" stamper --role tsa --algorithm rsa >/dev/null
  ddcard-testca issue "$CA" answerer --role responder --algorithm rsa >/dev/null
  printf '%s\n' '[tsa]' 'default_tsa = ours' '[ours]' 'serial = serial' 'signer_digest = sha256' \
    'default_policy = 2.999.7' 'digests = sha256' 'accuracy = secs:1' 'clock_precision_digits = 3' \
    'ess_cert_id_alg = sha256' 'tsa_name = yes' >tsa.cnf
  openssl_index V ''
  settings=$'tsa = @tsa\nocsp = @ocsp'
  FAULTS='tsa-down ocsp-down' beside openssl "$CA" "$settings" "${SIGN[@]}"
  expect_verdict 'PASSED OK' a.txt.card.pdf
  expect_json '.signatures[0] | .timestamps[0].policy, .revocation.source' '2.999.7 ocsp'

  openssl_index R "$(date -u -d '1 hour ago' +%y%m%d%H%M%SZ),keyCompromise"
  FAULTS='tsa-down ocsp-down' run beside openssl "$CA" "$settings" "${SIGN[@]}" -o revoked.pdf
  expect_status 1
  expect_no_file revoked.pdf
}

every_kind_of_request_goes_through_the_proxy() {
  begin
  settings=$'proxy = @\nno-proxy =\nproxy-user = clerk\nproxy-password-file = password'
  printf 'p@ss:word\r\n' >ca/password
  FAULTS='issuer-missing ocsp-500' beside proxy clerk:p@ss:word "$settings" "${SIGN[@]}"
  expect_equal "$(sort -u proxy.log | grep -v root | paste -sd' ')" \
    '/issuing-delta.crl /issuing.cer /issuing.crl /ocsp /tsa'

  run beside proxy clerk:another "$settings" "${SIGN[@]}" --force
  expect_status 69
  expect_output proxy
  expect_no_output p@ss
}

names_the_cause_when_the_tsa_fails() {
  begin
  for case in 'tsa-429:HTTP 429' 'tsa-500:HTTP 500' 'tsa-html:web page' tsa-redirect-loop:redirect \
    tsa-reject-time-not-available:timeNotAvailable; do
    FAULTS=${case%%:*} run serve "${SIGN[@]}"
    expect_status 69
    expect_output "${case#*:}"
    expect_output 'is kept in'
  done
  FAULTS='tsa-flaky ocsp-redirect crl-down' serve "${SIGN[@]}"
}

a_retired_address_is_mended_in_the_configuration() {
  begin
  mkdir mirror
  # shellcheck disable=SC2016 # the inner shell expands it
  serve sh -c 'cd mirror && curl -sf -O "${DDCARD_TESTCA_URL}issuing.crl" \
    -O "${DDCARD_TESTCA_URL}issuing-delta.crl"'
  FAULTS='ocsp-down crl-404' beside mirror mirror \
    $'tsa = @retired; http://127.0.0.1:0/tsa\ncrl = @issuing.crl\ndelta-crl = @issuing-delta.crl' \
    "${SIGN[@]}"
  expect_verdict 'PASSED OK' a.txt.card.pdf
  expect_json '.signatures[0].revocation.source' crl
}

makes_no_card_of_an_answer_that_does_not_hold() {
  begin
  for case in 2:ocsp-unknown 69:tsa-wrong-imprint 69:tsa-no-key-usage \
    69:tsa-foreign '69:ocsp-foreign-responder crl-down' '69:ocsp-wrong-nonce crl-stale' \
    '69:ocsp-no-key-usage crl-bad-signature'; do
    FAULTS=${case#*:} run serve "${SIGN[@]}"
    echo "$case"
    expect_status "${case%%:*}"
    expect_no_file '*.pdf'
  done
  FAULTS=ocsp-revoked run serve ddcard card a.txt ./*.kept-*
  expect_status 1
  expect_no_file '*.pdf'
}

# These answers date from before the run's stamp.
takes_an_answer_of_300_seconds_and_not_of_301() {
  begin
  FAULTS='ocsp-stale-301 crl-down' run serve "${SIGN[@]}"
  expect_status 69
  FAULTS='ocsp-stale-300 crl-down' serve "${SIGN[@]}"
  expect_verdict 'PASSED OK' a.txt.card.pdf
  expect_json '.signatures[0] | (.time | fromdate) - (.revocation.this_update | fromdate)' 300
  FAULTS=ocsp-stale-301 serve "${SIGN[@]}" --force
  expect_verdict 'PASSED OK' a.txt.card.pdf
  expect_json '.signatures[0].revocation.source' crl
}

follows_a_hold_and_its_lifting_through_the_delta_crl() {
  begin
  ddcard-testca revoke "$CA" person --reason certificate-hold \
    --at "$(date -u -d '3 hours ago' +%FT%TZ)"
  FAULTS=ocsp-down run serve "${SIGN[@]}"
  expect_status 1
  ddcard-testca revoke "$CA" person --reason remove-from-crl
  FAULTS=ocsp-down serve "${SIGN[@]}"
  expect_verdict 'PASSED OK' a.txt.card.pdf

  ddcard-testca revoke "$CA" person
  FAULTS=ocsp-down run serve "${SIGN[@]}" --force
  expect_status 1
}

goes_by_the_services_when_the_clock_is_wrong() {
  begin
  for FAULTS in clock-ahead clock-behind; do
    run serve "${SIGN[@]}" --force
    expect_status 0
    expect_output clock
  done
}

run_tests works_with_a_tsa_and_a_responder_made_of_openssl \
  every_kind_of_request_goes_through_the_proxy names_the_cause_when_the_tsa_fails \
  a_retired_address_is_mended_in_the_configuration makes_no_card_of_an_answer_that_does_not_hold \
  takes_an_answer_of_300_seconds_and_not_of_301 \
  follows_a_hold_and_its_lifting_through_the_delta_crl goes_by_the_services_when_the_clock_is_wrong
