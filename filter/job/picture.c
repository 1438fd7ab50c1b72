/* A picture file as one page. */
#include "job/formats.h"

#include "base/io.h"
#include "job/drawing/drawing.h"

#include <libdeflate.h>
#include <stdlib.h>
#include <string.h>

enum {
    MUPDF_DEFAULT_DPI = 96,
    LEAST_DPI = 25,
    MOST_DPI = 9600,
    LEAST_LABEL_DPI = 140, /* No carrier's barcodes survive in a coarser picture. */
    MOST_KEPT_PIXELS = 40 * 1000 * 1000
};

/* As shares: a rendered page has its shape but for rounding, a label about that of the stock, and 4x8 is a third
 * longer. */
static const double paper_tolerance = 0.006, shape_tolerance = 0.035, longest_tail = 1.36;

struct picture_source {
    struct source source;
    const struct source_request *request;
    struct mupdf mupdf;
    struct drawing drawing;
    fz_buffer *file;
    fz_image *image, *decoded;
    fz_pixmap *pixels;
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

/* Programs write 72 or 96 dpi when they know no resolution. */
static bool is_nominal(struct pitch pitch)
{
    return pitch.x == pitch.y && (fabs(pitch.x - 72) < 0.5 || fabs(pitch.x - 96) < 0.5);
}

/* The resolution at which the picture is a sheet of A4 or Letter paper, or 0. */
static double pitch_as_paper(double short_side, double long_side)
{
    static const struct point papers[] = {{8.5, 11}, {8.268, 11.693}};
    for (size_t i = 0; i < COUNT(papers); i++)
        if (short_side >= POINTS_PER_INCH * papers[i].x - 1 &&
            fabs(long_side / short_side * papers[i].x / papers[i].y - 1) < paper_tolerance)
            return short_side / papers[i].x;
    return 0;
}

/*
 * The resolution at which the picture fills the stock, if it has the stock's shape, or 0. A carrier's picture may be
 * longer by a tail of blank paper, which is trimmed later.
 */
static double pitch_as_label(const struct media *media, double short_side, double long_side, double tolerance)
{
    const double width = fmin(media->width, media->height) / POINTS_PER_INCH,
                 length = fmax(media->width, media->height) / POINTS_PER_INCH;
    const double stretch = long_side / short_side * width / length;
    if (fabs(stretch - 1) <= tolerance)
        return fmax(short_side / width, long_side / length);
    return tolerance >= shape_tolerance && stretch > 1 && stretch <= longest_tail &&
                   short_side >= LEAST_LABEL_DPI * width
               ? short_side / width
               : 0;
}

/* For a picture that states no real resolution. `fallback` holds if its shape says nothing either. */
static struct pitch guess_pitch(const struct media *media, const fz_image *image, struct pitch fallback)
{
    const double short_side = fmin(image->w, image->h), long_side = fmax(image->w, image->h);
    double dpi = media->continuous ? 0 : pitch_as_label(media, short_side, long_side, paper_tolerance);
    if (dpi == 0)
        dpi = pitch_as_paper(short_side, long_side);
    if (dpi == 0 && !media->continuous)
        dpi = pitch_as_label(media, short_side, long_side, shape_tolerance);
    /* One that was made for about this head goes through dot for dot. */
    if (fabs(dpi / media->pitch.x - 1) < shape_tolerance && media->pitch.x == media->pitch.y)
        return media->pitch;
    return dpi > 0 ? (struct pitch){dpi, dpi} : fallback;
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
    const struct settings *settings = request->settings;
    const bool keeps_size = settings->scaling == SCALING_NONE;
    if (!stated)
        pitch = settings->media.pitch;
    if ((!stated || is_nominal(pitch)) && !keeps_size)
        pitch = guess_pitch(&settings->media, image, pitch);
    const fz_matrix orientation = fz_image_orientation_matrix(context, image);
    /* It is drawn several times, or once for each label of a sheet, so it is decoded once and for all. */
    if ((int64_t)image->w * image->h <= MOST_KEPT_PIXELS) {
        drawing_check_jpeg(context, &picture->drawing, image);
        picture->pixels = fz_get_pixmap_from_image(context, image, NULL, NULL, NULL, NULL);
        mupdf_expect_no_error(context);
        image = picture->decoded = fz_new_image_from_pixmap(context, picture->pixels, NULL);
    }
    drawing_of_picture(context, &picture->drawing, picture->page, image, orientation, pitch);
    picture->page->is_picture = true;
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
    fz_drop_image(picture->mupdf.context, picture->decoded);
    fz_drop_pixmap(picture->mupdf.context, picture->pixels);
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
