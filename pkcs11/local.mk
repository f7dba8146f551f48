libcore_la_SOURCES += pkcs11/tokens.c pkcs11/tokens.h pkcs11/watch.c
libcore_la_SOURCES += pkcs11/session.c pkcs11/session.h
libcore_la_SOURCES += pkcs11/snapshot.c pkcs11/snapshot.h
libcore_la_SOURCES += pkcs11/registry.c pkcs11/registry.h
libcore_la_SOURCES += pkcs11/uri.c pkcs11/uri.h
libcore_la_SOURCES += pkcs11/pairing.c pkcs11/pairing.h
libcore_la_SOURCES += pkcs11/mechanism.c pkcs11/mechanism.h
libcore_la_SOURCES += pkcs11/codes.c pkcs11/codes.h
libcore_la_SOURCES += pkcs11/channel.c pkcs11/channel.h
libcore_la_SOURCES += pkcs11/message.c pkcs11/message.h

# The helper shares only the messages with the library, so little else meets a vendor's module.
# Flags of its own keep its message.o apart from libtool's.
pkglibexec_PROGRAMS += ddcard-token-helper
ddcard_token_helper_SOURCES = pkcs11/helper/helper.h pkcs11/helper/main.c pkcs11/helper/module.c \
	pkcs11/helper/objects.c pkcs11/helper/sign.c pkcs11/helper/libp11.c pkcs11/message.c
ddcard_token_helper_CFLAGS = $(AM_CFLAGS)
ddcard_token_helper_LDADD = $(GLIB_LIBS) $(P11_KIT_LIBS) $(LIBP11_LIBS) $(PKI_LIBS)
