ACLOCAL_AMFLAGS = -I m4
AM_CPPFLAGS = -D_GNU_SOURCE -I$(srcdir)/engine -iquote $(srcdir)/filter -iquote $(srcdir)/tests \
	$(CUPS_CFLAGS) $(MUPDF_CFLAGS) $(FREETYPE_CFLAGS) $(PNG_CFLAGS) $(DEFLATE_CFLAGS) \
	-DPPD_DIRECTORY='"$(ppddir)"' -DGHOSTSCRIPT='"$(GHOSTSCRIPT)"'
AM_CFLAGS = -std=c11 $(WARNINGS)
AM_LDFLAGS = -Wl,--as-needed

filterdir = $(cups_serverbin)/filter
mimedir = $(cups_datadir)/mime
ppddir = $(cups_datadir)/model/dotpitch

# The programs link the engine statically, so that they run from the build directory.
noinst_LTLIBRARIES = libengine.la
libengine_la_SOURCES =
lib_LTLIBRARIES = libdotpitch.la
libdotpitch_la_SOURCES =
libdotpitch_la_LIBADD = libengine.la
libdotpitch_la_LDFLAGS = -version-info 1:0:0 -export-symbols-regex '^dotpitch_' -no-undefined
include_HEADERS = engine/dotpitch.h
pkgconfig_DATA = engine/dotpitch.pc

noinst_LIBRARIES = libfilter.a
libfilter_a_SOURCES =

# rastertodotpitch takes PRINTER_LIBS alone: it must not link MuPDF.
PRINTER_LIBS = libfilter.a $(CUPS_LIBS) $(PNG_LIBS) $(DEFLATE_LIBS) -lm
JOB_LIBS = libfilter.a libengine.la $(MUPDF_LIBS) $(FREETYPE_LIBS) $(CUPS_LIBS) $(PNG_LIBS) $(DEFLATE_LIBS) -lm

bin_PROGRAMS =
filter_PROGRAMS =
check_PROGRAMS =
check_LIBRARIES =
EXTRA_PROGRAMS =
TESTS = $(check_PROGRAMS)
BUILT_SOURCES =
CLEANFILES =
EXTRA_DIST = LICENSE README.md dev doc

include $(srcdir)/am/core.am
include $(srcdir)/am/aztec-jab.am
include $(srcdir)/am/datamatrix-qr.am
include $(srcdir)/am/everyday.am
include $(srcdir)/am/typesetting.am
include $(srcdir)/am/readers.am
include $(srcdir)/am/snap.am
include $(srcdir)/am/printers.am
include $(srcdir)/am/system.am
