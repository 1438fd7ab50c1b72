/*
 * Wraps jobtodotpitch's raster in PostScript that gives the same dots again. It serves attached queues whose driver
 * runs Ghostscript itself, through Foomatic, and so cannot be handed a raster.
 */
#include "base/buffer.h"
#include "base/cancel.h"
#include "base/io.h"
#include "cups/queue.h"

#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

enum { BYTES_A_LINE = 64 };

/*
 * x y across along DotGrid: makes the unit a dot and the origin the dot corner nearest to (x, y). With a matrix of
 * whole numbers, no row or column of a picture is dropped or doubled.
 */
static const char prolog[] = "%!PS-Adobe-3.0\n"
                             "%%LanguageLevel: 2\n"
                             "%%EndComments\n"
                             "%%BeginProlog\n"
                             "/DotGrid {\n"
                             "  4 2 roll translate -72 exch div exch 72 exch div exch scale\n"
                             "  [ matrix currentmatrix { round } forall ] setmatrix\n"
                             "} def\n"
                             "%%EndProlog\n";

static bool flush(struct buffer *out, struct fault *fault)
{
    const bool done = out->failed ? FAIL_MEMORY(fault) : io_write(STDOUT_FILENO, out->bytes, out->length, fault);
    out->length = 0;
    return done;
}

static void add_setup(const struct queue *queue, struct buffer *out)
{
    char *features = ppdEmitString(queue->ppd, PPD_ORDER_ANY, 0);
    buffer_printf(out, "%s%%%%BeginSetup\n%s%%%%EndSetup\n", prolog, features ? features : "");
    free(features);
}

static bool add_picture(cups_raster_t *raster, const cups_page_header2_t *header, struct buffer *out,
                        struct fault *fault)
{
    static const char digits[] = "0123456789abcdef";
    buffer_printf(out, "%u %u true [1 0 0 1 0 0] currentfile /ASCIIHexDecode filter imagemask\n", header->cupsWidth,
                  header->cupsHeight);
    for (size_t left = (size_t)header->cupsBytesPerLine * header->cupsHeight; left > 0;) {
        uint8_t bytes[BYTES_A_LINE];
        const unsigned count = left < BYTES_A_LINE ? (unsigned)left : BYTES_A_LINE;
        if (cupsRasterReadPixels(raster, bytes, count) != count)
            return FAIL(fault, "the raster ends in the middle of a label");
        for (unsigned i = 0; i < count; i++)
            buffer_add(out, (const char[]){digits[bytes[i] >> 4], digits[bytes[i] & 15]}, 2);
        left -= count;
        buffer_printf(out, "%s\n", left ? "" : ">");
    }
    return true;
}

static bool convert(const struct queue *queue, cups_raster_t *raster, struct buffer *out, struct fault *fault)
{
    const ppd_size_t *size = ppdPageSize(queue->ppd, NULL);
    if (!size)
        return FAIL(fault, "the PPD has no default label size; choose one with -o media=");
    unsigned page = 0;
    for (cups_page_header2_t header; !cancel_requested() && cupsRasterReadHeader2(raster, &header);) {
        if (header.cupsColorSpace != CUPS_CSPACE_K || header.cupsBitsPerPixel != 1)
            return FAIL(fault, "only black labels can be printed through Foomatic; detach this queue");
        if (page++ == 0)
            add_setup(queue, out);
        buffer_printf(out, "%%%%Page: %u %u\ngsave %.3f %.3f %u %u DotGrid\n", page, page, size->left, size->top,
                      header.HWResolution[0], header.HWResolution[1]);
        if (!add_picture(raster, &header, out, fault))
            return false;
        buffer_printf(out, "grestore showpage\n");
        if (!flush(out, fault))
            return false;
    }
    if (page > 0)
        buffer_printf(out, "%%%%Trailer\n%%%%EOF\n");
    return flush(out, fault);
}

static bool run(const char *options, const char *path, struct fault *fault)
{
    const int fd = path ? open(path, O_RDONLY) : STDIN_FILENO;
    if (fd < 0)
        return FAIL(fault, "cannot open %s", path);
    /* A job that jobtodotpitch refused has no raster, and its own message should be the last. */
    cups_raster_t *raster = cupsRasterOpen(fd, CUPS_RASTER_READ);
    if (!raster)
        return true;

    struct queue queue;
    struct buffer out = {0};
    const bool done = queue_open(&queue, getenv("PPD"), options, fault) && convert(&queue, raster, &out, fault);
    buffer_free(&out);
    queue_close(&queue);
    cupsRasterClose(raster);
    return done;
}

int main(int argc, char **argv)
{
    struct fault fault = {"usage: dotpitchtops job user title copies options [file]"};
    cancel_watch();
    if ((argc == 6 || argc == 7) && run(argv[5], argv[6], &fault))
        return EXIT_SUCCESS;
    report_say(&report_to_cups, REPORT_ERROR, "%s", fault.text);
    return EXIT_FAILURE;
}
