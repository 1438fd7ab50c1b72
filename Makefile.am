ACLOCAL_AMFLAGS = -I m4
AM_CPPFLAGS = -D_GNU_SOURCE -I$(srcdir)/engine -iquote $(srcdir)/filter -iquote $(srcdir)/tests \
	$(CUPS_CFLAGS) $(MUPDF_CFLAGS) $(FREETYPE_CFLAGS) $(PNG_CFLAGS) $(DEFLATE_CFLAGS) $(TYPE_CFLAGS) $(DATA_CFLAGS) \
	-DPPD_DIRECTORY='"$(ppddir)"' -DGHOSTSCRIPT='"$(GHOSTSCRIPT)"' -DTEMPLATE_DIRECTORY='"$(templatedir)"'
AM_CFLAGS = -std=c11 $(WARNINGS)
AM_LDFLAGS = -Wl,--as-needed

filterdir = $(cups_serverbin)/filter
mimedir = $(cups_datadir)/mime
ppddir = $(cups_datadir)/model/dotpitch

EXTRA_DIST = LICENSE README.md dev doc debian
CLEANFILES = $(EXTRA_PROGRAMS)

# ---- The filters and the command ----

noinst_LIBRARIES = libfilter.a
libfilter_a_SOURCES = \
	filter/base/buffer.c filter/base/buffer.h filter/base/calendar.c filter/base/calendar.h filter/base/cancel.c \
	filter/base/cancel.h filter/base/canvas.c filter/base/canvas.h filter/base/child.c filter/base/child.h \
	filter/base/contrast.c filter/base/contrast.h filter/base/decimal.c filter/base/decimal.h \
	filter/base/fault.c filter/base/fault.h filter/base/geometry.c filter/base/geometry.h filter/base/io.c \
	filter/base/io.h filter/base/job_limits.h filter/base/json.c filter/base/json.h filter/base/length.c \
	filter/base/length.h filter/base/png_write.c filter/base/png_write.h filter/base/raster_space.c \
	filter/base/raster_space.h filter/base/report.c filter/base/report.h filter/base/scratch.c \
	filter/base/scratch.h filter/base/settings.h filter/base/stamp.c filter/base/stamp.h filter/base/utf8.c \
	filter/base/utf8.h \
	filter/cli/attach.c filter/cli/check.c filter/cli/command.c filter/cli/commands.h filter/cli/encode.c \
	filter/cli/messages.c filter/cli/model_match.c filter/cli/model_match.h filter/cli/models.c \
	filter/cli/models.h filter/cli/output.c filter/cli/output.h filter/cli/print.c filter/cli/progress.c \
	filter/cli/progress.h filter/cli/render.c filter/cli/request.c filter/cli/request.h filter/cli/setup.c \
	filter/cli/template.c filter/cli/test_label.h filter/cli/types.c \
	filter/cups/attachment.c filter/cups/attachment.h filter/cups/destination.c filter/cups/destination.h \
	filter/cups/devices.c filter/cups/devices.h filter/cups/dialogs.c filter/cups/dialogs.h \
	filter/cups/ipp_request.c filter/cups/ipp_request.h filter/cups/jobs.c filter/cups/jobs.h \
	filter/cups/jobtodotpitch.c filter/cups/jobtodotpitch.h filter/cups/label_stream.c \
	filter/cups/label_stream.h filter/cups/media.c filter/cups/media.h filter/cups/options.c \
	filter/cups/options.h filter/cups/page_size.c filter/cups/page_size.h filter/cups/ppd_defaults.c \
	filter/cups/ppd_defaults.h filter/cups/ppd_text.c filter/cups/ppd_text.h filter/cups/printer_setup.c \
	filter/cups/printer_setup.h filter/cups/printing.c filter/cups/printing.h filter/cups/queue.c \
	filter/cups/queue.h filter/cups/raster_write.c filter/cups/raster_write.h filter/cups/ready_made.h \
	filter/cups/scheduler.c filter/cups/scheduler.h filter/cups/settings_read.c filter/cups/settings_read.h \
	filter/directive/barcode.c filter/directive/barcode.h filter/directive/binary.c \
	filter/directive/characters.c filter/directive/charset.c filter/directive/charset.h \
	filter/directive/data_kind.c filter/directive/directive.c filter/directive/directive.h \
	filter/directive/elements.c filter/directive/field.c filter/directive/field.h filter/directive/fill.c \
	filter/directive/find.c filter/directive/grammar.h filter/directive/header.c filter/directive/message.c \
	filter/directive/spelling.c \
	filter/element/element.c filter/element/element.h filter/element/image.c filter/element/kinds.h \
	filter/element/text.c \
	filter/find/aztec.c filter/find/datamatrix.c filter/find/find.c filter/find/find.h filter/find/found.c \
	filter/find/found.h filter/find/grid.c filter/find/grid.h filter/find/grid_axis.c filter/find/grid_axis.h \
	filter/find/linear.c filter/find/pdf417.c filter/find/qr.c filter/find/regions.c filter/find/regions.h \
	filter/find/scan_lines.c filter/find/scanner.c filter/find/scanner.h filter/find/surface.c \
	filter/find/surface.h filter/find/surroundings.c filter/find/surroundings.h filter/find/view.c \
	filter/find/view.h filter/find/widths.c filter/find/widths.h \
	filter/job/cups_command.c filter/job/excerpt.c filter/job/formats.h filter/job/ghostscript.c \
	filter/job/ghostscript.h filter/job/language.c filter/job/picture.c filter/job/postscript.c \
	filter/job/raster.c filter/job/source.c filter/job/source.h \
	filter/job/data/archive.c filter/job/data/archive.h filter/job/data/columns.c filter/job/data/csv.c \
	filter/job/data/format_code.c filter/job/data/format_code.h filter/job/data/header.c filter/job/data/json.c \
	filter/job/data/names.c filter/job/data/names.h filter/job/data/number_format.c \
	filter/job/data/number_format.h filter/job/data/ods.c filter/job/data/readers.h filter/job/data/rows.c \
	filter/job/data/rows.h filter/job/data/sheet_choice.c filter/job/data/sheet_choice.h filter/job/data/table.c \
	filter/job/data/table.h filter/job/data/workbook.c filter/job/data/workbook.h filter/job/data/xlsx.c \
	filter/job/drawing/chunks.c filter/job/drawing/drawing.h filter/job/drawing/glyph_cache.c \
	filter/job/drawing/glyph_cache.h filter/job/drawing/jpeg_check.c filter/job/drawing/jpeg_check.h \
	filter/job/drawing/layers.c filter/job/drawing/marks.c filter/job/drawing/mupdf.c filter/job/drawing/mupdf.h \
	filter/job/drawing/outline.c filter/job/drawing/outline.h filter/job/drawing/paint.c \
	filter/job/drawing/paint.h filter/job/drawing/record.c filter/job/drawing/render.c \
	filter/job/drawing/watchdog.c filter/job/drawing/watchdog.h \
	filter/job/pdf/breaks.c filter/job/pdf/breaks.h filter/job/pdf/checksums.c filter/job/pdf/checksums.h \
	filter/job/pdf/content.c filter/job/pdf/content.h filter/job/pdf/directives.c filter/job/pdf/directives.h \
	filter/job/pdf/field_lines.c filter/job/pdf/field_lines.h filter/job/pdf/font_characters.c \
	filter/job/pdf/font_characters.h filter/job/pdf/gaps.c filter/job/pdf/glyphs.c filter/job/pdf/glyphs.h \
	filter/job/pdf/lines.c filter/job/pdf/lines.h filter/job/pdf/pdf.c filter/job/pdf/rows.c \
	filter/job/pdf/spell.c filter/job/pdf/spell.h filter/job/pdf/visibility.c filter/job/pdf/visibility.h \
	filter/job/text/decode.c filter/job/text/decode.h filter/job/text/flow.c filter/job/text/flow.h \
	filter/job/text/style.c filter/job/text/text.c \
	filter/label/compose.c filter/label/compose.h filter/label/edge.c filter/label/edge.h \
	filter/label/elements.c filter/label/elements.h filter/label/finish.c filter/label/finish.h \
	filter/label/fit.c filter/label/fit.h filter/label/halftone.c filter/label/halftone.h \
	filter/label/last_check.c filter/label/last_check.h filter/label/place.c filter/label/place.h \
	filter/label/placer.c filter/label/placer.h filter/label/red.c filter/label/red.h \
	filter/label/snap/ground.c filter/label/snap/ground.h filter/label/snap/plan.c filter/label/snap/plan.h \
	filter/label/snap/redraw.c filter/label/snap/redraw.h filter/label/snap/snap.c filter/label/snap/snap.h \
	filter/page/blanks.h filter/page/frame.h filter/page/kept.c filter/page/kept.h filter/page/page.c \
	filter/page/page.h filter/page/part.c filter/page/part.h \
	filter/pipeline/job.c filter/pipeline/job.h filter/pipeline/job_log.c filter/pipeline/job_log.h \
	filter/pipeline/sheet_log.c filter/pipeline/sheet_log.h filter/pipeline/spool.c filter/pipeline/spool.h \
	filter/pipeline/tools.c filter/pipeline/tools.h \
	filter/printer/brother.c filter/printer/brother.h filter/printer/confirm.c filter/printer/confirm.h \
	filter/printer/cpcl.c filter/printer/dymo.c filter/printer/dymo.h filter/printer/dymo550.c \
	filter/printer/dymo_tape.c filter/printer/epl2.c filter/printer/esclabel.c filter/printer/escpos.c \
	filter/printer/language.c filter/printer/language.h filter/printer/link.c filter/printer/link.h \
	filter/printer/printer.c filter/printer/printer.h filter/printer/ptouch.c filter/printer/pwg.c \
	filter/printer/setup.h filter/printer/tspl.c filter/printer/zpl.c filter/printer/zpl.h \
	filter/printer/zpl_background.c filter/printer/zpl_graphic.c \
	filter/sheet/barcodes.c filter/sheet/barcodes.h filter/sheet/by_hand.c filter/sheet/by_hand.h \
	filter/sheet/clusters.c filter/sheet/components.c filter/sheet/components.h filter/sheet/divide.c \
	filter/sheet/division.c filter/sheet/division.h filter/sheet/grid.c filter/sheet/guides.c filter/sheet/ink.c \
	filter/sheet/ink.h filter/sheet/region.c filter/sheet/region.h filter/sheet/sheet.c filter/sheet/sheet.h \
	filter/sheet/tiles.c filter/sheet/upright.c filter/sheet/upright.h \
	filter/symbol/draw.c filter/symbol/fit.c filter/symbol/layout.c filter/symbol/layout.h filter/symbol/paint.c \
	filter/symbol/paint.h filter/symbol/shape.h filter/symbol/svg.c filter/symbol/typeface.c \
	filter/symbol/typeface.h \
	filter/template/columns.c filter/template/columns.h filter/template/expression.c \
	filter/template/expression.h filter/template/filled_page.c filter/template/filled_page.h \
	filter/template/merge.c filter/template/merge.h filter/template/pictures.c filter/template/pictures.h \
	filter/template/readings.c filter/template/readings.h filter/template/room.c filter/template/room.h \
	filter/template/serial.c filter/template/serial.h filter/template/store.c filter/template/store.h \
	filter/template/template.c filter/template/template.h filter/template/values.c filter/template/values.h \
	filter/type/builtin.c filter/type/builtin.h filter/type/font.c filter/type/font.h filter/type/fonts.c \
	filter/type/fonts.h filter/type/inking.c filter/type/inking.h filter/type/paragraph.c \
	filter/type/paragraph.h filter/type/shaping.c

