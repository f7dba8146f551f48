noinst_LTLIBRARIES += libpracticetoken.la
libpracticetoken_la_SOURCES = src/testca/token/faults.c src/testca/token/faults.h \
	src/testca/token/store.c src/testca/token/store.h \
	src/testca/token/attributes.c src/testca/token/attributes.h

libtestca_la_SOURCES += src/testca/token/provision.c src/testca/token/provision.h
libtestca_la_LIBADD += libpracticetoken.la

# GLib cannot be unloaded, hence "nodelete".
pkglib_LTLIBRARIES += ddcard-practice-token.la
ddcard_practice_token_la_SOURCES = src/testca/token/module.c src/testca/token/module.h \
	src/testca/token/module-login.c src/testca/token/module-objects.c \
	src/testca/token/module-sign.c
# As libcore.la, libtool would link all of the archive, and with it Cairo, qpdf and libcurl.
ddcard_practice_token_la_LIBADD = libpracticetoken.la -L$(abs_builddir)/.libs -l:libcore.a \
	$(GLIB_LIBS) $(PKI_LIBS)
EXTRA_ddcard_practice_token_la_DEPENDENCIES = libcore.la
ddcard_practice_token_la_LDFLAGS = $(AM_LDFLAGS) -module -avoid-version -Wl,-z,nodelete \
	-export-symbols-regex '^C_GetFunctionList$$'

pkglibexec_PROGRAMS += ddcard-softhsm-import
ddcard_softhsm_import_SOURCES = src/testca/token/softhsm-import.c
ddcard_softhsm_import_LDADD = libpracticetoken.la libcore.la

# What a test that uses a token needs at run time.
.PHONY: token-programs
token-programs: ddcard-token-helper$(EXEEXT) ddcard-softhsm-import$(EXEEXT) ddcard-practice-token.la
