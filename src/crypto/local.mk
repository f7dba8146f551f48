libcore_la_SOURCES += src/crypto/der.c src/crypto/der.h
libcore_la_SOURCES += src/crypto/der-writer.c src/crypto/der-writer.h
libcore_la_SOURCES += src/crypto/openssl.h
