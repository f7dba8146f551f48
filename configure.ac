AC_PREREQ([2.69])
AC_INIT([ddcard], [0.1.0])
AC_CONFIG_SRCDIR([src/base/error.h])
AC_CONFIG_AUX_DIR([build-aux])
AC_CONFIG_MACRO_DIRS([m4])
AC_CONFIG_HEADERS([config.h])
AC_REQUIRE_AUX_FILE([tap-driver.sh])
AM_INIT_AUTOMAKE([1.16 foreign subdir-objects tar-pax -Wall -Wno-portability])
AM_SILENT_RULES([yes])

AC_USE_SYSTEM_EXTENSIONS
AC_SYS_LARGEFILE
AC_PROG_CC
AC_PROG_AWK
AM_PROG_AR
LT_INIT([disable-static])

AC_PATH_PROG([MSGFMT], [msgfmt])
AC_PATH_PROG([MSGCAT], [msgcat])
AS_IF([test -z "$MSGFMT" || test -z "$MSGCAT"], [AC_MSG_ERROR([GNU gettext is required])])

PKG_CHECK_MODULES([GLIB], [gio-unix-2.0 >= 2.74])
PKG_CHECK_MODULES([PKI], [libcrypto >= 3.0 hogweed >= 3.8 nettle gmp libcurl jansson])
PKG_CHECK_MODULES([P11_KIT], [p11-kit-1])
PKG_CHECK_VAR([P11_MODULE_CONFIGS], [p11-kit-1], [p11_module_configs])
PKG_CHECK_VAR([P11_MODULE_PATH], [p11-kit-1], [p11_module_path])
AC_DEFINE_UNQUOTED([DDC_P11_MODULE_CONFIGS], ["$P11_MODULE_CONFIGS"], [Where packages register modules.])
AC_DEFINE_UNQUOTED([DDC_P11_MODULE_PATH], ["$P11_MODULE_PATH"], [Where relative module names start.])
PKG_CHECK_MODULES([LIBP11], [libp11])
PKG_CHECK_MODULES([PAGES], [cairo cairo-ft harfbuzz freetype2 fontconfig libunibreak fribidi libqrencode])
PKG_CHECK_MODULES([XML], [libxml-2.0 >= 2.9.11])
PKG_CHECK_MODULES([DOCUMENTS], [libqpdf >= 11.3 libzip libmagic uchardet zlib libjpeg])
PKG_CHECK_EXISTS([libtiff-4 >= 4.5], [], [AC_MSG_ERROR([libtiff 4.5 or later is required])])
PKG_CHECK_MODULES([MICROHTTPD], [libmicrohttpd])
PKG_CHECK_MODULES([ZBAR], [zbar])

AC_ARG_ENABLE([gui], [AS_HELP_STRING([--disable-gui], [leave out the desktop program])])
AS_IF([test "$enable_gui" != no],
  [PKG_CHECK_MODULES([GUI], [gtk4 >= 4.8 libadwaita-1 >= 1.2 poppler-glib],
    [PKG_CHECK_VAR([GLIB_COMPILE_RESOURCES], [gio-2.0], [glib_compile_resources])],
    [AS_IF([test "$enable_gui" = yes], [AC_MSG_ERROR([$GUI_PKG_ERRORS])])
     AC_MSG_WARN([GTK 4, libadwaita or poppler-glib is missing: ddcard-gui is left out])
     enable_gui=no])])
AM_CONDITIONAL([ENABLE_GUI], [test "$enable_gui" != no])

AC_ARG_ENABLE([sanitizers],
  [AS_HELP_STRING([--enable-sanitizers], [build with AddressSanitizer and UBSan])])
AS_IF([test "$enable_sanitizers" = yes],
  [SANITIZER_FLAGS="-fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer"])
AC_SUBST([SANITIZER_FLAGS])

AC_DEFINE([GLIB_VERSION_MIN_REQUIRED], [GLIB_VERSION_2_74], [Oldest supported GLib.])
AC_DEFINE([GLIB_VERSION_MAX_ALLOWED], [GLIB_VERSION_2_74], [Newest GLib interface in use.])
AC_DEFINE([OPENSSL_API_COMPAT], [30000], [OpenSSL interface level.])
AC_DEFINE([OPENSSL_NO_DEPRECATED], [1], [Hide OpenSSL's deprecated calls.])

dnl Programs that find this file beside them run from the build tree (src/base/resource.h).
AC_CONFIG_COMMANDS([source-dir], [echo "$ac_abs_top_srcdir" > ddcard-source-dir])
AC_CONFIG_FILES([Makefile])
AC_OUTPUT
