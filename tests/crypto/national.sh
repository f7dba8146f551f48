#!/bin/bash
# Ukrainian, Belarusian and Russian signatures through the command line: other people's files, and
# ours as other programs judge them. tests/crypto/corpus.c has the certificates, CRLs and OCSP.
# shellcheck source=tests/support/tap.sh
. "$DDC_TEST_SOURCE/tests/support/tap.sh"

HERE=$DDC_TEST_SOURCE/tests/crypto
NATIONAL=$SHARED/corpus/national
SIGNATURE_POLICY=(--signature-policy 2.999.1 --signature-policy-file document)
JARS=/usr/share/java/bcprov.jar:/usr/share/java/bcpkix.jar:/usr/share/java/bcutil.jar

# Makes a practice CA for an algorithm, and a document.
practise() {
  ddcard-testca init ca --algorithm "$@" >/dev/null
  echo 'Договір, дагавор, договор' >document
}

served() { ddcard-testca run ca -- ddcard "$@" </dev/null; }

sign() { served sign document --yes --pin-file ca/pin --format cades "$@"; }

expect_passed() {
  run ddcard verify --json --config ca/ddcard.conf "$@"
  expect_status 0
  expect_equal "$(jq -r .verdict stdout | sort -u)" PASSED
}

# Prints "yes" if every signature or lone stamp in a file of the corpus is intact, else "no".
intact() {
  local file=$1 document=$2 country=$3 options=()
  [ "$document" = - ] || options=(--document "$NATIONAL/$document")
  run ddcard verify --json "$file" --evidence "$NATIONAL/$country" "${options[@]}"
  jq -r '.signatures + .timestamps | if length == 0 then "nothing" elif all(.intact) then "yes" else "no" end' stdout
}

