#include "cups/media.h"

#include "base/job_limits.h"
#include "base/length.h"

#include <cups/pwg.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

/* A size that a job asks for, in points. */
struct wish {
    double width, height;
    const ppd_size_t *named; /* if the job used the PPD's own name */
};

static bool is_custom(const ppd_size_t *size)
{
    return strcmp(size->name, "Custom") == 0;
}

static bool is_roll(const struct queue *queue, const ppd_size_t *size)
{
    const char *value = queue_attribute(queue, "dotpitchContinuous", is_custom(size) ? "CustomSize" : size->name);
    return value && strcasecmp(value, "True") == 0;
}

/* "80x50mm" and "4inx6in"; without a unit, `bare` is the number of points in one. */
static bool parse_dimensions(const char *text, double bare, struct wish *wish)
{
    struct length width = {0}, height = {0};
    const char *rest = length_scan(text, &width);
    if (!rest)
        rest = number_scan(text, &wish->width);
    if (!rest || (*rest != 'x' && *rest != 'X'))
        return false;
    const char *end = number_scan(++rest, &wish->height);
    if (!end || (*end && (!length_parse(rest, &height) || height.unit != LENGTH_INCHES)))
        return false;
    if (width.unit == LENGTH_DOTS || (width.unit && !height.unit) || wish->height <= 0)
        return false;
    const double unit = height.unit ? height.value * POINTS_PER_INCH / wish->height : bare;
    wish->width = width.unit ? width.value * POINTS_PER_INCH : wish->width * unit;
    wish->height *= unit;
    return true;
}

/* "w288h432" */
static bool parse_points(const char *text, struct wish *wish)
{
    const char *rest = *text == 'w' ? number_scan(text + 1, &wish->width) : NULL;
    rest = rest && *rest == 'h' ? number_scan(rest + 1, &wish->height) : NULL;
    return rest && !*rest;
}

static bool parse_size(const ppd_file_t *ppd, const char *text, struct wish *wish)
{
    for (int i = 0; i < ppd->num_sizes; i++)
        if (!is_custom(&ppd->sizes[i]) && strcasecmp(ppd->sizes[i].name, text) == 0) {
            *wish = (struct wish){ppd->sizes[i].width, ppd->sizes[i].length, &ppd->sizes[i]};
            return true;
        }
    *wish = (struct wish){0};
    if (strncasecmp(text, "Custom.", 7) == 0)
        return parse_dimensions(text + 7, 1, wish);
    if (parse_dimensions(text, POINTS_PER_INCH, wish) || parse_points(text, wish))
        return true;
    if (*text >= '0' && *text <= '9') /* libcups would read "4x6yards" as inches */
        return false;
    const pwg_media_t *pwg = pwgMediaForPWG(text);
    if (!pwg)
        pwg = pwgMediaForLegacy(text);
    if (!pwg)
        pwg = pwgMediaForPPD(text);
    if (pwg)
        *wish = (struct wish){pwg->width * POINTS_PER_MM / 100, pwg->length * POINTS_PER_MM / 100, NULL};
    return pwg != NULL;
}

static bool refuse_size(const char *text, struct fault *fault)
{
    return FAIL(fault,
                "unknown label size '%.60s'; use a PageSize of the PPD, or a size such as 4x6in, w288h432 or "
                "Custom.80x50mm",
                text);
}

static bool is_choice(ppd_file_t *ppd, const char *option, const char *text)
{
    return ppdFindChoice(ppdFindOption(ppd, option), text) != NULL;
}

/* `media` is a list that may also name a media type and a source. */
static bool parse_media_list(ppd_file_t *ppd, const char *list, struct wish *wish, bool *found, struct fault *fault)
{
    while (*list) {
        char item[PPD_MAX_LINE];
        const size_t length = strcspn(list, ",");
        if (snprintf(item, sizeof item, "%.*s", (int)length, list) < 0)
            return refuse_size(list, fault);
        list += length + (list[length] == ',');
        if (is_choice(ppd, "MediaType", item) || is_choice(ppd, "InputSlot", item))
            continue;
        if (!parse_size(ppd, item, wish))
            return refuse_size(item, fault);
        *found = true;
    }
    return true;
}

