#!/bin/bash
# Bare signatures and time stamps.
# shellcheck disable=SC2016 # the commands given to "serve" expand their own variables
# shellcheck source=tests/cli/common.sh
. "$DDC_TEST_SOURCE/tests/cli/common.sh"

make_ca "$TEST_ROOT/ca" --algorithm ecdsa --no-token

cades() {
  [ -f a.txt ] || echo 'A contract' >a.txt
  sign_as "$1" --format cades "${@:2}"
}

expect_passed_online() {
  run serve ddcard verify --json --online "$@"
  expect_status 0
}

makes_every_level() {
  echo 'The rules' >policy.txt
  for level in b-b b-t b-lt b-lta e-bes e-epes e-t e-c e-x1 e-x2 e-x-long e-x-l1 e-x-l2 e-a; do
    stated=()
    [ $level != e-epes ] || stated=(--signature-policy 2.999.1 --signature-policy-file policy.txt)
    cades person a.txt --level $level -o $level.p7s "${stated[@]}"
    expect_passed_online $level.p7s --document a.txt
    expect_json '.signatures[0].level' $level
    openssl_verify $level.p7s -content a.txt
  done
}

extends_step_by_step_and_renews() {
  cades person a.txt --level b-b --attached
  for level in b-t b-lt b-lta b-lta; do serve ddcard extend a.txt.p7m --level $level; done
  expect_verdict 'PASSED OK' a.txt.p7m
  expect_json '.signatures[0] | .level, .timestamps[].kind' 'b-lta signature archive archive'
  openssl_verify a.txt.p7m
  cmp verified a.txt
  run ddcard extend a.txt.p7m --level e-epes
  expect_status 64
  ddcard extract a.txt.p7m -d out
  cmp out/a.txt a.txt
}

extending_keeps_a_pem_file_pem_and_a_failure_keeps_it_whole() {
  echo 'A contract' >a.txt
  openssl_sign person a.txt a.txt.pem -outform PEM
  cp a.txt.pem before
  run ddcard extend a.txt.pem --level b-t
  [ "$status" = 69 ] || expect_status 78
  cmp before a.txt.pem
  serve ddcard extend a.txt.pem --level b-lt
  openssl_verify a.txt.pem -inform PEM -content a.txt
  expect_verdict 'PASSED OK' a.txt.pem
}

keeps_the_evidence_that_references_need() {
  cades person a.txt --level e-c
  expect_verdict 'PASSED OK' a.txt.p7s
  mv a.txt.p7s.evidence moved
  expect_verdict 'INDETERMINATE TRY_LATER' a.txt.p7s
  expect_verdict 'PASSED OK' a.txt.p7s --evidence moved
}

signing_a_signature_adds_a_signer_and_never_wraps_it() {
  echo 'A contract' >a.txt
  openssl_sign person a.txt a.txt.p7m -nodetach
  cades head a.txt.p7m --level b-b
  openssl_verify a.txt.p7m -signer signers.pem
  cmp verified a.txt
  expect_equal "$(grep -c BEGIN signers.pem)" 2

  sign_as employee a.txt.p7m "${PLAIN[@]}"
  expect_verdict 'PASSED OK' a.txt.card.pdf
  expect_json '.document.size, (.signatures | length)' '11 3'

  head -c 500 a.txt.p7m >cut.p7m
  run cades head cut.p7m --level b-b
  expect_output 'The file itself is signed'
}

cosigns_a_detached_signature_only_over_its_own_document() {
  cades person a.txt
  cades head a.txt.p7s
  expect_verdict 'PASSED OK' a.txt.p7s
  expect_json '.signatures | length' 2
  echo 'A forgery' >a.txt
  run cades employee a.txt.p7s
  expect_status 1
}

countersigns() {
  cades person a.txt --level b-t
  run sign_as head a.txt.p7s --countersign 1
  expect_output 'Countersignature 1: '
  expect_passed_online a.txt.p7s
  expect_json '.signatures[].countersignatures[] | .verdict, (.signer.bin | length)' 'PASSED 12'
  openssl_verify a.txt.p7s -content a.txt
  run sign_as head a.txt.p7s --countersign 2
  expect_status 64
}

a_countersignature_without_its_stamp_is_kept_and_no_success() {
  cades person a.txt --level b-t
  echo '<order/>' >a.xml
  sign_as person a.xml --format xades --level b-t
  for file in a.txt.p7s a.xml.xades.xml; do
    FAULTS=tsa-500 run sign_as head $file --countersign 1
    expect_status 69
    expect_output 'saved without its time stamp'
    sign_as head $file --countersign 1
    expect_passed_online $file
    expect_json '[.signatures[].countersignatures[].timestamps | length] | sort[]' '0 1'
  done
}

signs_a_digest() {
  echo 'A contract' >a.txt
  sign_as person --digest "$(sha384sum <a.txt | cut -d' ' -f1)" --hash sha384 -o a.txt.p7s
  openssl_verify a.txt.p7s -content a.txt
  expect_verdict 'PASSED OK' a.txt.p7s
  run sign_as person --digest 00ff -o short.p7s
  expect_status 64
}