corpus_agrees_and_fails_with_a_flipped_bit() {
  need_shared
  local path document expected count=0
  while IFS=$'\t' read -r path document _ expected _; do
    case $path in *.p7s | *.tst | *.tsr) ;; *) continue ;; esac
    expect_equal "$path $(intact "$NATIONAL/$path" "$document" "${path%%/*}")" "$path $expected"
    "$HERE/flip-signature" "$NATIONAL/$path" flipped
    expect_equal "$path $(intact flipped "$document" "${path%%/*}")" "$path no"
    count=$((count + 1))
  done <"$NATIONAL/MANIFEST.tsv"
  [ "$count" -ge 29 ] || fail "only $count files"
}

official_x_long_passes_under_its_own_root_alone() {
  need_shared
  run ddcard verify --json --policy ua "$NATIONAL/ua/czo-test/x-long.p7s"
  expect_status 2
  run ddcard verify --json --policy ua "$NATIONAL/ua/czo-test/x-long.p7s" \
    --trust "$NATIONAL/ua/czo-test/root.cer"
  expect_status 0
}

# Every level, taking the token, a PKCS #12 file and a PKCS #8 file in turn. With EVERY_KEY=1 in the
# environment, each level is signed with all three.
signs_with() {
  practise "$1"
  local level key turn=0 options keys=(token head.p12 employee.key)
  for level in card b-b b-t b-lt b-lta e-bes e-epes e-t e-c e-x1 e-x2 e-x-long e-x-l1 e-x-l2 e-a; do
    turn=$((turn + 1))
    for key in "${keys[@]}"; do
      [ "$key" = "${keys[turn % 3]}" ] || [ -n "${EVERY_KEY:-}" ] || continue
      options=()
      [ "$key" = token ] || options=(--key "ca/keys/$key")
      [ "$level" != e-epes ] || options+=("${SIGNATURE_POLICY[@]}")
      sign --level "$level" -o "$level-$key.p7s" "${options[@]}"
    done
  done
  run served verify --json --online --document document ./*.p7s
  expect_status 0
  expect_equal "$(jq -r '.signatures[0].level as $level | select(.file | startswith("./\($level)-")
    | not) | .file' stdout)" ''

  need_shared
  local file
  for file in *.p7s; do
    # The checker cannot read revocation-values without references, which these two levels have.
    [[ ! $file =~ ^(card|e-a)- ]] || continue
    [ -n "${EVERY_KEY:-}" ] || [[ $file =~ ^(b-b|b-t|e-x-long)- ]] || continue
    "$SHARED/tools/check-national" verify "$file" document
  done
}

signs_with_dstu4145() { signs_with dstu4145; }
signs_with_bign() { signs_with bign; }
signs_with_gost2012() { signs_with gost2012; }

signs_the_ukrainian_forms() {
  practise dstu4145 --no-token
  local ua=(--policy ua --key ca/keys/person.p12)
  sign "${ua[@]}" --level e-bes -o bes.p7s
  sign "${ua[@]}" --level e-epes "${SIGNATURE_POLICY[@]}" -o epes.p7s
  sign "${ua[@]}" --level e-c -o c.p7s
  sign "${ua[@]}" --level e-x-long --content-stamp -o x-long.p7s
  sign "${ua[@]}" --level e-a --content-stamp --hash kupyna256 -o kupyna.p7s
  expect_passed --policy ua --document document c.p7s x-long.p7s kupyna.p7s
  served verify --online --policy ua --document document bes.p7s epes.p7s

  served sign x-long.p7s --document document --yes --pin-file ca/pin --format cades --policy ua \
    --key ca/keys/head.p12 --level e-x-long
  expect_passed --policy ua --document document x-long.p7s
  expect_equal "$(jq '.signatures | length' stdout)" 2

  # Item 3.4: one bad signature among good ones.
  "$HERE/flip-signature" x-long.p7s flipped.p7s
  run ddcard verify --json --config ca/ddcard.conf --policy ua --document document flipped.p7s
  expect_status 1
  expect_equal "$(jq -r '.signatures[].verdict' stdout | xargs)" 'FAILED PASSED'
}

# Item 2.5.1. The practice CA's lists are older than any stamp unless it is told otherwise.
waits_for_a_list_newer_than_the_signature() {
  practise dstu4145 --no-token
  local by_crl=(ddcard-testca run ca --fault ocsp-down) ua=(--policy ua --document document)
  "${by_crl[@]}" -- ddcard sign document --yes --format cades --policy ua --level e-t \
    --key ca/keys/person.p12 --pin-file ca/pin -o t.p7s
  run "${by_crl[@]}" -- ddcard verify --online "${ua[@]}" t.p7s
  expect_status 2
  expect_output 'grace period'
  run "${by_crl[@]}" -- ddcard extend t.p7s "${ua[@]}" --level e-x-long -o x-long.p7s
  expect_status 69
  expect_output 'too old'

  "${by_crl[@]}" --fault crl-just-issued -- ddcard extend t.p7s "${ua[@]}" --level e-x-long \
    -o x-long.p7s
  expect_passed "${ua[@]}" x-long.p7s
}

# There is no PIN file, so a refusal that came after the PIN would have another status.
refuses_before_the_pin_what_ukraine_forbids() {
  practise dstu4145
  local ua=(--yes --format cades --policy ua)
  run served sign document "${ua[@]}" --level b-lt
  expect_status 64
  expect_output 'no level b-lt'

  sign --level b-b --hash kupyna256
  run served sign document.p7s "${ua[@]}" --level b-b
  expect_status 64
  expect_output '--hash kupyna256'

  rm -r ca document.p7s
  practise bign
  run served sign document "${ua[@]}" --level b-b
  expect_status 64
  expect_output 'takes a DSTU 4145 key'
}

bouncy_castle_and_ddcard_accept_each_other() {
  need_program javac
  [ -f /usr/share/java/bcpkix.jar ] || skip "libbcpkix-java is not installed"
  practise dstu4145 --no-token
  local digest curve
  for digest in gost34311 kupyna256 kupyna384 kupyna512; do
    sign --level e-x-long --key ca/keys/person.p12 --hash "$digest" -o "$digest.p7s"
  done
  "$HERE/flip-signature" gost34311.p7s flipped.p7s
  java -XX:TieredStopAtLevel=1 -XX:+UseSerialGC -cp "$JARS" "$HERE/BouncyCastle.java" document \
    gost34311.p7s kupyna*.p7s flipped.p7s >verdicts
  expect_equal "$(xargs <verdicts)" 'ok ok ok ok bad'

  # Its keys and certificates are big-endian.
  for curve in 0 1 2 3 4 5 6 7 8 9; do
    ddcard sign document --yes --format cades --level b-b --key "bc$curve.key" \
      --trust "bc$curve.crt" -o "bc$curve.p7s"
  done
}

gost_engine_and_ddcard_accept_each_other() {
  openssl engine gost >/dev/null 2>&1 || skip "libengine-gost-openssl is not installed"
  practise gost2012 --no-token
  local level kind
  for level in b-lta e-x-long; do
    sign --level "$level" --key ca/keys/person.p12 --force -o ours.p7s
    openssl cms -engine gost -verify -cades -binary -inform DER -in ours.p7s -content document \
      -CAfile ca/root.pem -purpose any -out /dev/null
  done

  for kind in gost2012_256:{A,B,C,XA,XB,TCA,TCB,TCC,TCD} gost2012_512:{A,B,C} gost2001:A; do
    openssl req -engine gost -x509 -newkey "${kind%:*}" -pkeyopt "paramset:${kind#*:}" -nodes \
      -subj /CN=engine -addext keyUsage=digitalSignature,nonRepudiation -keyout e.key -out e.crt
    openssl cms -engine gost -sign -binary -in document -signer e.crt -inkey e.key -outform DER \
      -out theirs.p7s
    run ddcard verify --json theirs.p7s --document document
    expect_equal "$kind $(jq '.signatures[0].intact' stdout)" "$kind true"

    ddcard sign document --yes --format cades --level b-b --key e.key --trust e.crt --force -o ours.p7s
    openssl cms -engine gost -verify -binary -inform DER -in ours.p7s -content document \
      -CAfile e.crt -purpose any -out /dev/null
  done
}

works_whatever_openssl_is_configured_to_load() {
  need_shared
  printf '%s\n' 'openssl_conf = init' '[init]' 'engines = engines' '[engines]' 'gost = gost' \
    '[gost]' 'default_algorithms = ALL' >openssl.cnf
  OPENSSL_CONF=$PWD/openssl.cnf run ddcard verify --json "$NATIONAL/ru/tc26/signed-512-attributes.p7s"
  expect_equal "$(jq '.signatures[0].intact' stdout)" true
}

# Verifies known.p7s with the signer's algorithm replaced by the one given.
verify_with_algorithm() {
  /usr/bin/python3 - "$1" <<'END'
import sys
from asn1crypto import cms
file = cms.ContentInfo.load(open('known.p7s', 'rb').read())
file['content']['signer_infos'][0]['signature_algorithm'] = {'algorithm': sys.argv[1]}
open('unknown.p7s', 'wb').write(file.dump())
END
  run ddcard verify --config ca/ddcard.conf unknown.p7s --document document "${@:2}"
  expect_status 2
}

unknown_algorithm_is_indeterminate_and_named() {
  practise dstu4145 --no-token
  sign --level b-b --key ca/keys/person.p12 -o known.p7s
  verify_with_algorithm 1.2.804.2.1.1.1.1.3.1.2 --policy ua
  expect_output 'optimal normal basis (1.2.804.2.1.1.1.1.3.1.2)'
  verify_with_algorithm 1.2.804.2.1.1.1.1.3.2 --policy ua
  expect_output 'GOST 34.310-95 (1.2.804.2.1.1.1.1.3.2)'
  verify_with_algorithm 2.999.7.7 --json
  expect_output 'algorithm 2.999.7.7 is not supported'
  expect_equal "$(jq -r '.verdict, .signatures[0].intact' stdout | xargs)" 'INDETERMINATE false'
}

# tests/crypto/verifying.c has the forgeries that only the range and subgroup checks can catch.
fails_impossible_values_and_keys() {
  local algorithm
  for algorithm in dstu4145 bign gost2012; do
    practise "$algorithm" --no-token
    sign --level b-b --key ca/keys/person.p12 -o sound.p7s
    /usr/bin/python3 - <<'END'
from asn1crypto import cms, parser, pem, x509
data = open('sound.p7s', 'rb').read()
value = cms.ContentInfo.load(data)['content']['signer_infos'][0]['signature'].native
fields = parser.parse(x509.Certificate.load(pem.unarmor(open('ca/keys/person.pem', 'rb').read())[2])
                      ['tbs_certificate']['subject_public_key_info'].dump())[4]
point = fields[-32:]
for name, old, new in (('zeros', value, b'\0'), ('ones', value, b'\xff'), ('point', point, b'\0')):
    open(name + '.p7s', 'wb').write(data.replace(old, new * len(old)))
END
    run ddcard verify --json --config ca/ddcard.conf --document document zeros.p7s ones.p7s point.p7s
    expect_equal "$(jq -r '.verdict, .signatures[0].intact' stdout | xargs)" \
      'FAILED false FAILED false FAILED false'
    rm -r ca sound.p7s
  done
}

card_under_a_foreign_key_claims_no_kazakh_force() {
  practise bign --no-token
  served sign document --yes --pin-file ca/pin --key ca/keys/person.p12 --no-pages -o card.pdf
  expect_passed card.pdf
  pdftotext card.pdf - | tr '\n' ' ' >text
  grep -qi 'юридической силы' text || fail "no warning in: $(cat text)"
}

run_tests corpus_agrees_and_fails_with_a_flipped_bit official_x_long_passes_under_its_own_root_alone \
  signs_with_dstu4145 signs_with_bign signs_with_gost2012 \
  signs_the_ukrainian_forms waits_for_a_list_newer_than_the_signature \
  refuses_before_the_pin_what_ukraine_forbids \
  bouncy_castle_and_ddcard_accept_each_other gost_engine_and_ddcard_accept_each_other \
  works_whatever_openssl_is_configured_to_load unknown_algorithm_is_indeterminate_and_named \
  fails_impossible_values_and_keys card_under_a_foreign_key_claims_no_kazakh_force
