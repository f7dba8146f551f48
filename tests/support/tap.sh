# shellcheck shell=bash
# Sourced by shell tests. Each test is a function, run under "set -e" in a folder of its own:
#
#   refuses_an_empty_name() { run ddcard ...; expect_status 64; expect_output 'name'; }
#   run_tests refuses_an_empty_name ...

: "${DDC_TEST_BUILD:?run the tests with make check}" "${DDC_TEST_SOURCE:?}"
SHARED=$DDC_TEST_SOURCE/../shared
TEST_ROOT=$(mktemp -d)
trap 'chmod -R u+rwX "$TEST_ROOT"; rm -rf "$TEST_ROOT"' EXIT

export PATH=$DDC_TEST_BUILD:$PATH LC_ALL=C.UTF-8 LANGUAGE=en PYTHONDONTWRITEBYTECODE=1
export HOME=$TEST_ROOT/home
unset DDCARD_CONFIG XDG_CONFIG_HOME XDG_DATA_HOME XDG_CACHE_HOME XDG_STATE_HOME
unset http_proxy https_proxy all_proxy no_proxy HTTP_PROXY HTTPS_PROXY ALL_PROXY NO_PROXY
# Corpus certificates and the defaults name real hosts; this makes the HTTP client refuse them.
export DDCARD_LOOPBACK_ONLY=1
mkdir "$HOME"

fail() {
  echo "$*" >&2
  exit 1
}

skip() {
  echo "$*" >"$TEST_ROOT/skipped"
  exit 0
}

need_shared() { [ -d "$SHARED/corpus" ] || skip "../shared is absent"; }
need_program() { command -v "$1" >/dev/null || skip "$1 is not installed"; }

# Runs a command that may fail, leaving its exit status in $status and its output in the files
# stdout and stderr.
run() {
  status=0
  "$@" >stdout 2>stderr </dev/null || status=$?
}

expect_status() {
  [ "$status" = "$1" ] || fail "exit status $status, expected $1: $(cat stdout stderr)"
}

expect_output() {
  grep -qF -- "$1" stdout stderr || fail "\"$1\" is not in: $(cat stdout stderr)"
}

expect_equal() { [ "$1" = "$2" ] || fail "got \"$1\", expected \"$2\""; }

# Runs the named functions; with ONLY=name in the environment, just that one.
run_tests() {
  local number=0 name result
  [ -z "${ONLY:-}" ] || set -- "$ONLY"
  echo "1..$#"
  for name; do
    number=$((number + 1))
    rm -f "$TEST_ROOT/skipped"
    mkdir "$TEST_ROOT/$number"
    (
      set -eu -o pipefail
      cd "$TEST_ROOT/$number"
      "$name"
    ) >"$TEST_ROOT/log" 2>&1
    result=$?
    if [ "$result" != 0 ]; then
      echo "not ok $number $name"
      sed 's/^/# /' "$TEST_ROOT/log"
    elif [ -f "$TEST_ROOT/skipped" ]; then
      echo "ok $number $name # SKIP $(cat "$TEST_ROOT/skipped")"
    else
      echo "ok $number $name"
    fi
  done
}
