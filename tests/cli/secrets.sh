#!/bin/bash
# Where a PIN, a password or a private key goes, and where it must not (docs/security.md).
# shellcheck source=tests/cli/common.sh
. "$DDC_TEST_SOURCE/tests/cli/common.sh"

# Unlike the practice CA's PIN, this cannot turn up by chance.
SECRET=Zq7-wombat-Xk4

begin() {
  make_ca "$PWD/ca" --algorithm ecdsa --store own
  sed -i "s/^pin=.*/pin=$SECRET/" ca/tokens/*/*
  openssl ec -in ca/keys/head.key -passin file:ca/pin -out key.pem
  echo "$SECRET" >ca/pin
  echo 'A contract' >contract.txt
  mkdir tmp
  export TMPDIR=$PWD/tmp G_MESSAGES_DEBUG=all
}

escaped() { od -An -v -tx1 | tr -d '\n' | sed 's/ /\\x/g'; }

# Records in "trace" every program started, with its arguments and environment, and all that is
# written anywhere. Only root may read the memory of a process that has forbidden dumps.
traced() {
  need_program strace
  [ "$(id -u)" = 0 ] || skip 'only root can trace a process that holds a PIN'
  strace -o /dev/null true || skip 'processes cannot be traced here'
  ASAN_OPTIONS=detect_leaks=0 run serve strace -f -v -y -xx -s 1000000 -o trace \
    -e trace=execve,execveat,write,writev,pwrite64,pwritev,sendto,sendmsg "$@"
}

# The traced calls that carry the bytes on standard input, leaving out the practice token's own file.
calls_with() {
  local bytes
  bytes=$(escaped)
  grep -F -- "$bytes" trace | grep -vF -- "$(printf %s "$PWD/ca/tokens/" | escaped)" || true
}

a_pin_goes_to_the_helpers_socket_and_nowhere_else() {
  begin
  traced ddcard sign contract.txt --yes --pin-file ca/pin
  expect_status 0
  grep 'execve(' trace | grep -qF "$(printf ddcard-token-helper | escaped)"
  printf %s "$SECRET" | calls_with >calls
  expect_equal "$(wc -l <calls)" 1
  grep -qF "<$(printf socket: | escaped)" calls
}

a_password_and_a_private_key_never_leave_the_process() {
  begin
  openssl pkcs12 -export -in ca/keys/head.pem -inkey key.pem -passout file:ca/pin -out a.p12
  traced ddcard sign contract.txt --yes --key a.p12 --pin-file ca/pin
  expect_status 0
  # The search works: it finds the document on its way into the card.
  [ -n "$(calls_with <contract.txt)" ]
  expect_equal "$(printf %s "$SECRET" | calls_with)" ''
  # In an ECPrivateKey the secret number starts at byte 8.
  openssl ec -in key.pem -outform DER -out key.der
  expect_equal "$(head -c 39 key.der | tail -c 32 | calls_with)" ''
}

no_message_repeats_a_pin() {
  begin
  echo "$SECRET-mistyped" >wrong
  run serve ddcard sign contract.txt --yes --pin-file wrong
  expect_status 77
  expect_no_output "$SECRET"
  run serve ddcard sign contract.txt --yes --json --key ca/keys/head.p12 --pin-file wrong
  expect_status 77
  expect_no_output "$SECRET"
  run serve ddcard sign contract.txt --yes --key "pkcs11:object=person?pin-value=$SECRET"
  [ "$status" != 0 ]
  expect_no_output "$SECRET"
  expect_equal "$(grep -rlF "$SECRET" "$HOME" tmp ca/cache ca/trust || true)" ''
}

need_core_files() {
  ! ldd "$DDC_TEST_BUILD/ddcard" | grep -q libasan || skip 'AddressSanitizer forbids dumps by itself'
  ulimit -c unlimited || skip 'core files are forbidden here'
  sh -c 'kill -ABRT $$' || true
  compgen -G 'core*' >/dev/null || skip 'this system does not leave core files in the folder'
  rm core*
}

# abort_while_signing COMMAND...: once the token has the PIN and is at work.
abort_while_signing() {
  # shellcheck disable=SC2016 # the inner shell expands them
  FAULTS=token-hang-while-signing serve sh -c 'echo $$ >pid && exec "$@"' - "$@" &
  until [ "$(token_count signatures)" = 1 ]; do
    kill -0 $! || fail 'it ended before signing'
    sleep 0.05
  done
  kill -ABRT "$(cat pid)"
  status=0
  wait $! || status=$?
  expect_equal "$status" 134
}

neither_the_program_nor_its_helper_dumps_core() {
  need_core_files
  begin
  abort_while_signing ddcard sign contract.txt --yes --pin-file ca/pin
  FAULTS=token-crash-while-signing run sign contract.txt
  expect_status 77
  expect_no_file 'core*'
}

# Whether dumps are piped is the system's setting, so this looks at what the kernel would obey. It
# looks before any PIN is asked for, since a key file need not have a password.
no_dump_is_piped_to_a_crash_collector() {
  ! ldd "$DDC_TEST_BUILD/ddcard" | grep -q libasan || skip 'AddressSanitizer sets the limit itself'
  [ "$(ulimit -H -c)" != 0 ] || skip 'core files are forbidden here'
  mkfifo pipe
  ddcard verify missing.pdf --config pipe &
  exec 3>pipe
  expect_equal "$(awk '/^Max core/ { print $5, $6 }' /proc/$!/limits)" '1 1'
  expect_equal "$(cat /proc/$!/coredump_filter)" 00000000
  exec 3>&-
  wait $! || true
}

# A library does not forbid its host to dump core unasked.
the_core_of_a_program_that_uses_the_library_holds_no_pin() {
  need_core_files
  begin
  abort_while_signing "$DDC_TEST_BUILD/examples/sign-and-verify" contract.txt ca/pin
  grep -qF 'A contract' core*
  ! grep -qF "$SECRET" core* || fail 'the PIN is in the core file'
}

run_tests a_pin_goes_to_the_helpers_socket_and_nowhere_else \
  a_password_and_a_private_key_never_leave_the_process no_message_repeats_a_pin \
  neither_the_program_nor_its_helper_dumps_core no_dump_is_piped_to_a_crash_collector \
  the_core_of_a_program_that_uses_the_library_holds_no_pin
