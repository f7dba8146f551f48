#!/bin/bash
# The program as a whole: usage, help, manual pages, the doctor, and the shared library.
# shellcheck source=tests/cli/common.sh
. "$DDC_TEST_SOURCE/tests/cli/common.sh"

make_ca "$TEST_ROOT/ca"

commands() { ddcard --help | sed -n 's/^  \([a-z]\+\) .*/\1/p'; }
all_help() { for command in '' $(commands); do LANGUAGE=$1 ddcard ${command:+"$command"} --help; done; }

wrong_usage_is_64_also_in_json() {
  for words in '' frobnicate verify 'verify a --level b-b' 'sign a --jobs 0' 'extend a' 'trust add' \
    'sign a b -o c' 'sign a --lang de' 'sign a --key x --key y' 'sign a --pin=1234'; do
    # shellcheck disable=SC2086 # several words
    run ddcard --json $words
    echo "ddcard $words"
    expect_status 64
    expect_json '.error | .code, .exit' 'usage 64'
  done
  expect_no_output 1234
}

a_bad_configuration_is_78_and_an_unknown_key_a_warning() {
  printf '[services]\ntries = many\n' >bad.conf
  run ddcard --config bad.conf tokens
  expect_status 78
  expect_output 'line 2'
  printf '[services]\ntrys = 2\n' >odd.conf
  run ddcard trust list --config odd.conf
  expect_status 0
  expect_output trys
}

a_full_standard_output_is_an_error() {
  status=0
  ddcard trust list >/dev/full 2>stderr || status=$?
  expect_equal $status 74
}

names_cannot_steer_the_terminal() {
  run ddcard verify $'a\e[2J\nb.pdf: PASSED'
  expect_no_output $'\e'
  expect_equal "$(wc -l <stderr)" 1
}

help_is_translated_and_fits_a_terminal() {
  for language in en ru kk; do
    all_help $language >help-$language
    expect_equal "$(grep -v '^\S*: ddcard ' help-$language | grep -c '.\{81\}' || true)" 0
  done
  for language in ru kk; do
    expect_equal "$(grep -Fxf help-en help-$language | grep -iw 'the\|a\|this\|of\|to' | grep -v e-a || true)" ''
  done
}

the_manual_has_every_command_and_option_and_no_other() {
  sed -n '/^\.T[PQ]$/{n;s/\\-/-/g;p}' "$DDC_TEST_SOURCE/man/ddcard.1" >terms
  for command in $(commands); do grep -q "^\.B[IR]\? \"\?$command\b" terms || fail "$command"; done
  diff <(all_help en | sed -n 's/^  \(-.,\|   \) \(--[a-z-]*\).*/\2/p' | sort -u) \
    <(grep -o -- '--[a-z-]*' terms | sort -u)
}

the_manual_has_every_configuration_key_and_no_other() {
  diff <(sed -n 's/^  { "\([a-z]*\)", "\([a-z-]*\)", KIND_.*/\1 \2/p' \
    "$DDC_TEST_SOURCE/src/base/config.c" | sort) \
    <(sed 's/\\-/-/g' "$DDC_TEST_SOURCE/man/ddcard.conf.5" |
      awk -F'[][ ]+' '/^\.SS/ { group = $2 } term { print group, $2 } { term = /^\.T[PQ]$/ }' | sort)
}

