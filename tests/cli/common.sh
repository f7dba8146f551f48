# shellcheck shell=bash
# Sourced by the tests of the command line.

# shellcheck source=tests/support/tap.sh
. "$DDC_TEST_SOURCE/tests/support/tap.sh"

# Makes the practice CA in $CA. Until "serve" runs them, its services are down.
make_ca() {
  CA=$1
  ddcard-testca init "$@" >/dev/null
  export DDCARD_CONFIG=$CA/ddcard.conf
}

# serve COMMAND...: runs it with the services up, acting out the faults in $FAULTS.
serve() {
  local fault faults=()
  for fault in ${FAULTS:-}; do faults+=(--fault "$fault"); done
  ddcard-testca run "$CA" "${faults[@]}" -- "$@"
}

sign() { serve ddcard sign --yes --pin-file "$CA/pin" "$@"; }
sign_as() { sign --key "$CA/keys/$1.p12" "${@:2}"; }

# A card of a.txt with as few pages as may be, where the pages are not the point.
# shellcheck disable=SC2034 # used by the tests
PLAIN=(--no-pages --no-signature-pages)
make_card() {
  echo 'A contract' >a.txt
  sign_as person a.txt "${PLAIN[@]}" >/dev/null 2>&1
}

# expect_json FILTER VALUE: about the lines that the last "run" printed.
expect_json() { expect_equal "$(jq -r "$1" stdout | paste -sd' ')" "$2"; }

# expect_verdict "VERDICT STATUS" ARGUMENT...
expect_verdict() {
  run ddcard verify --json "${@:2}"
  expect_json '.verdict, .status' "$1"
  case $1 in
  PASSED*) expect_status 0 ;;
  FAILED*) expect_status 1 ;;
  *) expect_status 2 ;;
  esac
}

expect_no_file() { ! compgen -G "$1" >/dev/null || fail "there is a file $1"; }
expect_no_output() { ! grep -qF -- "$1" stdout stderr || fail "\"$1\" is in: $(cat stdout stderr)"; }

# How many logins or signatures the practice module's token has seen.
token_count() { cat "$CA"/tokens/*/* | sed -n "s/^$1=//p"; }

check_card() {
  need_shared
  "$SHARED/tools/check-card" "$@"
}

# replace_attachment CARD NUMBER FILE OUTPUT, where the original is number 0.
replace_attachment() {
  /usr/bin/python3 - "$@" <<'PYTHON'
import sys, pikepdf
card, number, source, output = sys.argv[1:]
with pikepdf.open(card) as pdf:
    stream = pdf.Root.Names.EmbeddedFiles.Names[2 * int(number) + 1].EF.F
    stream.write(open(source, 'rb').read())
    del stream.Params
    pdf.save(output)
PYTHON
}

# in_terminal [PROMPT ANSWER]... -- COMMAND...
in_terminal() { /usr/bin/python3 "$DDC_TEST_SOURCE/tests/cli/terminal.py" "$@"; }

# openssl_sign USER DOCUMENT OUTPUT [OPTION...]
openssl_sign() {
  openssl cms -sign -cades -binary -signer "$CA/keys/$1.pem" -inkey "$CA/keys/$1.key" \
    -passin "file:$CA/pin" -in "$2" -outform DER -out "$3" "${@:4}"
}

# openssl_verify SIGNATURE [OPTION...]
openssl_verify() {
  cat "$CA/root.pem" "$CA/issuing.pem" >chain.pem
  openssl cms -verify -binary -inform DER -CAfile chain.pem -purpose any -out verified -in "$@"
}

# at TIME COMMAND...: with the clock moved. The sanitizer's library need not be loaded first.
at() { ASAN_OPTIONS=${ASAN_OPTIONS:-}:verify_asan_link_order=0 faketime "$@"; }

# beside KIND ARGUMENT SETTINGS COMMAND...: with a server of servers.py, and SETTINGS added under
# [services], in which @ stands for the server's address. It serves the practice CA too, if any.
beside() {
  # shellcheck disable=SC2016 # the inner shell expands them
  ${CA:+serve} /usr/bin/python3 "$DDC_TEST_SOURCE/tests/cli/servers.py" "$1" "$2" -- bash -c \
    'printf "[services]\n%s\n" "${1//@/$SERVER_URL}" >>"$DDCARD_CONFIG" && exec "${@:2}"' - "${@:3}"
}

# A copy of the CA in $TEST_ROOT/ca for this test alone, so that its token has seen nothing yet.
own_ca() {
  cp -r "$TEST_ROOT/ca" ca
  CA=$PWD/ca
  export DDCARD_CONFIG=$CA/ddcard.conf
  sed -i "s|$TEST_ROOT/ca|$CA|g" "$DDCARD_CONFIG"
}
