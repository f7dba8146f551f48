# The public interface (src/ddcard.h) and the flows that implement it.
noinst_LTLIBRARIES += libflows.la
libflows_la_LIBADD = libcore.la
libflows_la_SOURCES = src/card/assembly.c src/card/authorities.c src/card/settings.c
libflows_la_SOURCES += src/card/context.c src/card/context.h src/card/judge.c src/card/judge.h
libflows_la_SOURCES += src/card/work.c src/card/work-options.c src/card/work.h
libflows_la_SOURCES += src/card/document.c src/card/document.h src/card/places.c src/card/places.h
libflows_la_SOURCES += src/card/key.c src/card/key-list.c src/card/key-status.c src/card/key.h
libflows_la_SOURCES += src/card/signing.c src/card/signing.h src/card/kept.c src/card/kept.h
libflows_la_SOURCES += src/card/draft.c src/card/draft.h src/card/dumps.c
libflows_la_SOURCES += src/card/doctor.c src/card/doctor-services.c src/card/doctor-tokens.c \
	src/card/doctor.h
libflows_la_SOURCES += src/card/format.c src/card/format.h src/card/disguise.c src/card/disguise.h
libflows_la_SOURCES += src/card/format-card.c src/card/format-cades.c src/card/format-timestamp.c
libflows_la_SOURCES += src/card/format-xades.c src/card/format-xades-sign.c src/card/format-xades.h \
	src/card/neighbours.c src/card/neighbours.h
libflows_la_SOURCES += src/card/format-pades.c src/card/seal.c src/card/seal.h

lib_LTLIBRARIES += libddcard.la
libddcard_la_SOURCES =
libddcard_la_LIBADD = libflows.la
libddcard_la_LDFLAGS = $(AM_LDFLAGS) -version-info 0:0:0 -Wl,--version-script=$(srcdir)/src/ddcard.map
EXTRA_libddcard_la_DEPENDENCIES = src/ddcard.map
pkginclude_HEADERS = src/ddcard.h src/ddcard-assembly.h src/ddcard-context.h src/ddcard-doctor.h \
	src/ddcard-document.h src/ddcard-key.h src/ddcard-options.h src/ddcard-outcome.h \
	src/ddcard-report.h src/ddcard-settings.h src/ddcard-sign.h src/ddcard-trust.h \
	src/ddcard-types.h src/ddcard-verify.h

pkgconfigdir = $(libdir)/pkgconfig
pkgconfig_DATA = ddcard.pc
ddcard.pc: src/ddcard.pc.in Makefile
	$(AM_V_GEN)sed -e 's|[@]includedir@|$(includedir)|' -e 's|[@]libdir@|$(libdir)|' \
		-e 's|[@]VERSION@|$(VERSION)|' $< >$@
CLEANFILES += ddcard.pc
EXTRA_DIST += src/ddcard.map src/ddcard.pc.in

check_PROGRAMS += examples/sign-and-verify
examples_sign_and_verify_LDADD = libddcard.la $(GLIB_LIBS)
examples_sign_and_verify_LDFLAGS = $(AM_LDFLAGS) -no-install
