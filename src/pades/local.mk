libcore_la_SOURCES += src/pades/pades.h src/pades/read.c src/pades/sign.c src/pades/extend.c
libcore_la_SOURCES += src/pades/changes.c src/pades/changes.h src/pades/compare.c src/pades/compare.h
libcore_la_SOURCES += src/pades/dss.c src/pades/dss.h src/pades/embedded.c src/pades/embedded.h
libcore_la_SOURCES += src/pades/envelope.c src/pades/envelope.h src/pades/field.c src/pades/field.h
libcore_la_SOURCES += src/pades/form.c src/pades/form.h src/pades/history.c src/pades/history.h
libcore_la_SOURCES += src/pades/later.c src/pades/later.h src/pades/mark.c src/pades/mark.h
libcore_la_SOURCES += src/pades/overlap.c src/pades/overlap.h