# complete_line WORD...: what Bash offers for the last word.
complete_line() {
  COMP_WORDS=("$@") COMP_CWORD=$(($# - 1))
  _ddcard
  echo "${COMPREPLY[*]}"
}

bash_completes_commands_options_and_values() {
  # shellcheck source=completions/ddcard
  . "$DDC_TEST_SOURCE/completions/ddcard"
  expect_equal "$(complete_line ddcard ext)" 'extract extend'
  expect_equal "$(complete_line ddcard sign --pin)" --pin-file
  expect_equal "$(complete_line ddcard extend --level b-l)" 'b-lt b-lta'
  expect_equal "$(complete_line ddcard verify '')" ''
  expect_equal "$(complete_line ddcard --json ver)" verify
  expect_equal "$(complete_line ddcard --config my.conf verify --onl)" --online
}

zsh_completes_commands_options_and_values() {
  need_program zsh
  for case in 'ext\t\t:extract' 'sign --pin-f\t:--pin-file' 'extend --level e-x-lo\t:e-x-long'; do
    # shellcheck disable=SC2016 # zsh expands them
    timeout 120 zsh -fc 'zmodload zsh/zpty; zpty shell zsh -f
      zpty -w shell "fpath=($1 \$fpath); autoload compinit; compinit -uD; echo RE\${:-}ADY"
      zpty -r shell shown "*READY*"
      zpty -w -n shell "ddcard ${(g::)2}"; zpty -r shell shown "*$3*"' \
      - "$DDC_TEST_SOURCE/completions" "${case%:*}" "${case#*:}"
  done
}

the_doctor_finds_a_sound_machine_sound_and_tells_nothing_personal() {
  own_ca
  ddcard-testca token "$CA" head --label 'СЫНАҚОВА Ә.' >/dev/null
  run serve ddcard doctor --json
  expect_status 0
  expect_json '[.findings[] | select(.health == "good") | .topic] | unique - ["converters"] | .[]' \
    'clock configuration fonts modules ocsp proxy tokens tsp'
  expect_output 0xd4321006
  mv stdout reports
  for FAULTS in ocsp-revoked 'ocsp-down crl-down' token-no-mechanism 'issuer-missing aia-down' token-crash; do
    serve ddcard doctor --json >>reports || true
  done
  ddcard tokens --json |
    jq -r '.keys[] | (.certificate | .name, .iin, .serial), (.token | select(.label != .model).label, .serial)' >personal
  ! grep -Ff personal reports || fail 'the report holds personal data'
}

the_doctor_names_what_is_wrong() {
  for case in tsa-403:tsp:problem ocsp-down:ocsp:warning clock-ahead:clock:warning \
    pin-locked:tokens:problem token-unplugged:tokens:warning; do
    IFS=: read -r FAULTS topic health <<<"$case"
    run serve ddcard doctor --json
    expect_json ".findings[] | select(.topic == \"$topic\") | .health" "$health"
    expect_status "$([ "$health" = problem ] && echo 1 || echo 0)"
  done
}

an_interrupt_at_the_pin_prompt_leaves_nothing() {
  echo 'A contract' >a.txt
  run in_terminal 'PIN of' $'\x03' -- ddcard sign a.txt --yes
  expect_status 130
  expect_no_file 'a.txt.*'
}

the_library_exports_what_its_headers_declare() {
  diff <(cat "$DDC_TEST_SOURCE"/src/ddcard-*.h | grep -v '^ \|^/\|^#' | grep -o '\bddc_[a-z0-9_]* (' |
    tr -d ' (' | sort -u) \
    <(nm -D --defined-only "$DDC_TEST_BUILD/.libs/libddcard.so" |
      sed -n 's/.* [TDBR] \([^@]*\).*/\1/p' | sort)
}

the_example_signs_and_verifies_through_the_shared_library() {
  echo 'A contract' >a.txt
  run serve "$DDC_TEST_BUILD/examples/sign-and-verify" a.txt "$CA/pin"
  expect_status 0
  expect_output 'a.txt.card.pdf: PASSED'
}

run_tests wrong_usage_is_64_also_in_json a_bad_configuration_is_78_and_an_unknown_key_a_warning \
  a_full_standard_output_is_an_error names_cannot_steer_the_terminal \
  help_is_translated_and_fits_a_terminal the_manual_has_every_command_and_option_and_no_other \
  the_manual_has_every_configuration_key_and_no_other bash_completes_commands_options_and_values \
  zsh_completes_commands_options_and_values \
  the_doctor_finds_a_sound_machine_sound_and_tells_nothing_personal the_doctor_names_what_is_wrong \
  an_interrupt_at_the_pin_prompt_leaves_nothing \
  the_library_exports_what_its_headers_declare \
  the_example_signs_and_verifies_through_the_shared_library