nodist_libfilter_a_SOURCES = filter/cli/test_label.c
filter/cli/test_label.c: doc/examples/test-label.ps
	$(AM_V_GEN)$(MKDIR_P) filter/cli && { echo '#include "cli/test_label.h"' && echo 'const unsigned char test_label[] = {' && \
	od -An -v -tu1 $(srcdir)/doc/examples/test-label.ps | sed 's/[0-9][0-9]*/&,/g' && \
	echo '};' && echo 'const size_t test_label_size = sizeof test_label;'; } >$@.tmp && mv $@.tmp $@
CLEANFILES += filter/cli/test_label.c

# PRINTER_LIBS has no MuPDF, whose licence would extend to the programs that take it alone.
COMMON_LIBS = $(CUPS_LIBS) $(PNG_LIBS) $(DEFLATE_LIBS) -lpthread -lm
PRINTER_LIBS = libfilter.a $(COMMON_LIBS)
JOB_LIBS = libfilter.a libengine.la $(MUPDF_LIBS) $(FREETYPE_LIBS) $(JPEG_LIBS) $(ZLIB_LIBS) $(TYPE_LIBS) \
	$(DATA_LIBS) $(COMMON_LIBS)

filter_PROGRAMS = jobtodotpitch rastertodotpitch dotpitchtops
jobtodotpitch_SOURCES = filter/main.c
jobtodotpitch_LDADD = $(JOB_LIBS)
rastertodotpitch_SOURCES = filter/cups/rastertodotpitch.c
rastertodotpitch_LDADD = $(PRINTER_LIBS)
dotpitchtops_SOURCES = filter/cups/dotpitchtops.c
dotpitchtops_LDADD = $(PRINTER_LIBS)

