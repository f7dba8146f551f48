#!/bin/bash
# Every message of the source has a Russian and a Kazakh translation.
# shellcheck source=tests/support/tap.sh
. "$DDC_TEST_SOURCE/tests/support/tap.sh"

untranslated() { "$DDC_TEST_SOURCE/scripts/untranslated" "$@"; }

expect_complete() {
  untranslated "$1" >gaps
  [ ! -s gaps ] || fail "po/$1 lacks: $(cat gaps)"
  # Beyond gaps: a wrong count of plural forms, a doubtful entry, a form left empty.
  msgcat --use-first --no-wrap -o all.po "$DDC_TEST_SOURCE/po/$1"/*.po
  msgfmt --check -o all.mo all.po
  ! grep -A1 '^#,.* fuzzy' all.po || fail 'these are marked as doubtful, and so not used'
  ! grep -B3 '^msgstr\[.\] ""$' all.po || fail 'these lack a plural form'
}

russian_is_complete() { expect_complete ru; }
kazakh_is_complete() { expect_complete kk; }

a_new_message_is_noticed() {
  echo 'f (_ ("Nobody has translated this."), _ ("Nothing was signed."));' >new.c
  expect_equal "$(untranslated kk "$PWD/new.c" | grep ^msgid)" 'msgid "Nobody has translated this."'
}

run_tests russian_is_complete kazakh_is_complete a_new_message_is_noticed
