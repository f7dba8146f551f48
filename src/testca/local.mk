# The practice CA as a library, shared by ddcard-testca and the tests.
noinst_LTLIBRARIES += libtestca.la
libtestca_la_SOURCES =
libtestca_la_LIBADD = $(MICROHTTPD_LIBS)
include src/testca/token/local.mk
