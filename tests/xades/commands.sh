#!/bin/bash
# XAdES through the command line.
# shellcheck source=tests/cli/common.sh
. "$DDC_TEST_SOURCE/tests/cli/common.sh"

make_ca "$TEST_ROOT/ca" --algorithm ecdsa

xades() { sign_as "$1" --format xades "${@:2}" >log 2>&1 || fail "$(cat log)"; }
try() { run sign_as person --format xades "$@"; }
make_order() { echo '<order><sum>100</sum></order>' >a.xml; }

xml_is_enveloped_and_gains_signers_and_a_countersignature() {
  make_order
  xades person a.xml
  expect_verdict 'PASSED OK' a.xml.xades.xml
  expect_json '.kind, (.signatures[] | .format, .level, .covers)' \
    'xades xades b-lt the whole document'

  xades head a.xml.xades.xml
  sign_as employee --countersign 2 a.xml.xades.xml
  serve ddcard extend --level b-lta a.xml.xades.xml
  expect_verdict 'PASSED OK' a.xml.xades.xml --document a.xml
  expect_json '.signatures[] | .level, [.countersignatures[].verdict][]' 'b-lta b-lta PASSED'
  expect_verdict 'PASSED OK' a.xml.xades.xml --document a.xml.xades.xml

  sed s/100/900/ a.xml >other.xml
  expect_verdict 'FAILED HASH_FAILURE' a.xml.xades.xml --document other.xml
  sed 's/>100</>900</' a.xml.xades.xml >edited.xml
  expect_verdict 'FAILED HASH_FAILURE' edited.xml
  try edited.xml
  expect_status 1
  run ddcard extract a.xml.xades.xml
  expect_status 65
}

other_files_are_detached_and_found_beside_the_signature() {
  echo '<html><br>A page' >'келісім шарт.html'
  xades person 'келісім шарт.html'
  xades head 'келісім шарт.html.xades.xml'
  expect_verdict 'PASSED OK' 'келісім шарт.html.xades.xml'
  expect_json '.signatures[1].covers' 'the file "келісім шарт.html"'

  mv 'келісім шарт.html.xades.xml' b.html.xades.xml
  mv 'келісім шарт.html' elsewhere
  expect_verdict 'INDETERMINATE SIGNED_DATA_NOT_FOUND' b.html.xades.xml
  expect_verdict 'PASSED OK' b.html.xades.xml --document elsewhere
  mv elsewhere b.html
  expect_verdict 'PASSED OK' b.html.xades.xml
  echo more >>b.html
  expect_verdict 'FAILED HASH_FAILURE' b.html.xades.xml
}

several_documents_share_one_signature() {
  make_order
  mkdir annex
  echo 'Terms' >annex/b.txt
  xades person a.xml --detached --with annex/b.txt --manifest --object-stamp 2 --level b-lta
  grep -q 'Together with b.txt' log
  xades head a.xml.xades.xml
  grep -q 'Together with b.txt' log
  expect_verdict 'PASSED OK' a.xml.xades.xml
  expect_json '.signatures[0] | .covers, .timestamps[].kind' \
    'the file "a.xml"; the file "annex/b.txt" content signature archive'

  mv annex/b.txt b.txt
  expect_verdict 'INDETERMINATE SIGNED_DATA_NOT_FOUND' a.xml.xades.xml
  expect_verdict 'PASSED OK' a.xml.xades.xml --with b.txt
  echo 'Other terms' >annex/b.txt
  expect_verdict 'FAILED HASH_FAILURE' a.xml.xades.xml
}

attached_documents_come_out_as_they_went_in() {
  make_order
  head -c 3000 /dev/zero | tr '\0' '\376' >b.dat
  xades person a.xml --attached --with b.dat -o signed.xml
  xades head signed.xml --attached
  expect_verdict 'PASSED OK' signed.xml --document b.dat
  expect_json '.signatures | length' 2
  ddcard extract signed.xml -d out
  cmp a.xml out/a.xml
  cmp b.dat out/b.dat
}

