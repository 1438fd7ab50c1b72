/* A picture file as one page. */
#include "job/formats.h"

#include "base/io.h"
#include "job/drawing/drawing.h"

#include <libdeflate.h>
#include <stdlib.h>
#include <string.h>

enum { MUPDF_DEFAULT_DPI = 96, LEAST_DPI = 25, MOST_DPI = 9600 };

struct picture_source {
    struct source source;
    const struct source_request *request;
    struct mupdf mupdf;
    struct drawing drawing;
    fz_buffer *file;
    fz_image *image;
    struct page *page; /* NULL until it has been given */
};

static uint32_t big_endian(const unsigned char *bytes)
{
    return (uint32_t)bytes[0] << 24 | (uint32_t)bytes[1] << 16 | (uint32_t)bytes[2] << 8 | bytes[3];
}

/*
 * Checks each chunk's CRC, which MuPDF does not, and returns the stated resolution or zeros. MuPDF's is cut to a
 * whole number, and does not show whether it was stated.
 */
static struct pitch survey_png(fz_context *context, const unsigned char *bytes, size_t size)
{
    enum { SIGNATURE = 8, FRAME = 12, IN_METRES = 1 };
    struct pitch pitch = {0, 0};
    for (size_t at = SIGNATURE;;) {
        if (size - at < FRAME || big_endian(bytes + at) > size - at - FRAME)
            mupdf_damaged(context, "its end is missing");
        const size_t length = big_endian(bytes + at);
        const unsigned char *type = bytes + at + 4, *data = type + 4;
        const bool critical = type[0] < 'a';
        if (critical && libdeflate_crc32(0, type, length + 4) != big_endian(data + length))
            mupdf_damaged(context, "a checksum is wrong");
        if (memcmp(type, "IEND", 4) == 0)
            return pitch;
        if (memcmp(type, "IHDR", 4) == 0 && length >= 8)
            drawing_check_picture(context, big_endian(data), big_endian(data + 4));
        if (memcmp(type, "pHYs", 4) == 0 && length == 9 && data[8] == IN_METRES)
            pitch = (struct pitch){big_endian(data) * MM_PER_INCH / 1000, big_endian(data + 4) * MM_PER_INCH / 1000};
        at += FRAME + length;
    }
}

static struct pitch other_pitch(const fz_image *image, const unsigned char *bytes, size_t size)
{
    enum { JFIF_NAME = 6, JFIF_UNIT = 13 };
    const bool has_unit = size > JFIF_UNIT && memcmp(bytes + JFIF_NAME, "JFIF", 4) == 0 && bytes[JFIF_UNIT] != 0;
    return has_unit || image->xres != MUPDF_DEFAULT_DPI ? (struct pitch){image->xres, image->yres}
                                                        : (struct pitch){0, 0};
}

static void read_picture(fz_context *context, void *argument)
{
    struct picture_source *picture = argument;
    const struct source_request *request = picture->request;
    const size_t size = (size_t)request->size;
    struct fault fault;
    picture->file = fz_new_buffer(context, size);
    unsigned char *bytes = picture->file->data;
    if (!io_read_at(request->fd, bytes, size, 0, &fault))
        mupdf_refuse(context, "%s", fault.text);
    picture->file->len = size;

    const int format = size >= 8 ? fz_recognize_image_format(context, bytes) : FZ_IMAGE_UNKNOWN;
    if ((format == FZ_IMAGE_TIFF && fz_load_tiff_subimage_count(context, bytes, size) > 1) ||
        (format == FZ_IMAGE_PNM && fz_load_pnm_subimage_count(context, bytes, size) > 1))
        mupdf_refuse(context, "the file holds several pictures; print them as a file each, or as PDF");
    const bool png = format == FZ_IMAGE_PNG;
    struct pitch pitch = png ? survey_png(context, bytes, size) : (struct pitch){0, 0};
    fz_image *image = picture->image = fz_new_image_from_buffer(context, picture->file);
    drawing_check_picture(context, image->w, image->h);
    if (!png)
        pitch = other_pitch(image, bytes, size);
    const bool stated = fmin(pitch.x, pitch.y) >= LEAST_DPI && fmax(pitch.x, pitch.y) <= MOST_DPI;
    drawing_of_picture(context, &picture->drawing, picture->page, image, fz_image_orientation_matrix(context, image),
                       stated ? pitch : request->settings->media.pitch);
    picture->page->size_guessed = !stated;
}

static enum source_step next_page(struct source *source, bool wanted, struct page *page, struct fault *fault)
{
    struct picture_source *picture = (struct picture_source *)source;
    if (picture->page)
        return SOURCE_END;
    picture->page = page;
    return !wanted || mupdf_run(&picture->mupdf, read_picture, picture, fault) ? SOURCE_PAGE : SOURCE_FAILED;
}

static void close_source(struct source *source)
{
    struct picture_source *picture = (struct picture_source *)source;
    drawing_free(&picture->drawing);
    fz_drop_image(picture->mupdf.context, picture->image);
    fz_drop_buffer(picture->mupdf.context, picture->file);
    mupdf_close(&picture->mupdf);
    free(picture);
}

struct source *picture_source_open(const struct source_request *request, struct fault *fault)
{
    struct picture_source *picture = calloc(1, sizeof *picture);
    if (!picture) {
        (void)FAIL_MEMORY(fault);
        return NULL;
    }
    picture->source = (struct source){.next = next_page, .close = close_source};
    picture->request = request;
    picture->drawing = (struct drawing){.mupdf = &picture->mupdf, .halftone = request->settings->halftone};
    if (mupdf_open(&picture->mupdf, "picture", request->report, fault))
        return &picture->source;
    close_source(&picture->source);
    return NULL;
}