static double distance_mm(const struct wish *wish, double width, double height)
{
    return fmax(fabs(wish->width - width), fabs(wish->height - height)) / POINTS_PER_MM;
}

/* Stock with margins is sold under rounded sizes, and only the PPD's entry knows those margins. */
static const ppd_size_t *nearest_stock(const struct queue *queue, const struct wish *wish)
{
    const ppd_size_t *nearest = NULL;
    double least = INFINITY;
    for (int i = 0; i < queue->ppd->num_sizes; i++) {
        const ppd_size_t *size = &queue->ppd->sizes[i];
        const double distance = distance_mm(wish, size->width, size->length);
        const bool margins = size->left > 0 || size->bottom > 0;
        const double rank = distance + (is_roll(queue, size) ? 1 : 0);
        if (!is_custom(size) && distance < (margins ? 1.0 : 0.06) && rank < least) {
            least = rank;
            nearest = size;
        }
    }
    return nearest;
}

static bool mark_wish(const struct queue *queue, const struct wish *wish, struct fault *fault)
{
    ppd_file_t *ppd = queue->ppd;
    const ppd_size_t *stock = wish->named ? wish->named : nearest_stock(queue, wish);
    if (stock) {
        (void)ppdMarkOption(ppd, "PageSize", stock->name);
        return true;
    }
    const double width = wish->width / POINTS_PER_MM, height = wish->height / POINTS_PER_MM, slack = 0.1;
    if (!ppd->variable_sizes)
        return FAIL(fault,
                    "this printer has no %.4g x %.4g mm label and takes no custom size; use a PageSize of the PPD",
                    width, height);
    if (wish->width < ppd->custom_min[0] - slack || wish->width > ppd->custom_max[0] + slack ||
        wish->height < ppd->custom_min[1] - slack || wish->height > ppd->custom_max[1] + slack)
        return FAIL(fault,
                    "a label size of %.4g x %.4g mm is outside this printer's limits: %.1f to %.1f mm wide and %.1f to "
                    "%.1f mm long",
                    width, height, ppd->custom_min[0] / POINTS_PER_MM, ppd->custom_max[0] / POINTS_PER_MM,
                    ppd->custom_min[1] / POINTS_PER_MM, ppd->custom_max[1] / POINTS_PER_MM);
    char name[PPD_MAX_NAME];
    (void)snprintf(name, sizeof name, "Custom.%.4fx%.4f", wish->width, wish->height);
    (void)ppdMarkOption(ppd, "PageSize", name);
    return true;
}

bool media_mark_size(const struct queue *queue, struct fault *fault)
{
    const char *media = queue_job_option(queue, "media"), *page_size = queue_job_option(queue, "PageSize");
    struct wish wish = {0};
    bool found = false;
    if (media && !parse_media_list(queue->ppd, media, &wish, &found, fault))
        return false;
    if (page_size) {
        struct wish named;
        if (!parse_size(queue->ppd, page_size, &named))
            return refuse_size(page_size, fault);
        /* PageSize wins, as everywhere in CUPS; but cupsd makes one up by rounding `media` to a stock size. */
        if (!found || distance_mm(&wish, named.width, named.height) > 2 ||
            (!wish.named && named.named && distance_mm(&wish, named.width, named.height) < 0.01))
            wish = named;
        found = true;
    }
    return !found || mark_wish(queue, &wish, fault);
}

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

    const char *tracking;
    if (!queue_choice(queue, "zeMediaTracking", &tracking, fault))
        return false;
    media->continuous = is_roll(queue, size) || (tracking && strcmp(tracking, "Continuous") == 0);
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
