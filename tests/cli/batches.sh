#!/bin/bash
# Many files at a time. BATCH_SIZE=200 gives the interrupted batch its full size.
# shellcheck source=tests/cli/common.sh
. "$DDC_TEST_SOURCE/tests/cli/common.sh"

make_ca "$TEST_ROOT/ca"

# begin COUNT: a new token, and that many documents in the folder "in".
begin() {
  own_ca
  mkdir in
  for number in $(seq -w "$1"); do echo "Invoice $number" >"in/$number.txt"; done
}

one_pin_signs_a_folder_and_a_bad_file_stops_nothing() {
  begin 3
  mkdir in/below
  echo 'Deeper' >in/below/4.txt
  cp /bin/true in/2.txt
  run sign in -o out/ --json --jobs 3 "${PLAIN[@]}"
  expect_status 65
  expect_json '.written[0] // .error.code' \
    'out/1.txt.card.pdf input out/3.txt.card.pdf out/below/4.txt.card.pdf'
  expect_output 'Files: 4; saved: 3; with errors: 1.'
  expect_equal "$(token_count logins)" 1
}

a_rerun_signs_only_what_is_left_and_never_mistakes_an_old_card() {
  begin 3
  sign in/1.txt in/2.txt "${PLAIN[@]}"
  echo 'Changed since' >in/2.txt
  run sign in --json "${PLAIN[@]}"
  expect_status 74
  expect_json '.error.code // (.written | length)' '0 exists 1'
  expect_equal "$(token_count signatures)" 3

  for _ in 1 2; do sign_as head in/*.card.pdf "${PLAIN[@]}"; done
  run ddcard verify --json in
  expect_json '.signatures | length' '2 2 2'
}

a_warning_names_its_file() {
  begin 2
  run sign in --format cades --level e-c
  grep -q '^Warning: in/2.txt: ' stderr
}

two_results_never_share_a_name() {
  begin 1
  cp -r in other
  run sign in other -o out/ --force
  expect_status 64
  expect_output 'in/1.txt and other/1.txt'

  # These names differ only in what is cut off to make room for the ending.
  mkdir long
  for number in 1 2; do echo "$number" >"long/$(printf 'ә%.0s' {1..124})$number.txt"; done
  run sign long --force --json "${PLAIN[@]}"
  expect_json '.error.code // (.written | length)' '1 exists'
  expect_equal "$(token_count signatures)" 1
}

a_lost_token_stops_the_batch() {
  begin 3
  FAULTS=token-pulled-while-signing run sign in --jobs 1 "${PLAIN[@]}"
  expect_status 77
  expect_output 'with errors: 1; not tried: 2.'
}

# kill_after COUNT COMMAND...: kills it outright once it has printed that many lines.
kill_after() {
  serve /usr/bin/python3 -c '
import subprocess, sys
child = subprocess.Popen(sys.argv[2:], stdout=subprocess.PIPE)
for _ in range(int(sys.argv[1])):
    child.stdout.readline()
child.kill()
child.wait()' "$@"
}

failures_a_kill_and_a_rerun_end_with_exactly_one_card_each() {
  size=${BATCH_SIZE:-24}
  begin "$size"
  printf '[services]\ntries = 1\n' >>"$DDCARD_CONFIG"
  command=(ddcard sign in --yes --pin-file "$CA/pin" --json --jobs 2)
  [ -n "${BATCH_SIZE:-}" ] || command+=("${PLAIN[@]}")

  FAULTS=tsa-flaky kill_after $((size / 3)) "${command[@]}"
  compgen -G 'in/*.kept-*' >/dev/null || fail 'the failures left no signature to finish'
  ddcard verify in/*.card.pdf >/dev/null
  serve "${command[@]}" >/dev/null

  run ddcard verify --json in
  expect_status 0
  expect_equal "$(jq -r 'select(.signatures | length == 1) | .file' stdout)" \
    "$(printf '%s.card.pdf\n' in/*.txt)"
  expect_equal "$(find in -type f | wc -l)" $((2 * size))
  # Each worker may have been killed between the token's answer and the disk.
  [ "$(token_count signatures)" -le $((size + 2)) ]
}

the_worst_verdict_decides_and_a_damaged_card_is_not_passed_over() {
  begin 2
  sign in "${PLAIN[@]}"
  run ddcard verify in
  expect_status 0
  expect_output 'Files: 4; PASSED: 2; not signed files: 2.'
  echo 'Overwritten' >in/0.card.pdf
  run ddcard verify in
  expect_status 65
  replace_attachment in/1.txt.card.pdf 0 in/2.txt in/3.card.pdf
  run ddcard verify in
  expect_status 1
}

# Runs verify on "in", where one card passes, and expects a line on FILE too.
expect_examined() {
  run ddcard verify --json in
  [ "$status" != 0 ] || fail "the folder passes with $1"
  expect_output "\"file\": \"$1\""
  rm "$1"
}

nothing_signed_in_a_folder_goes_unmentioned() {
  begin 1
  sign in "${PLAIN[@]}"
  replace_attachment in/1.txt.card.pdf 0 "$CA/pin" forged.pdf
  mkdir in/1.txt.sig
  for file in in/1.txt.sig/a.pdf in/a.kept-original.card.pdf; do
    cp forged.pdf "$file"
    expect_examined "$file"
  done
  for file in in/a.signed.pdf in/a.xades.xml; do
    echo 'Overwritten' >"$file"
    expect_examined "$file"
  done
  ln -s nowhere in/a.card.pdf
  expect_examined in/a.card.pdf

  ln -s nowhere in/a.txt
  mkfifo in/pipe.cms
  ddcard verify in
}

a_path_through_a_link_is_not_taken_for_another() {
  begin 1
  sign in/1.txt -o a.pdf "${PLAIN[@]}"
  replace_attachment a.pdf 0 "$CA/pin" in/a.pdf
  mkdir in/below
  ln -s in/below link
  run ddcard verify --json a.pdf link/../a.pdf ./a.pdf
  expect_json .verdict 'PASSED FAILED'
}

extends_and_stamps_a_folder() {
  begin 2
  sign in --format cades --level b-b
  serve ddcard extend in --level b-lt
  serve ddcard timestamp in
  run serve ddcard verify in --json --online
  expect_status 0
  expect_json '.signatures[0].level // .kind' 'b-lt timestamp b-lt timestamp'
}

a_rerun_extends_and_stamps_only_what_is_left() {
  begin 3
  serve ddcard timestamp in/1.txt in/2.txt
  echo 'Changed since' >in/2.txt
  run serve ddcard timestamp in --json
  expect_json '.error.code // (.written | length)' '0 exists 1'

  rm in/*.tst
  sign in/1.txt in/2.txt --format cades --level b-b
  serve ddcard extend in/1.txt.p7s --level b-lta
  run serve ddcard extend in --level b-lta --json
  expect_json '.written | length' '0 1'
  run serve ddcard extend in --level b-lta --json --force
  expect_json '.report.signatures[0].timestamps | length' '3 3'

  # A copy is done only while it has all the signers of its source.
  serve ddcard extend in --level b-lta -o out/
  sign_as head in/2.txt.p7s --format cades --level b-b
  run serve ddcard extend in --level b-lta -o out/ --json
  expect_json '.error.code // (.written | length)' '0 exists'

  need_program faketime
  run at '+2 days' ddcard-testca run "$CA" -- ddcard extend in/1.txt.p7s in/2.txt.p7s --level b-lta --json
  expect_json '.written | length' '1 1'
}

draws_a_progress_bar_only_on_a_terminal() {
  begin 2
  command=(ddcard sign in --yes --pin-file "$CA/pin" --format cades --level b-b --force)
  TERM=xterm run in_terminal -- "${command[@]}"
  grep -q '\[[#-]*\] [01]/2' stdout
  TERM=xterm run "${command[@]}"
  expect_no_output '/2'$'\r'
  expect_no_output '--]'
}

does_not_sign_a_file_that_changed_after_the_consent() {
  begin 20
  mkfifo pin
  # Opening the PIN's pipe blocks until the consent is over.
  { echo 'Swapped' | tee in/01.txt >in/20.txt; cat "$CA/pin"; } >pin &
  run ddcard sign in --yes --pin-file pin --format cades --level b-b --json
  wait
  expect_status 65
  expect_json 'select(.error) | .file' in/20.txt
  echo 'Invoice 01' >in/01.txt
  run ddcard verify --json in/01.txt.p7s
  expect_json '.signatures[0].intact' true
}

two_signers_of_one_card_lose_nothing() {
  begin 1
  sign_as head in/1.txt -o card.pdf "${PLAIN[@]}"
  mkfifo pin
  { sign_as employee card.pdf "${PLAIN[@]}" >&2; cat "$CA/pin"; } >pin &
  run serve ddcard sign card.pdf --yes --pin-file pin "${PLAIN[@]}"
  wait
  expect_status 74
  expect_output 'changed by someone else'
  serve ddcard sign card.pdf --yes "${PLAIN[@]}"
  expect_verdict 'PASSED OK' card.pdf
  expect_json '.signatures | length' 3
}

run_tests one_pin_signs_a_folder_and_a_bad_file_stops_nothing \
  a_rerun_signs_only_what_is_left_and_never_mistakes_an_old_card \
  a_warning_names_its_file two_results_never_share_a_name a_lost_token_stops_the_batch \
  failures_a_kill_and_a_rerun_end_with_exactly_one_card_each \
  the_worst_verdict_decides_and_a_damaged_card_is_not_passed_over extends_and_stamps_a_folder \
  nothing_signed_in_a_folder_goes_unmentioned \
  a_path_through_a_link_is_not_taken_for_another \
  a_rerun_extends_and_stamps_only_what_is_left \
  draws_a_progress_bar_only_on_a_terminal does_not_sign_a_file_that_changed_after_the_consent \
  two_signers_of_one_card_lose_nothing
