# The practice CA as a library, shared by ddcard-testca and the tests.
noinst_LTLIBRARIES += libtestca.la
libtestca_la_SOURCES =
libtestca_la_LIBADD = $(MICROHTTPD_LIBS)
libtestca_la_SOURCES += src/testca/testca.h src/testca/party.c src/testca/certificate.c \
	src/testca/stamp.c src/testca/ocsp.c src/testca/crl.c src/testca/encode.c src/testca/encode.h
libtestca_la_SOURCES += src/testca/folder.c src/testca/folder.h src/testca/ledger.c \
	src/testca/users.c src/testca/users.h src/testca/run-config.c src/testca/run-config.h
libtestca_la_SOURCES += src/testca/faults.c src/testca/faults.h src/testca/desk.c src/testca/desk.h \
	src/testca/desk-tsa.c src/testca/desk-ocsp.c src/testca/server.c src/testca/server.h

bin_PROGRAMS += ddcard-testca
ddcard_testca_SOURCES = src/testca/program/main.c src/testca/program/command.c \
	src/testca/program/command.h src/testca/program/init.c src/testca/program/run.c \
	src/testca/program/issue.c src/testca/program/revoke.c
ddcard_testca_LDADD = libtestca.la libcore.la
dist_man_MANS += man/ddcard-testca.1
EXTRA_ddcard_testca_DEPENDENCIES = ddcard-softhsm-import$(EXEEXT) ddcard-practice-token.la

include src/testca/token/local.mk
