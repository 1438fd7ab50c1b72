#include "cups/page_size.h"

#include "base/geometry.h"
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

bool page_size_is_roll(ppd_file_t *ppd, const ppd_size_t *size)
{
    const ppd_attr_t *roll = ppdFindAttr(ppd, "dotpitchContinuous", is_custom(size) ? "CustomSize" : size->name);
    return roll && roll->value && strcasecmp(roll->value, "True") == 0;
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
static const ppd_size_t *nearest_stock(ppd_file_t *ppd, const struct wish *wish)
{
    const ppd_size_t *nearest = NULL;
    double least = INFINITY;
    for (int i = 0; i < ppd->num_sizes; i++) {
        const ppd_size_t *size = &ppd->sizes[i];
        const double distance = distance_mm(wish, size->width, size->length);
        const bool margins = size->left > 0 || size->bottom > 0;
        const double rank = distance + (page_size_is_roll(ppd, size) ? 1 : 0);
        if (!is_custom(size) && distance < (margins ? 1.0 : 0.06) && rank < least) {
            least = rank;
            nearest = size;
        }
    }
    return nearest;
}

static bool mark_wish(ppd_file_t *ppd, const struct wish *wish, struct fault *fault)
{
    const ppd_size_t *stock = wish->named ? wish->named : nearest_stock(ppd, wish);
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

bool page_size_mark(ppd_file_t *ppd, const char *media, const char *page_size, struct fault *fault)
{
    struct wish wish = {0};
    bool found = false;
    if (media && !parse_media_list(ppd, media, &wish, &found, fault))
        return false;
    if (page_size) {
        struct wish named;
        if (!parse_size(ppd, page_size, &named))
            return refuse_size(page_size, fault);
        /* PageSize wins, as everywhere in CUPS; but cupsd makes one up by rounding `media` to a stock size. */
        if (!found || distance_mm(&wish, named.width, named.height) > 2 ||
            (!wish.named && named.named && distance_mm(&wish, named.width, named.height) < 0.01))
            wish = named;
        found = true;
    }
    return !found || mark_wish(ppd, &wish, fault);
}
