#!/bin/bash
# ddcard-testca as a user meets it, judged by curl, openssl and the shared checkers.
# shellcheck disable=SC2016 # the commands given to "run" expand their own variables
# shellcheck source=tests/support/tap.sh
. "$DDC_TEST_SOURCE/tests/support/tap.sh"

# Tests that change nothing share this CA.
CA=$TEST_ROOT/ca
ddcard-testca init "$CA" --algorithm ecdsa --no-token >/dev/null

cat >"$TEST_ROOT/fetch" <<'EOF'
#!/bin/sh
# fetch PATH OUTPUT [CURL-OPTION...]
path=$1 output=$2
shift 2
exec curl -sS -o "$output" "$@" "$DDCARD_TESTCA_URL$path"
EOF
chmod +x "$TEST_ROOT/fetch"
PATH=$TEST_ROOT:$PATH

# serve "FAULT..." COMMAND...
serve() {
  local fault faults=()
  for fault in $1; do faults+=(--fault "$fault"); done
  shift
  ddcard-testca run "$CA" "${faults[@]}" -- "$@"
}

new_ca() {
  CA=$PWD/ca
  ddcard-testca init "$CA" "$@"
}

query() {
  echo text >data
  openssl ts -query -data data -out query.tsq "$@"
}

stamp() { serve "$1" fetch tsa reply.tsr --data-binary @query.tsq; }
show_stamp() { run openssl ts -reply -in reply.tsr -text; }

verify_stamp() {
  run openssl ts -verify -queryfile query.tsq -in reply.tsr -CAfile "$CA/root.pem" \
    -untrusted "$CA/issuing.pem"
}

# ask "FAULT..." USER
ask() {
  cat "$CA/root.pem" "$CA/issuing.pem" >chain.pem
  run serve "$1" sh -c 'openssl ocsp -url "${DDCARD_TESTCA_URL}ocsp" "$@"' - -CAfile chain.pem \
    -no_explicit -issuer "$CA/issuing.pem" -sha256 -cert "$CA/keys/$2.pem" -respout answer.ocsp
}

get_crls() {
  serve "$1" sh -c 'for crl in root issuing issuing-delta; do fetch $crl.crl $crl.crl -f; done'
}

check_by_crl() {
  run openssl verify -x509_strict -crl_check_all -CRLfile root.crl -CRLfile issuing.crl \
    -CAfile "$CA/root.pem" -untrusted "$CA/issuing.pem" "$CA/keys/$1.pem"
}

