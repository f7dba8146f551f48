#!/bin/bash
# Every limit ends in a clear refusal, and large originals are streamed, within a cap on memory.
# shellcheck source=tests/cli/common.sh
. "$DDC_TEST_SOURCE/tests/cli/common.sh"

make_ca "$TEST_ROOT/ca" --algorithm ecdsa --no-token

# The sanitizers need memory of their own.
MEBIBYTES=100
! grep -q 'fsanitize=address' "$DDC_TEST_BUILD/Makefile" || MEBIBYTES=200
CAPPED=(/usr/bin/python3 "$DDC_TEST_SOURCE/tests/card/capped.py" "$MEBIBYTES" ddcard)
SIGN=("${CAPPED[@]}" sign --yes --pin-file "$CA/pin" --key "$CA/keys/person.p12")

oversized() { /usr/bin/python3 "$DDC_TEST_SOURCE/tests/card/oversized.py" "$@"; }

# expect_refusal WORDS COMMAND...
expect_refusal() {
  run "${@:2}"
  expect_status 65
  expect_output "$1"
}

a_card_beyond_a_limit_is_refused() {
  for case in 'original-bomb:limit of 2048 MiB' 'original-size:limit of 2048 MiB' \
    'signature-bomb:limit of 128 MiB' 'signature-size:limit of 128 MiB' \
    'signature-count:limit is 500' 'tree-depth:64 levels' tree-loop:loops \
    'object-bomb:unpacks to more than' 'table-bomb:unpacks to more than'; do
    oversized "${case%%:*}" card.pdf
    expect_refusal "${case#*:}" "${CAPPED[@]}" verify card.pdf
  done
}

nothing_is_extracted_from_a_bomb() {
  oversized signature-bomb card.pdf
  expect_refusal 'limit of 128 MiB' "${CAPPED[@]}" extract card.pdf -d out
  expect_no_file 'out/*'
}

an_original_over_2_gib_is_not_signed() {
  truncate -s $(((2 << 30) + 1)) a.bin
  expect_refusal 'limit of 2.0' "${SIGN[@]}" a.bin
}

a_pdf_beyond_a_limit_gets_a_card_without_pages() {
  for case in 'page-count:more than 10000 pages' 'object-bomb:unpacks to more than'; do
    oversized "${case%%:*}" a.pdf
    run serve "${SIGN[@]}" a.pdf --no-signature-pages --force
    expect_status 0
    expect_output "${case#*:}"
    expect_verdict 'PASSED OK' a.pdf.card.pdf
  done
}

a_signature_or_crl_beyond_a_limit_is_refused() {
  echo 'A contract' >a.txt
  openssl_sign person a.txt a.p7s
  for case in 'signer-count:500 signatures' 'asn1-depth:64 levels' 'ber-depth:64 levels'; do
    oversized "${case%%:*}" b.p7s a.p7s
    expect_refusal "${case#*:}" "${CAPPED[@]}" verify b.p7s --document a.txt
  done
  oversized cms-size large
  expect_refusal '128 MiB' "${CAPPED[@]}" verify large --document a.txt
  expect_refusal 'limit of 128' "${CAPPED[@]}" verify a.p7s --document a.txt --evidence large
}

xml_nested_too_deeply_is_refused() {
  oversized xml-depth a.xml
  expect_refusal 256 "${SIGN[@]}" a.xml --format xades --level b-b
}

an_endless_or_missing_answer_is_given_up() {
  own_ca
  echo 'A contract' >a.txt
  run beside flood $((8 << 30)) 'tsa=@' "${CAPPED[@]}" timestamp a.txt
  expect_status 69
  expect_output '1 MiB'

  printf '[services]\ntimeout=1\ntries=1\n' >>"$DDCARD_CONFIG"
  sed -i '/^tsa=http:..127.0.0.1:[0-9]*.$/d' "$DDCARD_CONFIG"
  FAULTS=tsa-hang run serve "${CAPPED[@]}" timestamp a.txt
  expect_status 69
  expect_output '1 s'
}

expect_streamed() {
  run serve "${SIGN[@]}" "$1" --no-signature-pages -o card.pdf
  expect_status 0
  run "${CAPPED[@]}" verify card.pdf
  expect_status 0
  run "${CAPPED[@]}" extract card.pdf -d out
  expect_status 0
  cmp "$1" "out/$1"
  rm -r out card.pdf
}

a_256_mib_original_is_streamed() {
  truncate -s 256M a.bin
  expect_streamed a.bin
}

the_pages_of_a_256_mib_pdf_are_streamed() {
  oversized large-pdf a.pdf
  run serve "${SIGN[@]}" a.pdf --no-signature-pages -o card.pdf
  expect_status 0
  expect_equal "$(($(stat -c %s card.pdf) >> 20))" 512
  rm card.pdf
}

run_tests a_card_beyond_a_limit_is_refused nothing_is_extracted_from_a_bomb \
  an_original_over_2_gib_is_not_signed a_pdf_beyond_a_limit_gets_a_card_without_pages \
  a_signature_or_crl_beyond_a_limit_is_refused xml_nested_too_deeply_is_refused \
  an_endless_or_missing_answer_is_given_up a_256_mib_original_is_streamed \
  the_pages_of_a_256_mib_pdf_are_streamed
