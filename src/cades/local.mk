libcore_la_SOURCES += src/cades/cades.h src/cades/attributes.c src/cades/attributes.h \
	src/cades/reading.h src/cades/read.c src/cades/stamps.c src/cades/archive.c \
	src/cades/profiles.c src/cades/references.c src/cades/references.h src/cades/files.c \
	src/cades/edit.c src/cades/edit.h src/cades/values.c src/cades/values.h \
	src/cades/claims.c src/cades/claims.h src/cades/sign.c src/cades/signers.c src/cades/extend.c
libcore_la_SOURCES += src/cades/profile-ua.c src/cades/profile-ua.h src/cades/profile-ua-references.c
