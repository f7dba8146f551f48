#!/bin/bash
# Sealed cards.

# shellcheck source=tests/pades/common.sh
. "$DDC_TEST_SOURCE/tests/pades/common.sh"

make_ca "$TEST_ROOT/ca" --algorithm ecdsa
SEAL=(--seal "$CA/keys/head.p12")

make_sealed_card() {
  echo 'A contract' >a.txt
  sign_as person a.txt "${PLAIN[@]}" "${SEAL[@]}"
}

a_sealed_card_is_still_a_card() {
  make_ca "$PWD/ca" --algorithm gost512
  echo 'A contract' >a.txt
  sign_as person a.txt --seal "$CA/keys/head.p12"
  expect_verdict 'PASSED OK' a.txt.card.pdf
  expect_json '.kind, (.signatures | length), (.seals[] | .format, .level, .verdict, .changed)' \
    'card 1 pades b-lt PASSED false'
  expect_json '.seals[0].signer.serial' \
    "$(openssl x509 -in "$CA/keys/head.pem" -noout -serial | sed 's/.*=//' | tr A-F a-f)"
  run ddcard verify a.txt.card.pdf
  expect_output 'Seal 1: valid'
  expect_output 'have not changed since'
  check_card a.txt.card.pdf --original a.txt
}

a_seal_lasts_as_the_signatures_do() {
  make_sealed_card
  expect_pdfsig a.txt.card.pdf 1
  expect_verdict 'PASSED OK' --at 2045-01-01T00:00:00Z --policy kz-card a.txt.card.pdf
}

every_edit_is_caught() {
  make_sealed_card
  pdfs <<'PYTHON'
import pikepdf
card = Pdf.read('a.txt.card.pdf')
new, page, root = card.free(), card.page, card.root
forged = {new: stream('0 0 595 400 re f'),
          page: re.sub(r'/Contents \d+', f'/Contents {new}', card.objects[page])}
unsealed = {root: card.objects[root].replace('/AcroForm', '/Unused'),
            page: forged[page].replace('/Annots', '/Unused')}
resaved = io.BytesIO()
with pikepdf.open('a.txt.card.pdf') as pdf:
    pdf.pages[0].Contents = pdf.make_stream(b'0 0 595 400 re f')
    pdf.save(resaved)
gone = card.update(forged | unsealed)
gone.root, gone.page = root, page
gone.objects[root] = gone.objects[root].replace('/Fields', '/F')[:-2] + '/AcroForm<</Fields[]>>>>'
gone.objects[page] = gone.objects[page].replace('/Unused', '/U')
write_cases([
    ('page', card.update(forged), 'FAILED', 'Page 1 was changed'),
    ('in-place', Pdf(card.data.replace(b'/MediaBox[0 0 5', b'/MediaBox[0 0 4', 1)), 'FAILED', 'HASH'),
    ('resaved', Pdf(resaved.getvalue()), 'FAILED', 'saved anew'),
    ('unsealed', gone, 'FAILED', 'Page 1 was changed'),
    ('resealed', gone.sign(), 'FAILED', 'Page 1 was changed'),
    ('marked', card.sign(field='/Rect[100 100 200 120]'), 'FAILED', 'does not allow'),
    ('appended', card.plus(b'rubbish'), 'INDETERMINATE', 'cannot be shown to be harmless'),
])
PYTHON
  expect_cases
  expect_equal "$(jq -c '[.kind, .signatures[].verdict, .seals[0].changed]' stdout | uniq)" \
    '["card","PASSED",true]'
  run ddcard verify case-page.pdf
  expect_status 1
  expect_output 'Seal 1: NOT VALID'
  expect_output 'ddcard extract'
  run sign_as employee case-page.pdf "${SEAL[@]}"
  expect_status 1
  expect_output 'changed after it was sealed'
}

a_broken_seal_does_not_pass_for_something_else() {
  make_sealed_card
  pdfs <<'PYTHON'
card = Pdf.read('a.txt.card.pdf')
edited = card.data.replace(b'/MediaBox[0 0 5', b'/MediaBox[0 0 4', 1)
renamed = lambda old, new: Pdf(edited.replace(old, new.ljust(len(old))))
value = card.last(rb'/V (\d+) 0 R')
write_cases([
    ('stamp', renamed(b'/ETSI.CAdES.detached', b'/ETSI.RFC3161'), 'FAILED', 'is broken'),
    ('unknown', renamed(b'/ETSI.CAdES.detached', b'/Other'), 'INDETERMINATE', 'not supported'),
    ('no-range', renamed(b'/ByteRange', b'/Other'), 'FAILED', 'not a whole revision'),
    ('no-field', renamed(b'/FT /Sig', b'/FT /Tx'), 'FAILED', 'remains of a signature'),
    ('rights', renamed(b'/FT /Sig', b'/FT /Tx').update(
        card.add(card.root, f'/Perms<</UR3 {value} 0 R>>')), 'FAILED', 'remains of a signature'),
])
PYTHON
  expect_cases
}