seconds_of() { date -d "$(sed -n "s/^[[:space:]]*$1: //p" stdout)" +%s; }

openssl_accepts_what_it_makes() {
  ln -s "$CA" ca
  get_crls ''
  check_by_crl person
  expect_output 'person.pem: OK'
  check_by_crl revoked
  expect_output 'certificate revoked'
  check_by_crl expired
  expect_output 'certificate has expired'
  run openssl crl -in issuing-delta.crl -CAfile ca/issuing.pem -noout -text
  expect_output 'verify OK'
  expect_output 'Delta CRL Indicator: critical'

  query -sha512 -cert
  stamp ''
  verify_stamp
  expect_output 'Verification: OK'
  ask '' person
  expect_output 'Response verify OK'
  expect_output 'person.pem: good'

  openssl cms -sign -binary -in data -signer ca/keys/head.pem -inkey ca/keys/head.key \
    -passin file:ca/pin -certfile ca/issuing.pem -outform DER -out data.p7s
  openssl cms -verify -binary -inform DER -in data.p7s -content data -CAfile ca/root.pem
  run openssl pkcs12 -in ca/keys/head.p12 -passin file:ca/pin -nokeys
  expect_output 'serialNumber = IIN000000000002'
  serve '' fetch issuing.cer issuing.cer
  openssl x509 -in issuing.cer | cmp - ca/issuing.pem
}

check_kz_accepts_gost_cas() {
  need_shared
  local check=$SHARED/tools/check-kz algorithm
  query -sha256 -cert
  for algorithm in gost512 gost2004; do
    rm -rf ca
    new_ca --algorithm "$algorithm" --no-token
    get_crls ''
    stamp ''
    openssl ocsp -issuer ca/issuing.pem -sha256 -cert ca/keys/person.pem -reqout request.der
    serve '' fetch ocsp answer.ocsp --data-binary @request.der
    "$check" cert ca/issuing.pem ca/root.pem
    "$check" cert ca/keys/person.pem ca/issuing.pem
    "$check" crl issuing.crl ca/issuing.pem
    "$check" ocsp answer.ocsp
    "$check" tsp reply.tsr data
  done
}

check_national_accepts_foreign_stamps() {
  need_shared
  local algorithm
  query -sha256 -cert
  for algorithm in gost2012 DSTU4145 bign; do
    rm -rf ca
    new_ca --algorithm "$algorithm" --no-token
    stamp ''
    openssl ts -reply -in reply.tsr -token_out -out token.p7s
    "$SHARED/tools/check-national" verify token.p7s
  done
}

init_makes_a_gost_token_and_touches_nothing_else() {
  new_ca
  run openssl x509 -in ca/keys/person.pem -noout -text
  expect_output 'Public Key Algorithm: 1.2.398.3.10.1.1.2.2'
  run openssl x509 -in ca/root.pem -noout -ext certificatePolicies
  expect_output 'Policy: 2.999.398.1'
  grep -q '^\[module ' ca/ddcard.conf
  ddcard-testca token ca head --label Second
  expect_equal "$(grep -c '^\[module ' ca/ddcard.conf)" 1
  run serve 'pin-locked token-hang' sh -c 'echo "$DDCARD_TOKEN_FAULTS"'
  expect_output pin-locked,token-hang
  expect_equal "$(ls -A "$HOME")" ''
  expect_equal "$(find ca -name '.run-*')" ''
}

init_loses_nothing() {
  mkdir used
  echo mine >used/pin
  run ddcard-testca init used
  expect_status 74
  expect_equal "$(cat used/*)" mine

  run ddcard-testca init new --algorithm enigma
  expect_status 64
  expect_output gost512
  [ ! -e new ] || fail 'a folder was made'

  run ddcard-testca init new --algorithm gost512 --store softhsm
  [ "$status" != 0 ] || fail 'SoftHSM2 took a GOST key'
  expect_equal "$(ls -A new)" ''
}

run_passes_on_the_status_and_refuses_nonsense() {
  run serve '' sh -c 'grep -F "$DDCARD_TESTCA_URL" "$DDCARD_CONFIG" && exit 7' --fault
  expect_status 7
  run serve '' sh -c 'kill $$'
  expect_status 143
  run serve '' ./absent
  expect_status 127
  run serve pin-locked true
  expect_output '--store own'
  run serve tsa-sleepy true
  expect_status 64
  run serve 'tsa-down tsa-403' true
  expect_output contradicts
  run ddcard-testca run "$CA"
  expect_status 64
  run ddcard-testca run . -- true
  expect_status 78
}

runs_at_once_do_not_clash() {
  run serve '' sh -c '
    ddcard-testca run "$1" --fault aia-403 -- fetch root.cer inner -w "%{http_code} "
    fetch root.cer outer -w "%{http_code}"' - "$CA"
  expect_output '403 200'
}

the_tsa_refuses_what_order_580_says() {
  query -sha1
  stamp ''
  show_stamp
  expect_output 'unrecognized or unsupported algorithm'
  query -sha256 -tspolicy 1.2.3
  stamp ''
  show_stamp
  expect_output 'policy is not supported'

  local hash='algorithm=SEQUENCE:algorithm
value=FORMAT:HEX,OCTETSTRING:'
  local sound
  printf -v sound '%s%064d' "$hash" 0
  refused() { # VERSION IMPRINT MORE-FIELDS MESSAGE
    printf '%s\n' 'asn1=SEQUENCE:request' '[request]' "version=INTEGER:$1" 'imprint=SEQUENCE:imprint' \
      "$3" '[imprint]' "$2" '[algorithm]' 'oid=OID:sha256' '[list]' 'one=SEQUENCE:one' '[one]' \
      'oid=OID:1.2.3' 'value=OCTETSTRING:x' >query.cnf
    openssl asn1parse -genconf query.cnf -noout -out query.tsq
    stamp ''
    show_stamp
    expect_output "$4"
  }
  refused 1 "${hash}0011" '' 'has the wrong format'
  refused 2 "$sound" '' 'transaction not permitted'
  refused 1 "$sound" 'extensions=IMPLICIT:0,SEQUENCE:list' 'extension is not supported'
  refused 1 "$sound" 'nonce=INTEGER:-5' 'Nonce: 0x-05'

  echo nonsense >query.tsq
  stamp ''
  show_stamp
  expect_output 'has the wrong format'
}

the_tsa_sends_its_certificate_only_when_asked() {
  query -sha256 -tspolicy 1.2.398.3.3.2.6.4
  stamp ''
  verify_stamp
  expect_output 'signer certificate not found'
  cat "$CA/ca/tsa.pem" "$CA/issuing.pem" >untrusted.pem
  openssl ts -verify -queryfile query.tsq -in reply.tsr -CAfile "$CA/root.pem" \
    -untrusted untrusted.pem
  run openssl asn1parse -inform DER -in reply.tsr
  expect_output id-smime-aa-signingCertificateV2
}

serials_stay_unique_across_a_crash() {
  new_ca --algorithm ecdsa --no-token
  query -sha256
  local round reply
  for round in 1 2 3; do
    run serve '' sh -c 'for n in 1 2; do fetch tsa $1$n.tsr --data-binary @query.tsq; done
      kill -9 $PPID' - "$round"
    expect_status 137
  done
  for reply in ./*.tsr; do openssl ts -reply -in "$reply" -text | grep '^Serial'; done >serials
  expect_equal "$(sort -u serials | wc -l)" 6
  sort -c serials
}

tsa_faults_show() {
  query -sha256 -cert -tspolicy 1.2.398.3.3.2.6.2
  local fault message
  while read -r fault message; do
    stamp "$fault"
    verify_stamp
    expect_output "$message"
  done <<'EOF'
tsa-wrong-imprint message imprint mismatch
tsa-wrong-nonce nonce mismatch
tsa-no-nonce nonce not returned
tsa-wrong-policy policy mismatch
tsa-no-key-usage certificate purpose
tsa-foreign self-signed certificate in certificate chain
tsa-bad-signature signature failure
tsa-no-certificate signer certificate not found
tsa-no-ess missing signing certificate attribute
tsa-ess-v1 Verification: OK
tsa-precise Verification: OK
tsa-granted-with-mods Verification: OK
tsa-waiting status code: waiting
tsa-reject-bad-alg badAlg
tsa-reject-time-not-available timeNotAvailable
tsa-reject-system-failure systemFailure
EOF
  stamp tsa-revoked
  get_crls ''
  openssl ts -reply -in reply.tsr -token_out | openssl pkcs7 -inform DER -print_certs >tsa.pem
  run openssl verify -crl_check -CRLfile issuing.crl -CAfile "$CA/root.pem" \
    -untrusted "$CA/issuing.pem" tsa.pem
  expect_output 'certificate revoked'

  local start=$EPOCHSECONDS
  stamp tsa-clock-ahead
  show_stamp
  (($(seconds_of 'Time stamp') >= start + 3599)) || fail "the clock is not ahead: $(cat stdout)"
}

ocsp_faults_show() {
  local fault user message
  while read -r fault user message; do
    ask "${fault#-}" "$user"
    expect_output "$message"
  done <<'EOF'
- revoked Reason: keyCompromise
- unknown unknown.pem: unknown
ocsp-revoked person person.pem: revoked
ocsp-unknown person person.pem: unknown
ocsp-try-later person trylater
ocsp-wrong-nonce person Nonce Verify error
ocsp-no-nonce person no nonce in response
ocsp-foreign-responder person unable to get local issuer
ocsp-no-key-usage person missing ocspsigning usage
ocsp-by-ca person Response verify OK
EOF
}

stale_ocsp_counts_from_the_stamp() {
  query -sha256
  openssl ocsp -issuer "$CA/issuing.pem" -cert "$CA/keys/person.pem" -reqout request.der
  local age stamped
  for age in 300 301; do
    serve "ocsp-stale-$age" sh -c 'fetch tsa reply.tsr --data-binary @query.tsq
      fetch "ocsp/$(base64 -w0 request.der | sed "s|+|%2B|g; s|/|%2F|g")" answer.ocsp'
    show_stamp
    stamped=$(seconds_of 'Time stamp')
    run openssl ocsp -respin answer.ocsp -resp_text -noverify
    expect_equal $((stamped - $(seconds_of 'This Update'))) "$age"
  done
}

crl_faults_show() {
  get_crls crl-stale
  check_by_crl person
  expect_output 'CRL has expired'
  get_crls crl-bad-signature
  check_by_crl person
  expect_output 'CRL signature failure'
  run get_crls crl-no-delta
  expect_output 404
  get_crls crl-huge
  (($(stat -c %s issuing.crl) > 20000000)) || fail 'the CRL is not huge'
}

http_faults_show() {
  local fault message
  while read -r fault message; do
    run serve "aia-$fault" sh -c 'for n in 1 2; do
      fetch root.cer body -L --max-redirs 3 -w "%{http_code}/%{num_redirects}/%{content_type} "
    done'
    expect_output "$message"
  done <<'EOF'
down Empty reply
429 429/0/text/html
html 200/0/text/html
redirect 200/1/application/pkix-cert
redirect-loop Maximum (3) redirects
flaky 503/0/text/html 200/0/application/pkix-cert
EOF
  run serve 'tsa-hang' sh -c 'fetch tsa body --max-time 0.2; fetch root.cer body'
  expect_status 0
  expect_output 'timed out'
}

issues_and_revokes_while_running() {
  new_ca --algorithm ecdsa --no-token
  LC_ALL=C ddcard-testca issue ca clerk --role employee --name 'ҒАНИ <b>' --bin 123
  run openssl x509 -in ca/keys/clerk.pem -noout -subject -nameopt utf8,sep_comma_plus
  expect_output 'CN=ҒАНИ <b>,SN=ҒАНИ,serialNumber=IIN000000000003'
  run ddcard-testca issue ca clerk
  expect_status 74
  run ddcard-testca issue ca ../clerk
  expect_status 64
  run ddcard-testca issue ca late --not-before 2031-01-01T00:00:00Z --not-after 2030-01-01T00:00:00Z
  expect_output 'ends before it starts'
  ask '' clerk
  expect_output 'clerk.pem: good'

  serve '' sh -c 'ddcard-testca revoke ca clerk --reason certificate-hold
    fetch issuing-delta.crl delta.crl'
  run openssl crl -in delta.crl -noout -text
  expect_output 'Certificate Hold'
  ask '' clerk
  expect_output certificateHold
  ddcard-testca revoke ca ca/keys/clerk.pem --reason remove-from-crl
  ask '' clerk
  expect_output 'clerk.pem: good'

  ddcard-testca revoke ca issuing --reason ca-compromise
  get_crls ''
  check_by_crl person
  expect_output 'at 1 depth lookup: certificate revoked'
  run ddcard-testca revoke ca "$TEST_ROOT/ca/keys/person.pem"
  expect_status 65
}

honours_faketime() {
  need_program faketime
  query -sha256
  ASAN_OPTIONS=verify_asan_link_order=0 TZ=UTC faketime '2031-05-06 07:00:00' \
    ddcard-testca run "$CA" -- sh -c 'fetch tsa reply.tsr --data-binary @query.tsq
      fetch issuing.crl issuing.crl'
  show_stamp
  grep -q 'Time stamp: May  6 07:.* 2031' stdout
  run openssl crl -in issuing.crl -noout -lastupdate
  expect_output 'May  6 06:00:00 2031'
}

the_manual_names_every_fault_of_the_services() {
  local fault
  sed 's/\\-/-/g' "$DDC_TEST_SOURCE/man/ddcard-testca.1" >manual
  ddcard-testca faults | cut -d ' ' -f 1 | grep -Ev '^(token|pin)-' >names
  grep -qx ocsp-stale-301 names
  while read -r fault; do
    grep -qw -e "$fault" -e "SERVICE-${fault#*-}" manual || fail "$fault is not in the manual"
  done <names
}

run_tests openssl_accepts_what_it_makes check_kz_accepts_gost_cas \
  check_national_accepts_foreign_stamps \
  init_makes_a_gost_token_and_touches_nothing_else init_loses_nothing \
  run_passes_on_the_status_and_refuses_nonsense runs_at_once_do_not_clash \
  the_tsa_refuses_what_order_580_says the_tsa_sends_its_certificate_only_when_asked \
  serials_stay_unique_across_a_crash tsa_faults_show ocsp_faults_show \
  stale_ocsp_counts_from_the_stamp crl_faults_show http_faults_show \
  issues_and_revokes_while_running honours_faketime the_manual_names_every_fault_of_the_services