a_signed_document_can_be_signed_as_a_whole() {
  make_order
  xades person a.xml -o signed.xml
  xades head signed.xml --detached
  expect_verdict 'PASSED OK' signed.xml.xades.xml
  expect_json '.signatures[].covers' 'the file "signed.xml"'
}

references_keep_their_evidence_beside_the_file() {
  make_order
  printf '\x30\x03\x02\x01\x01' >policy.der
  xades person a.xml --level e-x1 --signature-policy 2.999.1 --signature-policy-file policy.der
  expect_verdict 'PASSED OK' a.xml.xades.xml
  serve ddcard extend --level e-x-l1 a.xml.xades.xml -o long.xml
  expect_verdict 'PASSED OK' long.xml
  expect_json '.signatures[].level' e-x-l1
}

a_failing_service_does_not_cost_the_signature() {
  make_ca "$PWD/ca" --algorithm gost512
  make_order
  echo 'Terms' >b.txt
  for arguments in 'a.xml --with b.txt' a.xml.xades.xml; do
    read -ra words <<<"$arguments"
    FAULTS=tsa-wrong-imprint run sign --format xades "${words[@]}"
    expect_status 69
    expect_output 'The signature is kept in'
    sign --format xades "${words[@]}"
    expect_no_file '*.kept-*'
  done
  expect_equal "$(token_count signatures)" 2
  expect_verdict 'PASSED OK' a.xml.xades.xml
  expect_json '.signatures | length' 2
}

what_cannot_be_signed_is_refused_before_the_pin() {
  make_ca "$PWD/ca" --algorithm ecdsa
  make_order
  echo '<order>' >broken.xml
  echo 'Terms' >b.txt
  while IFS='|' read -r expected message arguments; do
    read -ra words <<<"$arguments"
    run sign --format xades "${words[@]}"
    expect_status "$expected"
    expect_output "$message"
  done <<'CASES'
65|With --detached or --attached|broken.xml
64|both attached and detached|a.xml --attached --detached
64|different names|a.xml --with b.txt --with b.txt
64|would replace the document b.txt|a.xml --with b.txt -o b.txt --force
64|no document with the number|a.xml --object-stamp 2
64|no XML signature to countersign|a.xml --countersign 1
64|not a level of XAdES|a.xml --level card
CASES
  run sign a.xml --with b.txt
  expect_status 64
  expect_equal "$(token_count logins | grep -vx 0 || true)" ''
}

a_batch_signs_each_file_once() {
  mkdir in
  make_order
  mv a.xml in
  echo 'Terms' >in/b.txt
  for _ in 1 2; do xades person in; done
  run ddcard verify --json in
  expect_status 0
  expect_json '.file, (.signatures | length)' 'in/a.xml.xades.xml 1 in/b.txt.xades.xml 1'
}

a_file_with_entities_is_refused_not_called_unsigned() {
  make_order
  xades person a.xml -o signed.xml
  sed -i '1i<!DOCTYPE order [<!ENTITY x SYSTEM "a.xml">]>' signed.xml
  run ddcard verify signed.xml
  expect_status 65
  expect_output DOCTYPE
}

# The certificates have expired and there are no status proofs, so the chain is as far as it goes.
nca_signatures_are_judged_under_the_kazakh_policy() {
  need_shared
  for file in "$SHARED"/corpus/kz/xml/*.xml; do
    run ddcard verify --json --trust "$SHARED/corpus/kz/ca/test" "$file"
    expect_json '.policy, .signatures[].intact, (.signatures[].anchor | length > 0)' 'kz true true'
  done
}

run_tests xml_is_enveloped_and_gains_signers_and_a_countersignature \
  other_files_are_detached_and_found_beside_the_signature several_documents_share_one_signature \
  attached_documents_come_out_as_they_went_in a_signed_document_can_be_signed_as_a_whole \
  references_keep_their_evidence_beside_the_file a_failing_service_does_not_cost_the_signature \
  what_cannot_be_signed_is_refused_before_the_pin a_batch_signs_each_file_once \
  a_file_with_entities_is_refused_not_called_unsigned \
  nca_signatures_are_judged_under_the_kazakh_policy
