AC_INIT([dotpitch], [1.0.0])
AC_CONFIG_SRCDIR([engine/dotpitch.h])
AC_CONFIG_AUX_DIR([build-aux])
AC_CONFIG_MACRO_DIRS([m4])
AM_INIT_AUTOMAKE([1.16 foreign subdir-objects tar-ustar -Wall])
AM_SILENT_RULES([yes])

AC_PROG_CC
: "${AR_FLAGS=cr}" "${ARFLAGS=cr}"
AC_SUBST([ARFLAGS])
AM_PROG_AR
AC_SYS_LARGEFILE
LT_INIT([disable-static])
PKG_PROG_PKG_CONFIG
PKG_INSTALLDIR

AC_ARG_ENABLE([werror], [AS_HELP_STRING([--enable-werror], [treat compiler warnings as errors])])
WARNINGS="-Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wformat=2 -Wvla -Wcast-qual -Wundef"
WARNINGS="$WARNINGS -Wstrict-prototypes -Wmissing-prototypes -Wwrite-strings"
AS_IF([test "$enable_werror" = yes], [WARNINGS="$WARNINGS -Werror"])
AC_SUBST([WARNINGS])

dnl CUPS 2.5 has only a .pc file, and Debian 12's CUPS only cups-config.
AS_IF([$PKG_CONFIG --exists cups], [
    CUPS_CFLAGS=`$PKG_CONFIG --cflags cups` CUPS_LIBS=`$PKG_CONFIG --libs cups`
    cups_serverbin=`$PKG_CONFIG --variable=cups_serverbin cups` cups_datadir=`$PKG_CONFIG --variable=cups_datadir cups`
], [
    AC_PATH_PROG([CUPS_CONFIG], [cups-config])
    AS_IF([test -z "$CUPS_CONFIG"], [AC_MSG_ERROR([libcups is missing: install libcups2-dev, or run ./dev setup])])
    CUPS_CFLAGS=`$CUPS_CONFIG --cflags` CUPS_LIBS=`$CUPS_CONFIG --image --libs`
    cups_serverbin=`$CUPS_CONFIG --serverbin` cups_datadir=`$CUPS_CONFIG --datadir`
])
AC_SUBST([CUPS_CFLAGS])
AC_SUBST([CUPS_LIBS])
AC_PATH_PROG([PPDC], [ppdc])
AS_IF([test -z "$PPDC"], [AC_MSG_ERROR([ppdc is missing: install cups-ppdc, or run ./dev setup])])
AC_PATH_PROG([GHOSTSCRIPT], [gs], [gs])

AC_ARG_WITH([cups-serverbin], [AS_HELP_STRING([--with-cups-serverbin=DIR], [CUPS' programs (default: where CUPS has them)])],
            [cups_serverbin=$withval])
AC_ARG_WITH([cups-datadir], [AS_HELP_STRING([--with-cups-datadir=DIR], [CUPS' data (default: where CUPS has them)])],
            [cups_datadir=$withval])
AC_SUBST([cups_serverbin])
AC_SUBST([cups_datadir])

PKG_CHECK_MODULES([FREETYPE], [freetype2])
PKG_CHECK_MODULES([PNG], [libpng])
PKG_CHECK_MODULES([DEFLATE], [libdeflate])
PKG_CHECK_MODULES([JPEG], [libjpeg])
PKG_CHECK_MODULES([ZLIB], [zlib])
PKG_CHECK_MODULES([TYPE], [fontconfig fribidi harfbuzz libunibreak])
PKG_CHECK_MODULES([DATA], [expat minizip yajl])
AC_CHECK_LIB([csv], [csv_parse], [DATA_LIBS="$DATA_LIBS -lcsv"],
             [AC_MSG_ERROR([libcsv is missing: install libcsv-dev, or run ./dev setup])])

dnl Like CUPS' directories, it does not follow the prefix, so that every build finds the same templates.
AC_ARG_WITH([template-dir], [AS_HELP_STRING([--with-template-dir=DIR], [templates (default: /var/lib/dotpitch/templates)])],
            [templatedir=$withval], [templatedir=/var/lib/dotpitch/templates])
AC_SUBST([templatedir])

dnl The first release could link libcups statically. Its flag is still accepted, and does nothing.
AC_ARG_ENABLE([static-cups], [AS_HELP_STRING([--disable-static-cups], [has no effect: libcups is always shared])])

dnl A shared MuPDF brings its own dependencies. Debian 12's is static, and its .pc file does not name them all.
AC_ARG_VAR([MUPDF_CFLAGS], [compiler flags for MuPDF])
AC_ARG_VAR([MUPDF_LIBS], [linker flags for MuPDF])
AC_MSG_CHECKING([how to link MuPDF])
m4_define([USES_MUPDF], [AC_LANG_PROGRAM([[#include <mupdf/pdf.h>]],
    [[pdf_update_page(0, pdf_load_page(0, pdf_open_document(0, 0), 0)); pdf_run_page(0, 0, 0, fz_identity, 0);]])])
saved_CFLAGS=$CFLAGS saved_LIBS=$LIBS mupdf_found=no
CFLAGS="$CFLAGS $MUPDF_CFLAGS"
static_mupdf="-lmupdf -lmupdf-third -lmujs -lgumbo -lharfbuzz -lopenjp2 -ljbig2dec -ljpeg -lz -lm -lfreetype"
for candidate in "$MUPDF_LIBS" "-lmupdf -lm" "$static_mupdf"; do
    LIBS="$candidate $saved_LIBS"
    AC_LINK_IFELSE([USES_MUPDF], [MUPDF_LIBS=$candidate mupdf_found=yes; break])
done
CFLAGS=$saved_CFLAGS LIBS=$saved_LIBS
AS_IF([test $mupdf_found = no], [AC_MSG_ERROR([MuPDF is missing: install libmupdf-dev, or run ./dev setup])])
AC_MSG_RESULT([$MUPDF_LIBS])

dnl The filters and the command need nothing of the server.
AC_ARG_WITH([server], [AS_HELP_STRING([--without-server], [leave out dotpitch serve (default: build it if PAPPL is there)])],
            [], [with_server=check])
AS_IF([test "$with_server" != no], [
    PKG_CHECK_MODULES([SERVER], [pappl >= 1.3 pappl < 2 libmicrohttpd >= 0.9.75], [with_server=yes], [
        AS_IF([test "$with_server" = yes], [AC_MSG_ERROR([the server needs libpappl-dev and libmicrohttpd-dev])])
        AC_MSG_WARN([libpappl-dev or libmicrohttpd-dev is missing, so dotpitch serve is left out])
        with_server=no
    ])
])
AM_CONDITIONAL([SERVER], [test "$with_server" = yes])

dnl Only `make check` needs these, and it fails without them.
PKG_CHECK_MODULES([CHECK], [check], [], [AC_MSG_WARN([Check is missing, so `make check' will fail])])

AC_CONFIG_FILES([Makefile engine/dotpitch.pc])
AC_OUTPUT
