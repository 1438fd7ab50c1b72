/* CUPS, PWG and Apple raster, each page as a picture. */
#include "job/formats.h"

#include "base/buffer.h"
#include "base/io.h"
#include "base/raster_space.h"
#include "job/drawing/drawing.h"

#include <stdlib.h>
#include <string.h>

struct raster_source {
    struct source source;
    const struct source_request *request;
    off_t offset;
    cups_raster_t *raster;
    size_t pages_read, pages_promised;
    struct mupdf mupdf;
    struct drawing drawing;

    cups_page_header2_t header;
    uint8_t *row;
    size_t row_capacity;
    fz_pixmap *pixmap;
    fz_image *image;
    struct page *page; /* NULL if it is only to be counted */
};

/*
 * libcups reads ahead, and takes a header that is cut short for the end of the job. So the file's last byte is only
 * handed over when nothing else is left: the job is whole if a page's pixels have asked for it.
 */
static ssize_t read_bytes(void *argument, unsigned char *bytes, size_t length)
{
    struct raster_source *raster = argument;
    const size_t left = (size_t)(raster->request->size - raster->offset);
    if (length >= left)
        length = left > 1 ? left - 1 : left;
    struct fault ignored; /* the page is then reported as cut short */
    if (!io_read_at(raster->request->fd, bytes, length, raster->offset, &ignored))
        return -1;
    raster->offset += (off_t)length;
    return (ssize_t)length;
}

static const struct raster_space *check_header(fz_context *context, const cups_page_header2_t *header)
{
    const struct raster_space *space = raster_space_of(header);
    const unsigned bits = header->cupsBitsPerColor;
    if (!space || (bits != 1 && bits != 2 && bits != 4 && bits != 8 && bits != 16) ||
        header->cupsBitsPerPixel != bits * space->channels)
        mupdf_refuse(context,
                     "a raster with colour space %u, %u bits a pixel and colour order %u is not supported; send grey, "
                     "black, RGB or CMYK in chunky order",
                     header->cupsColorSpace, header->cupsBitsPerPixel, header->cupsColorOrder);
    drawing_check_picture(context, header->cupsWidth, header->cupsHeight);
    if (header->cupsWidth == 0 || header->HWResolution[0] == 0 || header->HWResolution[1] == 0 ||
        header->cupsBytesPerLine != ((uint64_t)header->cupsWidth * header->cupsBitsPerPixel + 7) / 8)
        mupdf_damaged(context, "a page header contradicts itself");
    return space;
}

/* From 0 to 255. libcups has put 16-bit values in the machine's byte order. */
static unsigned sample_at(const uint8_t *row, size_t index, unsigned bits)
{
    if (bits == 16) {
        uint16_t value;
        memcpy(&value, row + 2 * index, sizeof value);
        return value >> 8;
    }
    const unsigned most = (1u << bits) - 1;
    const size_t bit = index * bits;
    return (row[bit / 8] >> (8 - bits - bit % 8) & most) * (255 / most);
}

static void convert_row(const struct raster_source *raster, const struct raster_space *space, uint8_t *out)
{
    const unsigned bits = raster->header.cupsBitsPerColor, channels = raster->pixmap->n;
    for (size_t x = 0; x < raster->header.cupsWidth; x++) {
        const unsigned black = space->channels == 4 ? sample_at(raster->row, 4 * x + 3, bits) : 0;
        for (unsigned c = 0; c < channels; c++) {
            const unsigned value = sample_at(raster->row, x * space->channels + c, bits);
            *out++ = (uint8_t)(space->ink ? (255 - value) * (255 - black) / 255 : value);
        }
    }
}

static void release_page(struct raster_source *raster)
{
    fz_drop_image(raster->mupdf.context, raster->image);
    fz_drop_pixmap(raster->mupdf.context, raster->pixmap);
    raster->image = NULL;
    raster->pixmap = NULL;
}

static void read_page(fz_context *context, void *argument)
{
    struct raster_source *raster = argument;
    cups_page_header2_t *header = &raster->header;
    if (!cupsRasterReadHeader2(raster->raster, header))
        mupdf_damaged(context, "a page or its header is missing or wrong");
    const struct raster_space *space = check_header(context, header);
    /* PWG 5102.4 puts TotalPageCount there. */
    if (raster->pages_promised == 0 && strcmp(header->MediaClass, "PwgRaster") == 0)
        raster->pages_promised = header->cupsInteger[0];

    raster->row = mupdf_reserve(context, raster->row, &raster->row_capacity, header->cupsBytesPerLine, 1);
    if (raster->page)
        raster->pixmap = fz_new_pixmap(context, space->channels == 1 ? fz_device_gray(context) : fz_device_rgb(context),
                                       (int)header->cupsWidth, (int)header->cupsHeight, NULL, 0);
    for (unsigned y = 0; y < header->cupsHeight; y++) {
        mupdf_poll(context);
        if (cupsRasterReadPixels(raster->raster, raster->row, header->cupsBytesPerLine) != header->cupsBytesPerLine)
            mupdf_damaged(context, "a page ends early");
        if (raster->page)
            convert_row(raster, space, raster->pixmap->samples + y * raster->pixmap->stride);
    }
    if (!raster->page)
        return;
    raster->image = fz_new_image_from_pixmap(context, raster->pixmap, NULL);
    drawing_of_picture(context, &raster->drawing, raster->page, raster->image, fz_identity,
                       (struct pitch){header->HWResolution[0], header->HWResolution[1]});
}

static enum source_step next_page(struct source *source, bool wanted, struct page *page, struct fault *fault)
{
    struct raster_source *raster = (struct raster_source *)source;
    if (raster->offset == raster->request->size && raster->pages_read > 0 &&
        raster->pages_read >= raster->pages_promised)
        return SOURCE_END;
    raster->page = wanted ? page : NULL;
    raster->pages_read++;
    const bool read = mupdf_run(&raster->mupdf, read_page, raster, fault);
    release_page(raster);
    return read ? SOURCE_PAGE : SOURCE_FAILED;
}

static void close_source(struct source *source)
{
    struct raster_source *raster = (struct raster_source *)source;
    drawing_free(&raster->drawing);
    mupdf_close(&raster->mupdf);
    cupsRasterClose(raster->raster);
    free(raster->row);
    free(raster);
}

/* Apple raster states its number of pages after its signature; all ones or 0 if it is unknown. */
static bool read_promise(struct raster_source *raster, struct fault *fault)
{
    uint8_t start[12];
    if (!io_read_at(raster->request->fd, start, sizeof start, 0, fault))
        return FAIL(fault, "the raster is cut short; save or download it again");
    if (start[0] == 'U' && start[8] == 0)
        raster->pages_promised = (size_t)start[9] << 16 | (size_t)start[10] << 8 | start[11];
    return true;
}

struct source *raster_source_open(const struct source_request *request, struct fault *fault)
{
    struct raster_source *raster = calloc(1, sizeof *raster);
    if (!raster) {
        (void)FAIL_MEMORY(fault);
        return NULL;
    }
    raster->source = (struct source){.next = next_page, .close = close_source};
    raster->request = request;
    raster->drawing = (struct drawing){.mupdf = &raster->mupdf, .halftone = request->settings->halftone};
    if (read_promise(raster, fault) && mupdf_open(&raster->mupdf, "raster", request->report, fault)) {
        raster->raster = cupsRasterOpenIO(read_bytes, raster, CUPS_RASTER_READ);
        if (raster->raster || FAIL(fault, "the raster cannot be read; save or download it again"))
            return &raster->source;
    }
    close_source(&raster->source);
    return NULL;
}