# The command is jobtodotpitch under another name, so that MuPDF is installed once. See filter/main.c.
noinst_SCRIPTS = dotpitch
dotpitch: jobtodotpitch$(EXEEXT)
	$(AM_V_GEN)ln -f jobtodotpitch$(EXEEXT) $@
CLEANFILES += dotpitch

install-exec-local:
	$(MKDIR_P) '$(DESTDIR)$(bindir)' '$(DESTDIR)$(filterdir)'
	rm -f '$(DESTDIR)$(bindir)/dotpitch'
	ln -s -r '$(DESTDIR)$(filterdir)/jobtodotpitch$(EXEEXT)' '$(DESTDIR)$(bindir)/dotpitch'

# ---- PPDs and MIME rules ----

dist_mime_DATA = ppd/dotpitch.convs ppd/dotpitch.types

# The .drv files alone say which models there are, so the PPDs go by a pattern and a stamp.
DRIVER_FILES = ppd/brother.drv ppd/cpcl.drv ppd/dymo.drv ppd/dymo550.drv ppd/epl2.drv ppd/esclabel.drv \
	ppd/escpos.drv ppd/labelmanager.drv ppd/ptouch.drv ppd/pwg.drv ppd/tspl.drv ppd/zpl.drv
DRIVER_PARTS = ppd/180dpi.defs ppd/203dpi.defs ppd/300dpi.defs ppd/600dpi.defs ppd/brother-black-red.defs \
	ppd/brother-cutter.defs ppd/color.defs ppd/common.defs ppd/cut-interval.defs ppd/darkness.defs \
	ppd/direction.defs ppd/method.defs ppd/positions.defs ppd/reprint.defs ppd/status.defs ppd/stock-2in.defs \
	ppd/stock-3in.defs ppd/stock-4in.defs ppd/stock-58mm.defs ppd/stock-80mm.defs ppd/stock-brother-103.defs \
	ppd/stock-brother-wide.defs ppd/stock-brother.defs ppd/stock-dymo-xl.defs ppd/stock-dymo.defs \
	ppd/tracking.defs ppd/360dpi.defs ppd/half-cut.defs ppd/tape-cutter.defs ppd/tape-brother-180.defs \
	ppd/tape-brother-360.defs ppd/tape-dymo-400.defs ppd/tape-dymo-450.defs ppd/tape-dymo-pc2.defs ppd/tape-dymo-pnp.defs
EXTRA_DIST += $(DRIVER_FILES) $(DRIVER_PARTS)
noinst_DATA = ppd/stamp
CLEANFILES += ppd/stamp ppd/*.ppd

ppd/stamp: $(DRIVER_FILES) $(DRIVER_PARTS)
	$(AM_V_GEN)$(MKDIR_P) ppd && rm -f ppd/*.ppd && \
	for file in $(DRIVER_FILES); do LC_ALL=C $(PPDC) -d ppd -l en $(srcdir)/$$file || exit; done && touch $@

install-data-local: ppd/stamp
	$(MKDIR_P) '$(DESTDIR)$(ppddir)'
	$(INSTALL_DATA) ppd/*.ppd '$(DESTDIR)$(ppddir)'

uninstall-local:
	rm -f '$(DESTDIR)$(ppddir)'/*.ppd '$(DESTDIR)$(bindir)/dotpitch'

install-data-hook:
	@test -n '$(DESTDIR)' || echo 'Restart CUPS so that it finds the driver:  systemctl restart cups'

# ---- Documentation ----

dist_man_MANS = doc/man/dotpitch.1 doc/man/dotpitch-directives.7 doc/man/dotpitch-templates.7 \
	doc/man/dotpitchtops.8 doc/man/jobtodotpitch.8 doc/man/rastertodotpitch.8

completiondir = $(datadir)/bash-completion/completions
dist_completion_DATA = completion/dotpitch

exampledir = $(docdir)/examples
example_DATA = doc/examples/test-label.ps

gallery: all
	python3 $(srcdir)/doc/gallery.py ./dotpitch $(srcdir)/doc --all

# ---- Tests ----

TESTS = $(check_PROGRAMS) tests/support/run-pytest
EXTRA_DIST += tests/released tests/vectors tests/faults tests/fixtures tests/install tests/jobs tests/sheets/samples tests/package.json tests/package-lock.json tests/pytest.ini \
	tests/corpus/bwip.js tests/e2e/printer_encoders.js tests/support/oracle.js tests/support/count \
	tests/support/run-pytest

PYTHON_DIRECTORIES = tests/corpus tests/e2e tests/fidelity tests/sheets tests/support
dist-hook:
	for directory in $(PYTHON_DIRECTORIES); do \
		$(MKDIR_P) $(distdir)/$$directory && \
		cp $(srcdir)/$$directory/*.py $(distdir)/$$directory || exit; \
	done

# A Check program links $(TEST_LIBS) before the code that it tests.
TEST_LIBS = libsupport.a $(CHECK_LIBS) -lm
check_LIBRARIES = libsupport.a
libsupport_a_CPPFLAGS = $(AM_CPPFLAGS) -DSOURCE_DIRECTORY='"$(abs_srcdir)"'
libsupport_a_SOURCES = tests/support/reader.c tests/support/reader.h tests/support/rng.c tests/support/rng.h \
	tests/support/suite.c tests/support/suite.h

check_PROGRAMS = tests/support/test_reader tests/engine/test_threads
tests_support_test_reader_LDADD = $(TEST_LIBS) -lzint
tests_engine_test_threads_LDADD = $(TEST_LIBS) libengine.la -lpthread

# For the end-to-end tests: jobtodotpitch with a tenth of the time limits, and a spool of 2 MiB.
EXTRA_PROGRAMS = tests/e2e/impatient
tests_e2e_impatient_SOURCES = filter/main.c filter/job/drawing/watchdog.c filter/job/ghostscript.c \
	filter/pipeline/spool.c
tests_e2e_impatient_CPPFLAGS = $(AM_CPPFLAGS) -DLIMIT_TIME_DIVISOR=10 -DLIMIT_SPOOL_DIVISOR=2048
tests_e2e_impatient_LDADD = $(JOB_LIBS)
check_DATA = tests/e2e/impatient$(EXEEXT)

check_PROGRAMS += tests/filter/test_directive tests/filter/test_last_check tests/filter/test_options \
	tests/filter/test_text_decode
tests_filter_test_last_check_LDADD = $(TEST_LIBS) $(PRINTER_LIBS)
tests_filter_test_options_LDADD = $(TEST_LIBS) $(PRINTER_LIBS)
tests_filter_test_directive_LDADD = $(TEST_LIBS) $(JOB_LIBS)
tests_filter_test_text_decode_LDADD = $(TEST_LIBS) $(JOB_LIBS)

FUZZ_TARGETS = tests/fuzz/targets.c tests/fuzz/targets.h
check_PROGRAMS += tests/fuzz/test_cases
tests_fuzz_test_cases_SOURCES = tests/fuzz/test_cases.c $(FUZZ_TARGETS)
tests_fuzz_test_cases_LDADD = $(TEST_LIBS) $(JOB_LIBS)
EXTRA_PROGRAMS += tests/fuzz/fuzzer
tests_fuzz_fuzzer_SOURCES = tests/fuzz/fuzzer.c $(FUZZ_TARGETS)
tests_fuzz_fuzzer_LDADD = $(JOB_LIBS)
tests_fuzz_fuzzer_LDFLAGS = -fsanitize=fuzzer
EXTRA_DIST += tests/fuzz/cases tests/fuzz/run tests/fuzz/words.dict

# The unpacked tarball borrows the npm oracles, and CUPS' directories move under its prefix.
distcheck-hook:
	chmod u+w $(distdir)/tests
	ln -s $(abs_srcdir)/tests/node_modules $(distdir)/tests/node_modules
AM_DISTCHECK_CONFIGURE_FLAGS = --with-cups-serverbin='$${prefix}/lib/cups' --with-cups-datadir='$${prefix}/share/cups'

# `make distcheck` runs this too.
installcheck-local:
	$(CC) $(CFLAGS) -o installed-library $(srcdir)/tests/install/uses_library.c \
		`PKG_CONFIG_PATH='$(pkgconfigdir)' $(PKG_CONFIG) --cflags --libs dotpitch`
	test "`LD_LIBRARY_PATH='$(libdir)' ./installed-library`" = "`'$(bindir)/dotpitch' encode --format matrix 'aztec: ORDER-1042'`"
	'$(bindir)/dotpitch' check '$(exampledir)/test-label.ps'
CLEANFILES += installed-library

# clang-tidy on $(TIDY_SOURCES), which `./dev lint` names, with the compiler's own flags.
# The analyser gets a third of its usual steps for a function, to keep CI short.
TIDY_DEPTH = -Xclang -analyzer-config -Xclang max-nodes=75000
TIDY_CPPFLAGS = $(libsupport_a_CPPFLAGS)
tidy: $(TIDY_SOURCES:.c=.tidy)
.c.tidy:
	$(AM_V_at)clang-tidy --quiet $< -- -std=c11 -fno-caret-diagnostics $(TIDY_DEPTH) $(DEFS) -I. $(TIDY_CPPFLAGS)
SUFFIXES = .tidy

# ---- Measurements ----

EXTRA_DIST += bench/jobs.py $(BENCHMARKS)

BENCHMARKS = bench/pipeline.py bench/templates.py
bench: all bench/engine$(EXEEXT)
	@bench/engine$(EXEEXT)
	@for script in $(BENCHMARKS); do echo && /usr/bin/python3 -B $(srcdir)/$$script . || exit; done

# The whole corpus, beside CUPS' own chain. CORPUS_FLAGS=--help lists its options.
snap-corpus: all
	DOTPITCH_BUILD=$(abs_builddir) PYTHONPATH=$(srcdir)/tests $${PYTHON:-/usr/bin/python3} -m corpus $(CORPUS_FLAGS)

include engine/engine.am
include filter/verify/verify.am
include server/server.am

.PHONY: armhf bench gallery snap-corpus tidy
