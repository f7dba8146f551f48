ACLOCAL_AMFLAGS = -I m4

# Dependencies are system headers, so that the strict warnings judge our code alone.
dependency_cflags = $(GLIB_CFLAGS) $(PKI_CFLAGS) $(P11_KIT_CFLAGS) $(LIBP11_CFLAGS) \
	$(PAGES_CFLAGS) $(DOCUMENTS_CFLAGS) $(XML_CFLAGS) $(MICROHTTPD_CFLAGS)
AM_CPPFLAGS = -include config.h -I$(top_srcdir)/src -I$(top_srcdir) \
	$(patsubst -I%,-isystem %,$(sort $(dependency_cflags))) \
	-DDDC_DATADIR='"$(pkgdatadir)"' -DDDC_LIBEXECDIR='"$(pkglibexecdir)"' \
	-DDDC_MODULEDIR='"$(pkglibdir)"' \
	-DDDC_SYSCONFDIR='"$(sysconfdir)"'

# "make WERROR=-Werror" turns these into errors.
warnings = -Wall -Wextra -Wconversion -Wshadow -Wcast-qual -Wwrite-strings -Wformat=2 -Wvla \
	-Wstrict-prototypes -Wmissing-prototypes -Wold-style-definition -Wpointer-arith -Wundef \
	-Wno-missing-field-initializers
AM_CFLAGS = -std=gnu17 $(warnings) $(WERROR) -fstack-protector-strong $(SANITIZER_FLAGS)
AM_LDFLAGS = -Wl,--as-needed $(SANITIZER_FLAGS)

# Everything below the public interface. Each folder's fragment adds its files.
noinst_LTLIBRARIES = libcore.la
libcore_la_SOURCES =
# The dynamic linker searches in this order, so the libraries with the most symbols come first.
libcore_la_LIBADD = $(DOCUMENTS_LIBS) $(PKI_LIBS) $(GLIB_LIBS) $(XML_LIBS) $(P11_KIT_LIBS)
libcore_la_LIBADD += $(PAGES_LIBS) -lm

bin_PROGRAMS =
pkglibexec_PROGRAMS =
lib_LTLIBRARIES =
pkglib_LTLIBRARIES =
check_LTLIBRARIES =
check_PROGRAMS =
dist_man_MANS =
CLEANFILES =
DISTCLEANFILES = ddcard-source-dir
EXTRA_DIST = .ci .clang-format .clang-tidy README.md bootstrap debian docs scripts

include src/base/local.mk
include src/crypto/local.mk
include src/pki/local.mk
include src/validate/local.mk
include src/cades/local.mk
include src/xades/local.mk
include src/pades/local.mk
include src/pdf/local.mk
include pkcs11/local.mk
include fonts/local.mk
include layout/local.mk
include src/card/local.mk
include src/card/flows.mk
include src/cli/local.mk
include src/gui/local.mk
include src/testca/local.mk
include data/local.mk
include man/local.mk
include po/local.mk
include tests/local.mk
include tests/bench/local.mk

# For clang-tidy, which is run from the build folder.
.PHONY: print-lint-flags
print-lint-flags:
	$(info -std=gnu17 $(DEFS) -I. $(AM_CPPFLAGS) $(GUI_CPPFLAGS))
	@:
