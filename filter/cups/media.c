#include "cups/media.h"

#include "base/job_limits.h"
#include "base/length.h"
#include "cups/page_size.h"

#include <math.h>
#include <string.h>

static bool read_pitch(const struct queue *queue, const cups_page_header2_t *header, struct pitch *pitch,
                       struct fault *fault)
{
    const char *resolution;
    if (!queue_choice(queue, "Resolution", &resolution, fault))
        return false;
    const char *value = queue_attribute(queue, "dotpitchPitch", resolution);
    if (!value) {
        /* A "203 dpi" head has 8 dots a millimetre. */
        *pitch = (struct pitch){header->HWResolution[0] == 203 ? 203.2 : header->HWResolution[0],
                                header->HWResolution[1] == 203 ? 203.2 : header->HWResolution[1]};
    } else {
        const char *rest = number_scan(value, &pitch->x);
        if (!rest || !number_scan(rest + strspn(rest, " "), &pitch->y))
            return FAIL(fault, "the PPD's dotpitchPitch must be two numbers, not '%.40s'", value);
    }
    return (fmin(pitch->x, pitch->y) >= 50 && fmax(pitch->x, pitch->y) <= 4800) ||
           FAIL(fault, "the PPD's %g x %g dpi is outside the limits of 50 to 4800", pitch->x, pitch->y);
}

/* The allowance covers the few decimals that a PPD has. */
static int whole_dots(double points, double pitch)
{
    return dots_round(floor(points * pitch / POINTS_PER_INCH + 0.05));
}

static bool read_own_raster(const struct queue *queue, const ppd_size_t *size, struct media *media, struct fault *fault)
{
    media->columns = whole_dots(size->right - size->left, media->pitch.x);
    media->rows = whole_dots(size->top - size->bottom, media->pitch.y);

    const char *head = queue_attribute(queue, "dotpitchHeadDots", NULL);
    double head_dots;
    if (head && number_scan(head, &head_dots) && media->columns > head_dots) {
        media->margin.x += (media->columns - head_dots) / 2 * POINTS_PER_INCH / media->pitch.x;
        media->columns = dots_round(head_dots);
    }

    const char *tracking, *stock;
    if (!queue_choice(queue, "zeMediaTracking", &tracking, fault) || !queue_choice(queue, "MediaType", &stock, fault))
        return false;
    media->red = stock && strcmp(stock, "BlackRed") == 0;
    media->tape = queue_attribute(queue, "dotpitchTape", NULL);
    media->continuous = page_size_is_roll(queue->ppd, size) || (tracking && strcmp(tracking, "Continuous") == 0);
    if (media->continuous && media->columns > 0) {
        const double margins = size->length - (size->top - size->bottom);
        const double longest = fmin(fmaxf(queue->ppd->custom_max[1], size->length), LIMIT_LABEL_MM * POINTS_PER_MM);
        const int affordable = LIMIT_LABEL_DOTS / media->columns;
        media->least_rows = whole_dots(fmax(queue->ppd->custom_min[1] - margins, 1), media->pitch.y);
        media->most_rows = whole_dots(longest - margins, media->pitch.y);
        if (media->most_rows > affordable)
            media->most_rows = affordable;
    }
    return true;
}

bool queue_media(const struct queue *queue, struct media *media, struct fault *fault)
{
    const ppd_size_t *size = ppdPageSize(queue->ppd, NULL);
    if (!size)
        return FAIL(fault, "the PPD has no default label size; choose one with -o media=");
    *media =
        (struct media){.width = size->width, .height = size->length, .margin = {size->left, size->length - size->top}};

    cups_page_header2_t header;
    if (!queue_raster_header(queue, &header, fault) || !read_pitch(queue, &header, &media->pitch, fault))
        return false;
    media->color = queue->ppd->color_device && header.cupsNumColors >= 3;
    /* Another driver gets the very size it asks for, unless its PPD names no resolution (Foomatic's do not). */
    if (queue_is_foreign(queue) && (int)header.HWResolution[0] == dots_round(media->pitch.x) &&
        (int)header.HWResolution[1] == dots_round(media->pitch.y)) {
        media->columns = dots_round(header.cupsWidth);
        media->rows = dots_round(header.cupsHeight);
    } else if (!read_own_raster(queue, size, media, fault)) {
        return false;
    }

    const double width = media->width / POINTS_PER_MM, height = media->height / POINTS_PER_MM;
    if (media->columns < 1 || media->rows < 1)
        return FAIL(fault, "a %.4g x %.4g mm label is all margin on this printer; choose a larger size", width, height);
    if (height > LIMIT_LABEL_MM || (int64_t)media->columns * media->rows > LIMIT_LABEL_DOTS)
        return FAIL(fault, "a %.4g x %.4g mm label is over the limit of %d mm or %d dots; choose a smaller size", width,
                    height, LIMIT_LABEL_MM, LIMIT_LABEL_DOTS);
    return true;
}
