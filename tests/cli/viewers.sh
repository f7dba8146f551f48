#!/bin/bash
# Cards that hold one thing for qpdf and another for Poppler.
# shellcheck source=tests/cli/common.sh
. "$DDC_TEST_SOURCE/tests/cli/common.sh"

make_ca "$TEST_ROOT/ca" --algorithm ecdsa --no-token

two_faced() { /usr/bin/python3 "$DDC_TEST_SOURCE/tests/cli/two-faced.py" "$@"; }

# expect_refusal KIND WORDS
expect_refusal() {
  two_faced "$1" a.txt.card.pdf "$1.pdf"
  pdfdetach -save 1 -o shown "$1.pdf"
  ! cmp -s shown a.txt || fail "Poppler finds the signed original in $1.pdf"
  run ddcard verify "$1.pdf"
  expect_status 65
  expect_output "$2"
}

an_original_is_plain_or_deflated() {
  make_card
  two_faced deflated a.txt.card.pdf deflated.pdf
  expect_verdict 'PASSED OK' deflated.pdf

  for kind in early-end short-key; do
    expect_refusal "$kind" 'unpack differently'
    run ddcard extract "$kind.pdf" -d "$kind"
    expect_output 'cannot be trusted'
    cmp a.txt "$kind/a.txt"
  done
}

a_large_deflated_original_must_be_sound_to_its_end() {
  make_card
  expect_refusal late-fault 'cannot be unpacked'
  grep -q 'A forgery' shown

  { echo Noise; head -c 9M /dev/urandom; } >large.bin
  sign_as person large.bin "${PLAIN[@]}"
  two_faced deflated large.bin.card.pdf deflated.pdf
  expect_verdict 'PASSED OK' deflated.pdf
}

# encrypt TYPE OUTPUT: the card under an owner's password, with its original's stream of that type.
encrypt() {
  /usr/bin/python3 - "$@" <<'PYTHON'
import sys, pikepdf
with pikepdf.open('a.txt.card.pdf') as pdf:
    pdf.Root.Names.EmbeddedFiles.Names[1].EF.F.Type = pikepdf.Name(sys.argv[1])
    pdf.save(sys.argv[2], encryption=pikepdf.Encryption(owner='x', R=4, aes=False, metadata=False))
PYTHON
}

an_encrypted_original_is_decrypted_like_any_stream() {
  make_card
  encrypt /EmbeddedFile sound.pdf
  expect_verdict 'PASSED OK' sound.pdf

  encrypt /Metadata exempt.pdf
  pdfdetach -save 1 -o shown exempt.pdf
  ! cmp -s shown a.txt || fail 'Poppler finds the signed original'
  # The entry that gives way has the same length, and the default value.
  LC_ALL=C sed 's|/AuthEvent /DocOpen \(.*\)/StmF|\1/EFF /Identity      /StmF|' sound.pdf >own-cipher.pdf
  for file in exempt.pdf own-cipher.pdf; do
    run ddcard verify "$file"
    expect_status 65
    expect_output 'unpack differently'
  done
}

cross_references_lead_every_viewer_to_one_original() {
  make_card
  two_faced plain-table a.txt.card.pdf plain.pdf
  expect_verdict 'PASSED OK' plain.pdf
  for kind in table-with-short-key table-with-lone-array; do
    expect_refusal "$kind" 'different objects'
    grep -q 'A forgery' shown
  done
}

no_viewer_is_made_to_rebuild_the_cross_references() {
  make_card
  two_faced no-repair a.txt.card.pdf sound.pdf
  expect_verdict 'PASSED OK' sound.pdf
  for kind in missing-object other-generation; do
    expect_refusal "$kind" 'different objects'
    grep -q 'A forgery' shown
  done
}

cross_references_lead_every_viewer_to_the_signed_page() {
  make_card
  sign_as head a.txt.card.pdf --format pades -o sealed.pdf
  two_faced table-of-page sealed.pdf changed.pdf
  [ "$(pdftotext sealed.pdf -)" != "$(pdftotext changed.pdf -)" ]
  run ddcard verify changed.pdf
  expect_status 65

  qpdf --empty --pages a.txt.card.pdf -- pages.pdf
  sign_as head pages.pdf --format pades -o signed.pdf
  two_faced table-of-page signed.pdf changed.pdf
  [ "$(pdftotext signed.pdf -)" != "$(pdftotext changed.pdf -)" ]
  expect_verdict 'INDETERMINATE SIG_CONSTRAINTS_FAILURE' changed.pdf
}

run_tests an_original_is_plain_or_deflated a_large_deflated_original_must_be_sound_to_its_end \
  an_encrypted_original_is_decrypted_like_any_stream \
  cross_references_lead_every_viewer_to_one_original \
  no_viewer_is_made_to_rebuild_the_cross_references \
  cross_references_lead_every_viewer_to_the_signed_page
