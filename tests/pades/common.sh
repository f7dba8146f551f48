# shellcheck shell=bash
# Sourced by the tests of PAdES and of seals.
# shellcheck disable=SC2120 # the arguments are optional

# shellcheck source=tests/cli/common.sh
. "$DDC_TEST_SOURCE/tests/cli/common.sh"

# pdfs [ARGUMENT...] <SCRIPT: Python with the contents of pdfs.py at hand.
PDFS=(env "PYTHONPATH=$DDC_TEST_SOURCE/tests/pades" /usr/bin/python3 -c
  'import sys; from pdfs import *; exec(sys.stdin.read())')
pdfs() { CA=${CA:-} "${PDFS[@]}" "$@"; }
serve_pdfs() { serve "${PDFS[@]}"; }

make_contract() { pdfs <<<'Pdf().update(contract()).save("a.pdf")'; }
sign_pdf() { sign_as "$1" --format pades "${@:2}"; }

# expect_cases [OPTION...]: each file of expected.tsv gets its verdict, with its words in the report.
expect_cases() {
  local file verdict words line wrong=
  run serve ddcard verify --json "$@" case-*.pdf
  while IFS=$'\t' read -r file verdict words; do
    line=$(grep -F "\"$file\"" stdout) || line=$(cat stderr)
    [[ $line =~ \"verdict\":\ \"([A-Z]*) && ${BASH_REMATCH[1]} == "$verdict" && $line == *"$words"* ]] ||
      wrong+="$file is not $verdict with \"$words\": ${line:0:400}"$'\n'
  done <expected.tsv
  [ -z "$wrong" ] || fail "$wrong"
}

# expect_pdfsig FILE COUNT: so many signatures whose mathematics poppler accepts.
expect_pdfsig() {
  expect_equal "$1 $({ pdfsig -nocert "$1" 2>&1 || :; } | grep -c 'Signature is Valid')" "$1 $2"
}

expect_prefix() { cmp -n "$(stat -c %s "$1")" "$1" "$2"; }

rendering() { pdftoppm -q -r 24 "$@" | sha256sum; }
