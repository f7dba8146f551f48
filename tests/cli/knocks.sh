#!/bin/bash
# Kills, full disks, read-only folders and processes that run side by side.
# shellcheck disable=SC2016 # inner shells expand their own variables
# shellcheck source=tests/cli/common.sh
. "$DDC_TEST_SOURCE/tests/cli/common.sh"

make_ca "$TEST_ROOT/ca" --algorithm ecdsa --no-token
BY_HEAD=(--key "$CA/keys/head.p12" --pin-file "$CA/pin" --yes)

# killed_at CALL NUMBER COMMAND...: kills the command as a thread of it makes that system call.
killed_at() {
  ASAN_OPTIONS=detect_leaks=0 serve strace -f -o /dev/null -e "trace=$1" \
    -e "inject=$1:signal=KILL:when=$2" "${@:3}"
}

# Saving goes: sync, link and sync for the kept signature; sync, link, rename and sync for the
# card; and unlink for the kept signature.
a_kill_leaves_the_old_card_or_the_new_and_a_rerun_mends_it() {
  need_program strace
  strace -o /dev/null true || skip 'processes cannot be traced here'
  make_card
  for point in fsync:1:1 fsync:3:1 rename:1:1 unlink:1:2; do
    IFS=: read -r call number signatures <<<"$point"
    echo "$point"
    mkdir "$point"
    cp a.txt.card.pdf "$point/card.pdf"
    run killed_at "$call" "$number" ddcard sign "$point" "${BY_HEAD[@]}" "${PLAIN[@]}"
    expect_status 137
    expect_verdict 'PASSED OK' "$point/card.pdf"
    expect_json '.signatures | length' "$signatures"

    serve ddcard sign "$point" "${BY_HEAD[@]}" "${PLAIN[@]}"
    expect_verdict 'PASSED OK' "$point/card.pdf"
    expect_json '.signatures | length' 2
    expect_equal "$(ls "$point")" card.pdf
  done
}

a_kept_signature_that_reached_the_card_is_not_added_again() {
  make_card
  FAULTS=tsa-403 run serve ddcard sign a.txt.card.pdf "${BY_HEAD[@]}" --json
  serve ddcard card a.txt.card.pdf "$(jq -r .kept stdout)" "${PLAIN[@]}"
  run serve ddcard sign a.txt.card.pdf "${BY_HEAD[@]}" "${PLAIN[@]}"
  expect_output 'has signed this document before'
  expect_no_output 'was kept'
}

keeps_the_signature_and_the_old_card_when_the_new_does_not_fit() {
  make_card
  cp a.txt.card.pdf before
  run serve bash -c 'ulimit -f 20; exec "$@"' - ddcard sign a.txt.card.pdf "${BY_HEAD[@]}" --json
  expect_status 74
  cmp before a.txt.card.pdf
  expect_equal "$(LC_ALL=C ls -A)" \
    "$(printf '%s\n' a.txt a.txt.card.pdf "$(jq -r .kept stdout)" before stderr stdout)"
}

keeps_the_signature_elsewhere_when_the_drive_is_full() {
  echo 'A contract' >a.txt
  mkdir drive
  unshare -rm mount -t tmpfs none drive || skip 'a file system cannot be mounted here'
  run serve unshare -rm bash -c 'mount -t tmpfs -o size=4k none drive && echo full >drive/other
    "$@"; status=$?; ls -A drive >left; exit $status' - \
    ddcard sign a.txt -o drive "${BY_HEAD[@]}" "${PLAIN[@]}" --json
  expect_status 74
  expect_output 'the disk is full'
  expect_equal "$(cat left)" other
  serve ddcard card a.txt "$(jq -r .kept stdout)" "${PLAIN[@]}"
  expect_verdict 'PASSED OK' a.txt.card.pdf
}

a_read_only_folder_is_refused_before_signing_and_can_be_verified() {
  make_card
  mkdir archive
  mv a.txt a.txt.card.pdf archive
  chmod a-w archive
  bound=()
  [ "$(id -u)" != 0 ] || bound=(setpriv --bounding-set -dac_override)
  "${bound[@]}" test ! -w archive || skip 'permissions do not bind here'

  run serve "${bound[@]}" ddcard sign archive/a.txt.card.pdf "${BY_HEAD[@]}"
  expect_status 74
  expect_output 'permission is denied'
  expect_no_output 'To be signed'
  run "${bound[@]}" ddcard extract archive/a.txt.card.pdf -d archive/out
  expect_status 74
  expect_equal "$(echo archive/*)" 'archive/a.txt archive/a.txt.card.pdf'
  "${bound[@]}" ddcard verify archive
}

processes_share_the_cache() {
  own_ca
  for number in 1 2 3; do echo "Invoice $number" >$number.txt; done
  FAULTS=ocsp-down serve xargs -P3 -n1 ddcard sign "${BY_HEAD[@]}" "${PLAIN[@]}" < <(ls ./?.txt)
  run ddcard verify --json ./?.txt.card.pdf
  expect_json '.verdict, .signatures[0].revocation.source' 'PASSED crl PASSED crl PASSED crl'

  # The lists that they left are whole: they serve with no server behind them.
  printf '[services]\nrewrite = http://127.0.0.1:0/issuing http://127.0.0.1:0/gone\n' >>"$DDCARD_CONFIG"
  FAULTS=ocsp-down serve ddcard sign 1.txt --force "${BY_HEAD[@]}" "${PLAIN[@]}"
  rm -r ca/cache
  FAULTS=ocsp-down run serve ddcard sign 1.txt --force "${BY_HEAD[@]}" "${PLAIN[@]}"
  expect_status 69
}

processes_share_the_trust_store() {
  own_ca
  for number in 1 2 3; do
    openssl req -x509 -newkey ed25519 -nodes -keyout /dev/null -subj "/CN=Test root $number" \
      -out $number.pem 2>/dev/null
  done
  printf 'add %s\nlist\nadd %s\n' 1.pem 1.pem 2.pem 3.pem | xargs -P6 -L1 ddcard trust >/dev/null
  run ddcard trust list --json
  expect_equal "$(jq -r 'select(.origin == "user") | .name' stdout | sort | paste -sd,)" \
    'Test root 1,Test root 2,Test root 3'
}

run_tests a_kill_leaves_the_old_card_or_the_new_and_a_rerun_mends_it \
  a_kept_signature_that_reached_the_card_is_not_added_again \
  keeps_the_signature_and_the_old_card_when_the_new_does_not_fit \
  keeps_the_signature_elsewhere_when_the_drive_is_full \
  a_read_only_folder_is_refused_before_signing_and_can_be_verified processes_share_the_cache \
  processes_share_the_trust_store
