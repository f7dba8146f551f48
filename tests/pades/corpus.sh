#!/bin/bash
# PDFs that other people's software made and signed.

# shellcheck source=tests/pades/common.sh
. "$DDC_TEST_SOURCE/tests/pades/common.sh"

# The manifest marks this row as disputed. Its attributes verify as they are stored, which is what
# RFC 5652 has a verifier hash, and pdfsig agrees.
DISPUTED=pades/Signature-P-DE_CRY-2.pdf

verify_corpus() {
  need_shared
  (cd "$SHARED/corpus/ades" && ddcard verify --json pades/*.pdf) >stdout || :
}

agrees_with_the_manifest() {
  verify_corpus
  awk -F'\t' -v disputed=$DISPUTED '/^pades\// { print $1, $3, $1 == disputed ? "yes" : $4, $6 }' \
    "$SHARED/corpus/ades/MANIFEST.tsv" | sort >expected
  jq -r 'def word: if length == 0 then "-" elif all then "yes" else "no" end;
    [.file, (.signatures | length), ([.signatures[].intact] | word),
     ([.signatures[].timestamps[].intact] | word)] | join(" ")' stdout | sort >found
  [ -s expected ]
  join -a1 -a2 expected found | awk '$2 != $5 || $3 != $6 || ($4 != "-" && $4 != $7)' >wrong
  [ ! -s wrong ] || fail "$(cat wrong)"
}

finds_the_baseline_levels() {
  verify_corpus
  awk -F'\t' '/^pades\// && sub(/PAdES_BASELINE_/, "b-", $5) { print $1, tolower($5) }' \
    "$SHARED/corpus/ades/MANIFEST.tsv" | sort >expected
  jq -r '.file + " " + ([.signatures[].level] | unique | join(","))' stdout | sort >found
  [ -s expected ]
  # That file lacks a certificate of its time-stamp service's chain, which only validation notices.
  expect_equal "$(comm -23 expected found)" 'pades/doc-firmado.pdf b-t'
}

takes_what_real_signers_add_as_harmless() {
  verify_corpus
  expect_json 'select(any(.signatures[]; .changed)).file' pades/hello_signed_INCSAVE_signed_EDITED.pdf
}

signs_every_document_twice_and_extends_it() {
  need_shared
  make_ca "$PWD/ca" --algorithm ecdsa
  local file name
  mkdir in
  for file in "$SHARED"/corpus/documents/*.pdf; do
    qpdf --requires-password "$file" 2>/dev/null || cp "$file" in/
  done
  sign_pdf person --level b-b in -o out/
  sign_pdf head --level b-t out
  serve ddcard extend --level b-lta out
  run ddcard verify --json out
  expect_status 0
  expect_equal "$(jq -r '[.signatures[].level] | join(",")' stdout | uniq -c | xargs)" \
    "$(find in -type f | wc -l) b-lta,b-lta"
  for file in in/*; do
    name=out/${file#in/}.signed.pdf
    expect_prefix "$file" "$name"
    expect_equal "$name $(rendering "$name")" "$name $(rendering "$file")"
    expect_pdfsig "$name" 2
  done
}

adds_a_signature_to_those_of_others() {
  need_shared
  make_ca "$PWD/ca" --algorithm ecdsa
  mkdir in
  cp "$SHARED"/corpus/ades/pades/{DSS-2821,PAdES-LT,pkcs7,pdf-with-eof-cr}.pdf in/
  chmod u+w in/*
  sign_pdf person --visible in
  run ddcard verify --json in
  expect_json '[.signatures[] | .intact and (.changed | not)] | all' 'true true true true'
  expect_json '.signatures[-1].verdict' 'PASSED PASSED PASSED PASSED'
}

run_tests agrees_with_the_manifest finds_the_baseline_levels \
  takes_what_real_signers_add_as_harmless signs_every_document_twice_and_extends_it \
  adds_a_signature_to_those_of_others
