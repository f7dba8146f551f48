libcore_la_SOURCES += src/card/open.c src/card/open.h
libcore_la_SOURCES += src/card/screen.c src/card/screen.h src/card/screen-clamd.c src/card/screen-name.c
libcore_la_SOURCES += src/card/zip-names.c src/card/zip-names.h
libcore_la_SOURCES += src/card/convert-image.c src/card/convert-image.h src/card/convert-formats.h
libcore_la_SOURCES += src/card/convert-jpeg.c src/card/convert-png.c src/card/convert-tiff.c
libcore_la_SOURCES += src/card/convert.c src/card/convert.h
libcore_la_SOURCES += src/card/convert-sandbox.c src/card/convert-sandbox.h
libcore_la_SOURCES += src/card/convert-text.c src/card/convert-text.h
libcore_la_SOURCES += src/card/convert-type.c src/card/convert-type.h
libcore_la_SOURCES += src/card/visualize.c src/card/visualize.h
libcore_la_SOURCES += src/card/visualize-marks.c src/card/visualize-marks.h

libcore_la_SOURCES += \
	src/card/assemble.c src/card/assemble.h \
	src/card/describe.c src/card/describe.h src/card/describe-signature.c \
	src/card/logo.c src/card/logo.h \
	src/card/options.c src/card/options.h \
	src/card/qr.c src/card/qr.h \
	src/card/recover.c src/card/recover.h \
	src/card/scan.c src/card/scan.h \
	src/card/wording.c src/card/wording.h

pkglibexec_PROGRAMS += ddcard-scanner
ddcard_scanner_SOURCES = \
	src/card/scanner/gray.c src/card/scanner/gray.h \
	src/card/scanner/locate.c src/card/scanner/locate.h \
	src/card/scanner/main.c
ddcard_scanner_LDADD = $(GLIB_LIBS) $(ZBAR_LIBS) -lm
