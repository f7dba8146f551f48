#!/bin/bash
# What may and may not follow a PDF signature. The files are signed by openssl, not by us.

# shellcheck source=tests/pades/common.sh
. "$DDC_TEST_SOURCE/tests/pades/common.sh"

make_ca "$TEST_ROOT/ca" --algorithm ecdsa

each_change_gets_its_verdict() {
  pdfs <"$DDC_TEST_SOURCE/tests/pades/revisions.py"
  expect_cases --online --policy basic
  expect_json 'select(.file == "case-text.pdf").signatures[] | .intact, .changed' 'true true'
  expect_json 'select(.file == "case-second.pdf").signatures[] | .changed' 'false false'
  expect_json 'select(.file == "case-unsigned-mark.pdf").signatures[] | .changed' true
  expect_json 'select(.file == "case-mark-on-text.pdf").signatures[] | .changed' 'true false'
  expect_json 'select(.file | test("-(beside-text|line).pdf")).signatures[0].warnings
    | any(test("lies over"))' 'false false false'
  expect_json 'select(.file == "case-text-then-signed.pdf").signatures[].verdict' 'FAILED PASSED'
}

extract_gives_what_was_signed() {
  pdfs <<<'a = Pdf().update(contract()).sign(); a.save("signed.pdf")
a.update({TEXT: drawing("Pay 900")}).save("b.pdf")'
  ddcard extract b.pdf
  cmp b.pdf.as-signed.pdf signed.pdf
}

a_changed_or_locked_file_is_left_alone() {
  pdfs <<<'a = Pdf().update(contract())
a.sign().update({TEXT: drawing("Pay 900")}).save("changed.pdf")
a.sign().plus(b"rubbish").save("appended.pdf")
a.sign("/Reference[<</TransformMethod/DocMDP/TransformParams<</P 1>>>>]").save("locked.pdf")'
  sha256sum ./*.pdf >sums
  run sign_pdf head changed.pdf
  expect_status 1
  expect_output 'Page 1 was changed'
  run sign_pdf head locked.pdf
  expect_status 65
  expect_output 'forbidden further signatures'
  run serve ddcard extend --level b-lt appended.pdf
  expect_status 2
  sha256sum -c sums

  serve ddcard extend --level b-lta locked.pdf
  expect_verdict 'PASSED OK' locked.pdf
}

run_tests each_change_gets_its_verdict extract_gives_what_was_signed \
  a_changed_or_locked_file_is_left_alone