a_time_stamp_is_no_seal_and_does_no_harm() {
  make_card
  serve_pdfs <<<'Pdf.read("a.txt.card.pdf").sign(kind="ETSI.RFC3161", make=stamp).save("b.pdf")'
  expect_verdict 'PASSED OK' b.pdf
  expect_json '.kind, (.seals | length)' 'card 0'
}

a_stranger_s_seal_does_not_pass() {
  make_card
  expect_verdict 'PASSED OK' a.txt.card.pdf
  expect_json '.seals | length' 0
  (make_ca "$PWD/other" --algorithm ecdsa && sign_pdf head a.txt.card.pdf -o b.pdf)
  expect_verdict 'INDETERMINATE NO_CERTIFICATE_CHAIN_FOUND' b.pdf
  expect_json '.signatures[].verdict, .seals[].changed' 'PASSED false'
}

a_new_signer_costs_the_seal_until_it_is_renewed() {
  make_sealed_card
  run sign_as employee a.txt.card.pdf "${PLAIN[@]}"
  expect_output 'loses its seal'
  expect_verdict 'PASSED OK' a.txt.card.pdf
  expect_json '.seals | length' 0

  serve ddcard card a.txt.card.pdf "${SEAL[@]}" --pin-file "$CA/pin" "${PLAIN[@]}"
  serve ddcard extend --level e-a a.txt.card.pdf "${SEAL[@]}" --pin-file "$CA/pin" "${PLAIN[@]}"
  expect_verdict 'PASSED OK' a.txt.card.pdf
  expect_json '(.signatures | length), .seals[].verdict' '2 PASSED'
}

card_seals_signatures_that_exist() {
  echo 'A contract' >a.txt
  openssl_sign person a.txt a.p7s
  serve ddcard card a.txt a.p7s --seal pkcs11: --seal-pin-file "$CA/pin" "${PLAIN[@]}"
  expect_verdict 'PASSED OK' a.txt.card.pdf
  expect_json '.seals[].verdict' PASSED
}

the_signer_s_pin_never_reaches_another_token() {
  make_ca "$PWD/ca" --algorithm gost512
  echo 'A contract' >a.txt
  run sign_as person a.txt --seal pkcs11:
  expect_status 64
  expect_output '--seal-pin-file'
  expect_equal "$(token_count logins | sort -u)" 0
  expect_no_file 'a.txt.*'
}

tokens_without_serial_numbers_are_not_taken_for_one() {
  make_ca "$PWD/ca" --algorithm gost512
  echo 'A contract' >a.txt
  ddcard-testca token "$CA" head --label Office
  sed -i -e 's/^serial=.*/serial=/' -e 's/^label=Office$/label=Practice token/' "$CA"/tokens/*/*.token
  mapfile -t keys < <(ddcard tokens --json | jq -r '.keys[].uri')
  run sign a.txt --key "${keys[0]}" --seal "${keys[1]}" "${PLAIN[@]}"
  expect_status 64
  expect_output '--seal-pin-file'
  expect_equal "$(token_count logins | sort | paste -sd' ')" '0 1'
}

a_key_that_cannot_seal_costs_no_signature() {
  echo 'A contract' >a.txt
  run sign_as person a.txt --seal "$CA/keys/expired.p12"
  expect_status 77
  expect_output 'cannot be sealed'
  run sign_as person a.txt --format cades "${SEAL[@]}"
  expect_status 64
  expect_no_file 'a.txt.*'

  run sign_as person a.txt --seal "$CA/keys/revoked.p12" "${PLAIN[@]}"
  expect_output 'cannot be sealed'
  expect_no_file a.txt.card.pdf
  run sign_as person a.txt "${SEAL[@]}" "${PLAIN[@]}"
  expect_output 'a signature that was kept'
  expect_verdict 'PASSED OK' a.txt.card.pdf
}

run_tests a_sealed_card_is_still_a_card a_seal_lasts_as_the_signatures_do every_edit_is_caught \
  a_broken_seal_does_not_pass_for_something_else a_time_stamp_is_no_seal_and_does_no_harm \
  a_stranger_s_seal_does_not_pass a_new_signer_costs_the_seal_until_it_is_renewed \
  card_seals_signatures_that_exist the_signer_s_pin_never_reaches_another_token \
  tokens_without_serial_numbers_are_not_taken_for_one a_key_that_cannot_seal_costs_no_signature
