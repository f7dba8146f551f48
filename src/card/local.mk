libcore_la_SOURCES += src/card/open.c src/card/open.h
libcore_la_SOURCES += src/card/screen.c src/card/screen.h src/card/screen-clamd.c src/card/screen-name.c
libcore_la_SOURCES += src/card/zip-names.c src/card/zip-names.h
libcore_la_SOURCES += src/card/convert-image.c src/card/convert-image.h src/card/convert-formats.h
libcore_la_SOURCES += src/card/convert-jpeg.c src/card/convert-png.c src/card/convert-tiff.c
