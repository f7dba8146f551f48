#!/bin/bash
# Genuine signature files with another document in their unsigned bytes.
# shellcheck source=tests/cli/common.sh
. "$DDC_TEST_SOURCE/tests/cli/common.sh"

make_ca "$TEST_ROOT/ca" --algorithm ecdsa --no-token

# hide CMS OUTPUT [HEAD] <BYTES puts BYTES into an unsigned attribute, and HEAD near the start.
hide() {
  /usr/bin/python3 -c '
import sys
from asn1crypto import cms, core
signature = cms.ContentInfo.load(open(sys.argv[1], "rb").read())
signed = signature["content"]
for head in sys.argv[3:]:
    signed["digest_algorithms"].append(
        {"algorithm": "2.999.1", "parameters": core.OctetString(head.encode() + b"\n")})
signed["signer_infos"][0]["unsigned_attrs"].append(
    {"type": "2.999.2", "values": [core.OctetString(sys.stdin.buffer.read())]})
open(sys.argv[2], "wb").write(signature.dump())' "$@"
}

expect_disguise() {
  expect_verdict 'INDETERMINATE GENERIC' "$@"
  expect_output 'unsigned document hidden'
}

a_forged_card_does_not_pass_as_the_signature_around_it() {
  make_card
  echo 'A forgery' >forged
  replace_attachment a.txt.card.pdf 0 forged bad.pdf
  sign_as person a.txt --format cades --attached
  hide a.txt.p7m both.card.pdf %PDF-1.7 <bad.pdf
  pdfdetach -save 1 -o shown both.card.pdf
  cmp forged shown
  expect_disguise both.card.pdf

  cp both.card.pdf header-alone.p7m
  expect_disguise header-alone.p7m
  hide a.txt.p7m name-alone.PDF <bad.pdf
  expect_disguise name-alone.PDF
  cp name-alone.PDF neither.p7m
  expect_verdict 'PASSED OK' neither.p7m
}

a_signed_pdf_passes_under_its_own_name_until_something_is_added() {
  make_card
  sign_as person a.txt.card.pdf --format cades --attached -o wrapped.pdf
  expect_verdict 'PASSED OK' wrapped.pdf
  echo 'info@trailer.example, object 12 obj' | hide wrapped.pdf harmless.pdf
  expect_verdict 'PASSED OK' harmless.pdf

  for addition in '\n4 0 obj null' '\ntrailer\n<< /Root 2 0 R >>' '\nstartxref\n9'; do
    printf '%b' "$addition" | hide wrapped.pdf changed.pdf
    expect_disguise changed.pdf
  done
}

an_office_file_does_not_pass_as_the_signature_around_it() {
  echo 'A contract' >a.txt
  echo 'A forgery' >forged
  /usr/bin/python3 -m zipfile -c a.zip a.txt
  /usr/bin/python3 -m zipfile -c forged.zip forged
  sign_as person a.zip --format cades --attached -o signed.docx
  expect_verdict 'PASSED OK' signed.docx

  hide signed.docx both.docx <forged.zip
  /usr/bin/python3 -m zipfile -e both.docx shown
  cmp forged shown/forged
  expect_disguise both.docx
}

a_pdf_in_a_comment_does_not_pass_as_the_xml_around_it() {
  echo '<contract>A contract</contract>' >a.xml
  sign_as person a.xml --format xades -o signed.xml
  cp signed.xml both.pdf
  expect_verdict 'PASSED OK' both.pdf
  cat >>both.pdf <<'PDF'
<!--
%PDF-1.4
1 0 obj << /Type /Catalog /Pages 2 0 R >> endobj
2 0 obj << /Type /Pages /Kids [3 0 R] /Count 1 >> endobj
3 0 obj << /Type /Page /Parent 2 0 R /MediaBox [0 0 595 842] >> endobj
trailer << /Root 1 0 R >>
-->
PDF
  pdfinfo both.pdf | grep -q '^Pages: *1$'
  expect_disguise both.pdf
}

run_tests a_forged_card_does_not_pass_as_the_signature_around_it \
  a_signed_pdf_passes_under_its_own_name_until_something_is_added \
  an_office_file_does_not_pass_as_the_signature_around_it \
  a_pdf_in_a_comment_does_not_pass_as_the_xml_around_it
