#include "cups/raster_write.h"

#include "base/cancel.h"
#include "base/io.h"
#include "base/raster_space.h"

#include <fcntl.h>
#include <math.h>
#include <string.h>

/* Room for a few labels, so that the two filters work at the same time. */
enum { PIPE_BYTES = 512 * 1024 };

bool raster_writer_open(struct raster_writer *writer, const struct queue *queue, const struct media *media, int fd,
                        struct fault *fault)
{
    *writer = (struct raster_writer){
        .fd = fd, .media = *media, .manual_copies = queue_is_foreign(queue) && queue->ppd->manual_copies};
    cups_page_header2_t *header = &writer->header;
    if (!queue_raster_header(queue, header, fault))
        return false;
    const struct raster_space *space = raster_space_of(header);
    const unsigned bits = header->cupsBitsPerColor;
    if (!space || bits == 0 || 16 % bits != 0 ||
        (space->channels > 1 && (bits < 8 || header->cupsColorOrder != CUPS_ORDER_CHUNKED)))
        return FAIL(fault,
                    "the queue's driver asks for a raster that dotpitch cannot make (colour space %d, %u bits, order "
                    "%d); choose a black-and-white or RGB mode",
                    (int)header->cupsColorSpace, bits, (int)header->cupsColorOrder);
    /* An administrator's correction of the pitch does not make it another resolution. */
    if (fabs(header->HWResolution[0] / media->pitch.x - 1) > 0.05 ||
        fabs(header->HWResolution[1] / media->pitch.y - 1) > 0.05) {
        header->HWResolution[0] = (unsigned)dots_round(media->pitch.x);
        header->HWResolution[1] = (unsigned)dots_round(media->pitch.y);
    }
    header->Collate = CUPS_FALSE;
    return true;
}

static ssize_t pass_on(void *context, unsigned char *bytes, size_t length)
{
    struct raster_writer *writer = context;
    return io_write(writer->fd, bytes, length, &writer->write_fault) ? (ssize_t)length : -1;
}

static void size_header(const struct raster_writer *writer, const struct raster *label, cups_page_header2_t *header)
{
    header->cupsWidth = (unsigned)label->width;
    header->cupsHeight = (unsigned)label->height;
    header->cupsBytesPerLine = (unsigned)((label->width * header->cupsBitsPerPixel + 7) / 8);
    const struct media *media = &writer->media;
    const float longer = (float)(((double)label->height - media->rows) * POINTS_PER_INCH / media->pitch.y);
    header->cupsPageSize[1] += longer;
    header->cupsImagingBBox[3] += longer;
    if (media->continuous) {
        header->PageSize[1] = (unsigned)dots_round(header->cupsPageSize[1]);
        header->ImagingBoundingBox[3] = (unsigned)dots_round(header->cupsImagingBBox[3]);
    }
}

static struct color color_at(const struct raster *label, const uint8_t *row, size_t x)
{
    if (label->format == RASTER_RGB)
        return (struct color){row[3 * x], row[3 * x + 1], row[3 * x + 2]};
    return row[x / 8] & 0x80 >> x % 8 ? COLOR_BLACK : COLOR_WHITE;
}

static void convert_row(const struct raster *label, size_t y, const cups_page_header2_t *header, uint8_t *out)
{
    const struct raster_space *space = raster_space_of(header);
    const unsigned bits = header->cupsBitsPerColor;
    memset(out, 0, header->cupsBytesPerLine);
    for (size_t x = 0, at = 0; x < label->width; x++) {
        const struct color color = color_at(label, raster_row(label, y), x);
        const int lightest = space->channels == 4 ? int_max(color.red, int_max(color.green, color.blue)) : 255;
        const int light[] = {space->channels == 1 ? color_grey(color) : color.red, color.green, color.blue};
        for (unsigned i = 0; i < space->channels; i++, at += bits) {
            const unsigned value = (unsigned)(i == 3 ? 255 - lightest : space->ink ? lightest - light[i] : light[i]);
            if (bits < 8)
                out[at / 8] |= (uint8_t)(value >> (8 - bits) << (8 - bits - at % 8));
            else
                memset(out + at / 8, (int)value, bits / 8);
        }
    }
}

static bool is_native(const struct raster *label, const cups_page_header2_t *header)
{
    const struct raster_space *space = raster_space_of(header);
    if (label->format == RASTER_RGB)
        return !space->ink && space->channels == 3 && header->cupsBitsPerColor == 8;
    return space->id == CUPS_CSPACE_K && header->cupsBitsPerColor == 1;
}

/* The label's bytes as the header describes them, or NULL if memory is short. */
static const uint8_t *page_bytes(struct raster_writer *writer, const struct raster *label,
                                 const cups_page_header2_t *header)
{
    if (is_native(label, header))
        return label->bytes;
    uint8_t *bytes = buffer_reuse(&writer->converted, label->height * header->cupsBytesPerLine);
    for (size_t y = 0; bytes && y < label->height; y++)
        convert_row(label, y, header, bytes + y * header->cupsBytesPerLine);
    return bytes;
}

/* Not compressed: libcups takes longer to pack and unpack a label than a pipe does to carry it. */
static bool write_page(struct raster_writer *writer, cups_page_header2_t *header, const uint8_t *bytes)
{
    const unsigned size = header->cupsHeight * header->cupsBytesPerLine;
    if (!writer->stream) {
        (void)fcntl(writer->fd, F_SETPIPE_SZ, PIPE_BYTES);
        writer->stream = cupsRasterOpenIO(pass_on, writer, CUPS_RASTER_WRITE);
    }
    /* libcups lacks the const, but only reads them. */
    const union {
        const uint8_t *given;
        uint8_t *taken;
    } pixels = {bytes};
    return writer->stream && cupsRasterWriteHeader2(writer->stream, header) &&
           cupsRasterWritePixels(writer->stream, pixels.taken, size) == size;
}

bool raster_writer_label(void *context, const struct raster *label, unsigned copies, struct fault *fault)
{
    struct raster_writer *writer = context;
    cups_page_header2_t header = writer->header;
    header.NumCopies = writer->manual_copies ? 1 : copies;
    if (writer->media.red && label->format == RASTER_RGB) {
        header.cupsColorSpace = CUPS_CSPACE_SRGB;
        header.cupsNumColors = 3;
        header.cupsBitsPerColor = 8;
        header.cupsBitsPerPixel = 24;
    }
    size_header(writer, label, &header);
    const uint8_t *bytes = page_bytes(writer, label, &header);
    if (!bytes)
        return FAIL_MEMORY(fault);
    for (unsigned sent = 0; sent < copies; sent += header.NumCopies) {
        if (!cancel_check(fault))
            return false;
        if (!write_page(writer, &header, bytes))
            return writer->write_fault.text[0] ? FAIL(fault, "%s", writer->write_fault.text) : FAIL_MEMORY(fault);
    }
    return true;
}

void raster_writer_close(struct raster_writer *writer)
{
    if (writer->stream)
        cupsRasterClose(writer->stream);
    buffer_free(&writer->converted);
}
