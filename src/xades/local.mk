libcore_la_SOURCES += src/xades/xades.h
