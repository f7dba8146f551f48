#!/bin/bash
# From a token to a card and back, judged by programs that share no code with ours.
# shellcheck source=tests/cli/common.sh
. "$DDC_TEST_SOURCE/tests/cli/common.sh"

card_from_token() {
  need_shared
  make_ca "$PWD/ca" --algorithm "$1"
  cp "$SHARED/corpus/documents/concept-12-pages.pdf" a.pdf
  sign a.pdf
  expect_no_file '*.kept-*'
  run check_card a.pdf.card.pdf --original a.pdf
  expect_output '9 of 9 card checks hold'
  expect_verdict 'PASSED OK' a.pdf.card.pdf
  expect_json '.kind, .policy, .document.name, .signatures[].level' 'card kz-card a.pdf card'
}

gost_token_makes_a_card() { card_from_token gost512; }
ecdsa_token_makes_a_card() { card_from_token ecdsa; }

# Writes the signature value, the stamp and the OCSP answer of a card signature.
take_apart() {
  /usr/bin/python3 - "$1" <<'PYTHON'
import sys
from asn1crypto import cms, core, ocsp
signer = cms.ContentInfo.load(open(sys.argv[1], 'rb').read())['content']['signer_infos'][0]
values = {a['type'].dotted[-3:]: a['values'][0].dump() for a in signer['unsigned_attrs']}
class Answers(core.SequenceOf):
    _child_spec = ocsp.BasicOCSPResponse
class Values(core.Sequence):
    _fields = [('crls', core.SequenceOf, {'explicit': 0, 'optional': True}),
               ('answers', Answers, {'explicit': 1, 'optional': True})]
basic = Values.load(values['.24'])['answers'][0]
response = ocsp.OCSPResponse({'response_status': 'successful', 'response_bytes': {
    'response_type': 'basic_ocsp_response', 'response': basic}})
open('value', 'wb').write(signer['signature'].native)
open('stamp', 'wb').write(values['.14'])
open('answer', 'wb').write(response.dump())
PYTHON
}

rsa_token_makes_a_card_that_openssl_accepts() {
  card_from_token rsa
  run ddcard extract --json a.pdf.card.pdf -d out
  cmp a.pdf out/a.pdf
  signature=$(jq -r '.written[1]' stdout)
  take_apart "$signature"
  openssl_verify "$signature" -content a.pdf -cades
  openssl ts -verify -token_in -in stamp -data value -CAfile chain.pem
  run openssl ocsp -respin answer -CAfile chain.pem -no_nonce -issuer "$CA/issuing.pem" -sha256 \
    -cert "$CA/keys/person.pem"
  expect_output 'Response verify OK'
  expect_output 'person.pem: good'
}

card_gains_a_second_and_a_third_signer() {
  need_shared
  make_ca "$PWD/ca"
  ddcard-testca issue "$CA" third --algorithm ecdsa --name 'ТРЕТИЙ ТЕСТ' >/dev/null
  cp "$SHARED/corpus/documents/002-trivial-libre-office-writer.pdf" a.pdf
  sign a.pdf --title 'Договор поставки' --description 'Бумага для принтера' --lang kk+ru
  run sign_as head a.pdf.card.pdf
  expect_status 0
  expect_output 'Signed already by'
  sign_as third a.pdf.card.pdf -o three.pdf

  check_card three.pdf --original a.pdf
  expect_verdict 'PASSED OK' three.pdf
  expect_json '[.signatures[].signer.serial] | unique | length' 3
  expect_json '.signatures[2].signer.name | test("ТРЕТИЙ")' true
  expect_verdict 'PASSED OK' a.pdf.card.pdf
  expect_json '.signatures | length' 2
  run pdftotext -l 1 three.pdf -
  expect_output 'Договор поставки'
  expect_output 'Бумага для принтера'
  expect_output 'Электрондық құжат карточкасы'
}

run_tests gost_token_makes_a_card ecdsa_token_makes_a_card \
  rsa_token_makes_a_card_that_openssl_accepts card_gains_a_second_and_a_third_signer
