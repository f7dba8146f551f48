# A C test is one line here: "unit_tests += tests/AREA/NAME" builds tests/AREA/NAME.c.
# A shell test is "script_tests += tests/AREA/NAME.sh". Both speak TAP.
unit_tests =
script_tests =
check_PROGRAMS += $(unit_tests)
TESTS = $(unit_tests) $(script_tests)
EXTRA_DIST += $(script_tests) tests/support/tap.sh tests/support/leaks.supp

# One shared library holds the internals and the fixtures, which keeps linking quick.
check_LTLIBRARIES += tests/libsupport.la
tests_libsupport_la_SOURCES = tests/support/support.c tests/support/support.h
tests_libsupport_la_SOURCES += tests/support/fixture.c tests/support/fixture.h
tests_libsupport_la_LIBADD = libflows.la libtestca.la
tests_libsupport_la_LDFLAGS = $(AM_LDFLAGS) -rpath $(abs_builddir)/tests -avoid-version
LDADD = tests/libsupport.la $(libcore_la_LIBADD) $(MICROHTTPD_LIBS)

TEST_EXTENSIONS = .sh
LOG_DRIVER = env AM_TAP_AWK='$(AWK)' $(SHELL) $(top_srcdir)/build-aux/tap-driver.sh
SH_LOG_DRIVER = $(LOG_DRIVER)
SH_LOG_COMPILER = bash
# A sanitizer's usual exit status, 1, would pass for the verdict FAILED.
AM_TESTS_ENVIRONMENT = \
	export DDC_TEST_BUILD='$(abs_builddir)' DDC_TEST_SOURCE='$(abs_srcdir)'; \
	export LSAN_OPTIONS='suppressions=$(abs_srcdir)/tests/support/leaks.supp:print_suppressions=0'; \
	export ASAN_OPTIONS=exitcode=99 UBSAN_OPTIONS=exitcode=99; \
	export G_SLICE=always-malloc;

include tests/fuzz/local.mk
include tests/install/local.mk

unit_tests += tests/base/basics
script_tests += tests/po/complete.sh
unit_tests += tests/testca/library
script_tests += tests/testca/program.sh
unit_tests += tests/crypto/signing
EXTRA_DIST += tests/pki/parties.h
unit_tests += tests/pki/network
tests_pki_network_SOURCES = tests/pki/network.c tests/pki/server.c tests/pki/server.h
tests_pki_foreign_SOURCES = tests/pki/foreign.c tests/pki/server.c tests/pki/server.h
unit_tests += tests/pki/statements tests/pki/trust
tests_pki_order580_SOURCES = tests/pki/order580.c tests/pki/server.c tests/pki/server.h
unit_tests += tests/pki/clients tests/pki/corpus tests/pki/foreign tests/pki/order580
unit_tests += tests/pkcs11/tokens
tests_pkcs11_tokens_SOURCES = tests/pkcs11/rig.c tests/pkcs11/rig.h tests/pkcs11/listing.c \
	tests/pkcs11/login.c tests/pkcs11/messages.c tests/pkcs11/signing.c
unit_tests += tests/crypto/vectors
unit_tests += tests/crypto/verifying
unit_tests += tests/crypto/key-files
unit_tests += tests/crypto/corpus
EXTRA_DIST += tests/crypto/helpers.h
unit_tests += tests/card/pages tests/card/recovery
tests_libsupport_la_SOURCES += tests/support/sample-card.c tests/support/sample-card.h
tests_libsupport_la_SOURCES += tests/support/pdf.c tests/support/pdf.h
unit_tests += tests/pdf/pages tests/card/open tests/card/screen tests/card/visualize
script_tests += tests/card/documents.sh tests/card/limits.sh
EXTRA_DIST += tests/card/capped.py tests/card/make-documents.py tests/card/oversized.py
EXTRA_DIST += tests/card/inspect-layout.py tests/card/mixed-pages.py tests/card/spoil-page.py
unit_tests += tests/cades/ukraine
tests_cades_ukraine_SOURCES = tests/cades/ukraine.c tests/cades/ukraine-sample.c \
	tests/cades/ukraine-sample.h
script_tests += tests/crypto/national.sh
EXTRA_DIST += tests/crypto/BouncyCastle.java tests/crypto/flip-signature
unit_tests += tests/xades/xades
tests_xades_xades_SOURCES = tests/xades/rig.c tests/xades/rig.h tests/xades/corpus.c \
	tests/xades/coverage.c tests/xades/levels.c tests/xades/parsing.c tests/xades/properties.c \
	tests/xades/signing.c tests/xades/transforms.c
script_tests += tests/xades/commands.sh
include tests/cli/local.mk
include tests/gui/local.mk
unit_tests += tests/validate/rules
tests_validate_rules_SOURCES = tests/validate/scene.c tests/validate/scene.h tests/validate/card.c \
	tests/validate/statuses.c tests/validate/policies.c tests/validate/archive.c \
	tests/validate/proofs.c
unit_tests += tests/cades/corpus tests/cades/writing
script_tests += tests/pades/signing.sh tests/pades/revisions.sh tests/pades/corpus.sh tests/pades/seal.sh
EXTRA_DIST += tests/pades/common.sh tests/pades/pdfs.py tests/pades/revisions.py
