#!/bin/bash
# Tries an installed ddcard, found through PATH and pkg-config, as its user would. It is run by
# "make installcheck" and by autopkgtest, and stops at the first fault.
set -euo pipefail
example=$(cd "$(dirname "$0")/../../examples" && pwd)/sign-and-verify.c
HOME=$(mktemp -d)
trap 'rm -rf "$HOME"' EXIT
cd "$HOME"
unset XDG_CONFIG_HOME XDG_DATA_HOME XDG_CACHE_HOME XDG_STATE_HOME
export LC_ALL=C.UTF-8 LANGUAGE=en DDCARD_LOOPBACK_ONLY=1

# says TEXT COMMAND...: the command succeeds and prints TEXT.
says() {
  "${@:2}" | tee output
  grep -qF -- "$1" output || { echo "\"$1\" is not in the output of: ${*:2}" >&2 && exit 1; }
}

# The GOST key is on the practice token, the RSA key in SoftHSM2.
for algorithm in gost512 rsa; do
  ddcard-testca init "$algorithm" --algorithm "$algorithm" >/dev/null
  echo 'A contract' >"$algorithm.txt"
  ddcard-testca run "$algorithm" -- ddcard sign --yes --pin-file "$algorithm/pin" "$algorithm.txt"
  says PASSED ddcard verify --config "$algorithm/ddcard.conf" "$algorithm.txt.card.pdf"
done

says 'подпис' env LANGUAGE=ru ddcard --help >/dev/null
says 'қол' env LANGUAGE=kk ddcard --help >/dev/null

if command -v pdftoppm >/dev/null; then
  ddcard recover rsa.txt.card.pdf -d recovered
  says PASSED ddcard verify --config rsa/ddcard.conf --document rsa.txt recovered/*.cms
fi

read -ra flags < <(pkg-config --cflags --libs ddcard)
read -ra compiler <<<"${CC:-cc}"
"${compiler[@]}" -Wall -Wextra -Werror "$example" "${flags[@]}" -o example
echo 'An order' >order.txt
says 'order.txt.card.pdf: PASSED' ddcard-testca run gost512 -- ./example order.txt gost512/pin
