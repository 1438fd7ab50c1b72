/* PWG raster (PWG 5102.4), which driverless colour printers take. libcups writes the format. */
#include "printer/language.h"

#include <cups/raster.h>
#include <string.h>

// NOLINTNEXTLINE(readability-non-const-parameter): libcups fixes the type
static ssize_t collect(void *context, unsigned char *bytes, size_t length)
{
    struct buffer *buffer = context;
    buffer_add(buffer, bytes, length);
    return buffer->failed ? -1 : (ssize_t)length;
}

static bool make_header(cups_page_header2_t *header, const struct media *media, const struct raster *label)
{
    const struct point size = label_inches(media, label);
    pwg_media_t *stock = pwgMediaForSize(dots_round(size.x * 2540), dots_round(size.y * 2540));
    if (!cupsRasterInitPWGHeader(header, stock, "srgb_8", dots_round(media->pitch.x), dots_round(media->pitch.y),
                                 "one-sided", NULL))
        return false;
    /* libcups rounds these its own way. */
    header->cupsWidth = (unsigned)label->width;
    header->cupsHeight = (unsigned)label->height;
    header->cupsBytesPerLine = (unsigned)raster_row_size(label);
    header->cupsInteger[0] = 0; /* TotalPageCount: not known */
    return true;
}

static bool image(struct printer *printer, const struct raster *label, unsigned copies, struct fault *fault)
{
    (void)copies;
    struct buffer *out = &printer->out;
    const size_t start = out->length, row_size = raster_row_size(label);
    cups_raster_t *stream = cupsRasterOpenIO(collect, out, CUPS_RASTER_WRITE_PWG);
    if (printer->labels > 0)
        out->length = start;                                  /* only the first page follows the signature */
    uint8_t *row = buffer_reuse(&printer->scratch, row_size); /* libcups wants it writable */
    cups_page_header2_t header;
    bool ok =
        stream && row && make_header(&header, &printer->setup.media, label) && cupsRasterWriteHeader2(stream, &header);
    for (size_t y = 0; ok && y < label->height; y++)
        ok = cupsRasterWritePixels(stream, memcpy(row, raster_row(label, y), row_size), (unsigned)row_size) > 0;
    cupsRasterClose(stream);
    return ok || FAIL_MEMORY(fault);
}

/* Copies are sent again, since printers are free to ignore a page's NumCopies. */
const struct language language_pwg = {
    .name = "pwg",
    .format = RASTER_RGB,
    .most_copies = 1,
    .image = image,
};
