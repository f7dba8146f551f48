#!/bin/bash
# Ordinary and awkward originals, from the command line to a card that another program accepts.
# shellcheck source=tests/cli/common.sh
. "$DDC_TEST_SOURCE/tests/cli/common.sh"

make_ca "$TEST_ROOT/ca" --algorithm ecdsa --no-token

# The signatures and the card's own type do not depend on the original.
check_pages() {
  check_card "$1.card.pdf" --original "$1" --no-qr --skip signatures,type "${@:2}"
}

every_corpus_document_is_shown() {
  need_shared
  cp "$SHARED"/corpus/documents/*.pdf .
  documents=(*.pdf)
  sign_as person "${documents[@]}" --no-signature-pages
  for document in "${documents[@]}"; do
    if qpdf --requires-password "$document"; then
      check_pages "$document" --no-pages
    else
      check_pages "$document"
    fi
  done
}

a_locked_pdf_does_not_stop_a_batch() {
  qpdf --empty --encrypt secret owner 256 -- a.pdf
  echo 'A contract' >b.txt
  run sign_as person a.pdf b.txt --no-signature-pages
  expect_status 0
  expect_output 'needs a password'
  expect_verdict 'PASSED OK PASSED OK' a.pdf.card.pdf b.txt.card.pdf
  run pdftotext b.txt.card.pdf -
  expect_output 'A contract'
}

an_empty_file_is_signed_and_extracted() {
  : >a.txt
  sign_as person a.txt --no-signature-pages --tz UTC
  expect_verdict 'PASSED OK' a.txt.card.pdf
  ddcard extract a.txt.card.pdf -d out
  cmp a.txt out/a.txt
  check_pages a.txt
}

a_name_survives_any_locale_and_normal_form() {
  composed='Шарт ұзақ мерзімді, новый счёт.txt'
  decomposed=$'Шарт ұзақ мерзімді, новыи\xcc\x86 сче\xcc\x88т.txt'
  echo 'A contract' >"$decomposed"
  LC_ALL=C sign_as person "$decomposed" "${PLAIN[@]}" -o card.pdf
  LC_ALL=C expect_verdict 'PASSED OK' card.pdf
  expect_json .document.name "$composed"
  run pdfdetach -list card.pdf
  expect_output "1: $composed"
  LC_ALL=C ddcard extract card.pdf -d out
  cmp "$decomposed" "out/$composed"
}

run_tests every_corpus_document_is_shown a_locked_pdf_does_not_stop_a_batch \
  an_empty_file_is_signed_and_extracted a_name_survives_any_locale_and_normal_form