stamps_with_each_service_named() {
  echo 'A contract' >a.txt
  serve sh -c 'exec "$@" --tsa "${DDCARD_TESTCA_URL}tsa" --tsa "${DDCARD_TESTCA_URL}tsa?second"' - \
    ddcard sign a.txt --key "$CA/keys/person.p12" --pin-file "$CA/pin" -y --format cades --level b-t
  expect_passed_online a.txt.p7s
  expect_json '.signatures[0].timestamps[].verdict' 'PASSED PASSED'
}

writes_what_the_signer_states() {
  cades head a.txt --level b-b -o first.p7s --content-id order-17
  cades person a.txt --level e-bes --commitment approval --country KZ --location Алматы \
    --role Бухгалтер --content-hint Счёт --content-reference first.p7s --content-stamp
  run serve ddcard verify --online --verbose a.txt.p7s
  expect_status 0
  for word in approval Алматы Бухгалтер Счёт content-reference; do expect_output $word; done
  run openssl cms -cmsout -print -inform DER -in a.txt.p7s
  for word in commitmentType signerLocation contentHint contentReference contentTimestamp; do
    expect_output $word
  done
  run cades person a.txt --commitment whatever --force
  expect_status 64
}

finds_the_document_beside_a_signature_or_asks_for_it() {
  cades person a.txt
  expect_verdict 'PASSED OK' a.txt.p7s
  cp a.txt.p7s a.CMS
  expect_verdict 'PASSED OK' a.CMS
  expect_json .document.name a.txt

  mv a.txt a.txt.bak
  echo 'A forgery' >a.txt
  expect_verdict 'FAILED HASH_FAILURE' a.txt.p7s
  mkdir alone
  mv a.CMS alone
  expect_verdict 'INDETERMINATE SIGNED_DATA_NOT_FOUND' alone/a.CMS
  run ddcard verify alone/a.CMS
  expect_output --document
  expect_verdict 'PASSED OK' alone/a.CMS --document a.txt.bak
}

uses_the_network_only_when_told_and_an_outage_is_no_failure() {
  cades person a.txt --level b-t
  run serve ddcard verify a.txt.p7s
  expect_status 2
  expect_output --online
  expect_passed_online a.txt.p7s
  FAULTS='ocsp-500 crl-html' run serve ddcard verify a.txt.p7s --online
  expect_status 2
  expect_no_output --online
}

follows_a_policy_file_and_the_time_given() {
  cades person a.txt --level b-lt
  cp "$DDC_TEST_SOURCE"/data/policies/basic* mine.policy
  expect_verdict 'PASSED OK' a.txt.p7s --policy ./mine.policy
  run ddcard verify --json a.txt.p7s --policy basic --at 2090-01-01T05:00:00+05:00
  expect_status 2
  expect_json .validation_time 2090-01-01T00:00:00Z
  : >empty.policy
  for policy in no-such-policy empty.policy; do
    run ddcard verify a.txt.p7s --policy $policy
    expect_status 78
  done
  run ddcard verify a.txt.p7s --at tomorrow
  expect_status 64
}

stamps_a_file() {
  echo 'A contract' >a.txt
  serve ddcard timestamp a.txt --policy ru --hash sha512
  cat "$CA/root.pem" "$CA/issuing.pem" >chain.pem
  openssl ts -verify -token_in -in a.txt.tst -data a.txt -CAfile chain.pem
  expect_passed_online a.txt.tst --policy ru
  expect_json .kind timestamp
  expect_verdict 'PASSED OK' a.txt.tst
  expect_output 'rests on a test authority'
  expect_verdict 'INDETERMINATE TRY_LATER' a.txt.tst --policy ru
  echo 'A forgery' >a.txt
  expect_verdict 'FAILED HASH_FAILURE' a.txt.tst
  for fault in tsa-revoked tsa-ess-v1; do
    FAULTS=$fault run serve ddcard timestamp a.txt --policy ru -o refused.tst
    [ "$status" != 0 ] || fail "a stamp was saved despite $fault"
  done
  run ddcard timestamp a.txt --tsa http://127.0.0.1:0/a --tsa http://127.0.0.1:0/b -o refused.tst
  expect_status 64
  expect_no_file refused.tst
}

run_tests makes_every_level extends_step_by_step_and_renews \
  extending_keeps_a_pem_file_pem_and_a_failure_keeps_it_whole \
  keeps_the_evidence_that_references_need signing_a_signature_adds_a_signer_and_never_wraps_it \
  cosigns_a_detached_signature_only_over_its_own_document countersigns signs_a_digest \
  a_countersignature_without_its_stamp_is_kept_and_no_success \
  stamps_with_each_service_named writes_what_the_signer_states \
  finds_the_document_beside_a_signature_or_asks_for_it \
  uses_the_network_only_when_told_and_an_outage_is_no_failure \
  follows_a_policy_file_and_the_time_given stamps_a_file
