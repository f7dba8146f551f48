#!/bin/bash
# Keys, signatures, cards and CA certificates made by other people's software.
# shellcheck source=tests/cli/common.sh
. "$DDC_TEST_SOURCE/tests/cli/common.sh"

KZ=$SHARED/corpus/kz
PRODUCTION_STAMP=$KZ/cms/gost512_individual_detached_tsp.cms

own_store() {
  need_shared
  printf '[trust]\nstore = user\nsystem-store = system\n' >ddcard.conf
  export DDCARD_CONFIG=$PWD/ddcard.conf
}

agrees_with_every_cms_row_of_the_corpus() {
  need_shared
  rows=0
  while IFS=$'\t' read -r path document count intact stamps; do
    given=()
    [ "$document" = - ] || given=(--document "$KZ/$document")
    run ddcard verify --json "$KZ/$path" "${given[@]}"
    echo "$path"
    expect_json 'def word: if length == 0 then "-" elif all then "yes" else "no" end;
      .signatures | length, ([.[].intact] | word), ([.[].timestamps[].intact] | word)' \
      "$count $intact $stamps"
    rows=$((rows + 1))
  done < <(grep ^cms/ "$KZ/EXPECTED.tsv")
  [ $rows -gt 0 ]
}

a_production_stamp_chains_to_the_pin_and_only_the_proof_is_missing() {
  own_store
  run ddcard verify "$PRODUCTION_STAMP"
  expect_status 2
  expect_output 'ddcard trust'

  ddcard trust add "$KZ"/ca/test/{root_test_gost_2022,nca_gost2022_test}.cer
  expect_verdict 'INDETERMINATE TRY_LATER' "$PRODUCTION_STAMP" --evidence "$KZ/ca/prod"
  expect_json '.policy, (.signatures[0] | .intact, .timestamps[0].intact, .timestamps[0].verdict)' \
    'kz true true PASSED'
  expect_json '.signatures[0].reason | test("status")' true
}

signs_with_every_signing_key_file() {
  need_shared
  need_program faketime
  echo 'A contract' >a.txt
  for key in "$KZ"/keys/*.p12; do
    echo "$key"
    if [[ $key == *gost512_2022_* ]]; then echo Aa123456; else printf '\xef\xbb\xbfQwerty12\r\n'; fi >password
    run ddcard tokens --json --key "$key" --pin-file password
    expect_status 0
    [[ $key != *tumar* ]] || continue

    run at "$(jq -r '.keys[0].certificate.not_before' stdout) + 1 day" ddcard sign a.txt --yes \
      --key "$key" --pin-file password --format cades --level b-b --force
    if [[ $key == *_auth_* ]]; then
      expect_status 77
      expect_output authentication
    else
      expect_status 0
      "$SHARED/tools/check-kz" cms a.txt.p7s a.txt
    fi
  done
  run ddcard tokens --key "$key" --pin-file a.txt
  expect_status 77
}

other_builders_cards_extract_in_order_and_fail_with_the_reason() {
  need_shared
  for card in template:2 ddc-mixed-pages:2 ddc-twelve-signatures:12; do
    expect_verdict 'FAILED FORMAT_FAILURE' "$SHARED/corpus/cards/${card%:*}.pdf"
    expect_json '[.signatures[] | select(.reason | test("CMS"))] | length' "${card#*:}"
    run ddcard extract --json "$SHARED/corpus/cards/${card%:*}.pdf" -d "${card%:*}"
    expect_json '.written | length - 1' "${card#*:}"
    expect_equal "$(head -c4 "$(jq -r '.written[0]' stdout)")" %PDF
  done
  expect_json '.written[1:][] | sub(".*/"; "")' "$(echo {1..12}.cms)"
}

adds_lists_and_removes_trust() {
  own_store
  root=$KZ/ca/test/root_test_gost_2022.cer
  run ddcard trust add "$root" --accredited --system --json
  expect_json '.kind, .origin' 'test system'
  sha256=$(jq -r .sha256 stdout)
  run ddcard trust list --json
  expect_json "select(.sha256 == \"$sha256\") | .kind" test
  expect_json 'select(.sha256 | startswith("af77725f")) | .kind, .origin' 'accredited pinned'
  ddcard trust remove "${sha256:0:8}" --system
  run ddcard trust list
  expect_no_output "$sha256"
  run ddcard trust remove "${sha256:0:8}"
  expect_status 65
}

# Serves the folder "mirror" on loopback in place of the NCA's sites.
with_mirror() {
  beside mirror mirror \
    $'tries = 1\nrewrite = https://pki.gov.kz/cert/ @; http://root.gov.kz/cert/ @second/' "$@"
}

update_keeps_only_what_matches_the_pins() {
  own_store
  mkdir mirror
  cp "$KZ"/ca/prod/{nca_gost_2022,root_rsa_2020,nca_rsa_2022}.cer mirror
  cp "$KZ/ca/test/root_test_gost_2022.cer" mirror/root_gost_2022.cer
  run with_mirror ddcard trust update
  expect_status 69
  run ddcard trust list --json
  expect_json 'select(.certificate != null) | .origin' 'pinned pinned pinned'

  cp -f "$KZ/ca/prod/root_gost2015_2022.cer" mirror/root_gost_2022.cer
  with_mirror ddcard trust update
  run ddcard trust list --json
  expect_json 'select(.certificate != null) | .origin' 'pinned pinned pinned pinned'
}

run_tests agrees_with_every_cms_row_of_the_corpus \
  a_production_stamp_chains_to_the_pin_and_only_the_proof_is_missing \
  signs_with_every_signing_key_file other_builders_cards_extract_in_order_and_fail_with_the_reason \
  adds_lists_and_removes_trust update_keeps_only_what_matches_the_pins
