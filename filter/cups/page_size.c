#include "cups/page_size.h"

#include "base/geometry.h"
#include "base/length.h"
#include "cups/dialogs.h"

#include <cups/pwg.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

/* No label is this few points wide, so `Custom.4x6` means inches. */
enum { MOST_BARE_INCHES = 12 };

/* A size that a job asks for, in points. */
struct wish {
    double width, height;
    const ppd_size_t *named; /* if the job used the PPD's own name */
    bool custom;             /* if it said Custom. */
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

/* Dialogs shorten PWG's iso_a4_210x297mm to iso_a4, which is the legacy name but for its underscore. */
static const pwg_media_t *find_standard(const char *text)
{
    char legacy[PPD_MAX_NAME];
    (void)snprintf(legacy, sizeof legacy, "%s", text);
    for (char *underscore; (underscore = strchr(legacy, '_'));)
        *underscore = '-';
    const pwg_media_t *pwg = pwgMediaForPWG(text);
    pwg = pwg ? pwg : pwgMediaForLegacy(legacy);
    return pwg ? pwg : pwgMediaForPPD(text);
}

static bool parse_plain_size(ppd_file_t *ppd, const char *text, struct wish *wish)
{
    for (int i = 0; i < ppd->num_sizes; i++)
        if (!is_custom(&ppd->sizes[i]) && strcasecmp(ppd->sizes[i].name, text) == 0) {
            *wish = (struct wish){ppd->sizes[i].width, ppd->sizes[i].length, &ppd->sizes[i], false};
            return true;
        }
    *wish = (struct wish){.custom = strncasecmp(text, "Custom.", 7) == 0};
    if (wish->custom)
        return parse_dimensions(text + 7, 1, wish) &&
               (wish->width > MOST_BARE_INCHES || parse_dimensions(text + 7, POINTS_PER_INCH, wish));
    struct length tape;
    if (ppdFindAttr(ppd, "dotpitchTape", NULL) && length_parse(text, &tape) && tape.unit == LENGTH_INCHES) {
        wish->width = wish->height = tape.value * POINTS_PER_INCH;
        return true;
    }
    if (parse_dimensions(text, POINTS_PER_INCH, wish) || parse_points(text, wish))
        return true;
    if (*text >= '0' && *text <= '9') /* libcups would read "4x6yards" as inches */
        return false;
    const pwg_media_t *pwg = find_standard(text);
    if (pwg)
        *wish = (struct wish){pwg->width * POINTS_PER_MM / 100, pwg->length * POINTS_PER_MM / 100, NULL, false};
    return pwg != NULL;
}

/* A driverless queue adds a suffix to the name of each size that has no margins. */
static bool parse_size(ppd_file_t *ppd, const char *text, struct wish *wish)
{
    const char *suffix = strrchr(text, '.');
    char plain[PPD_MAX_LINE];
    if (!suffix || (strcasecmp(suffix, ".Borderless") != 0 && strcasecmp(suffix, ".Fullbleed") != 0) ||
        (strncasecmp(text, "Custom.", 7) != 0 && ppdPageSize(ppd, text)))
        return parse_plain_size(ppd, text, wish);
    (void)snprintf(plain, sizeof plain, "%.*s", (int)(suffix - text), text);
    return parse_plain_size(ppd, plain, wish);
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
        if (!*item || dialog_word_is_paper(item) || is_choice(ppd, "MediaType", item) ||
            is_choice(ppd, "InputSlot", item))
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
        /* A tape has no length of its own, so its width is enough to name it. */
        if (ppdFindAttr(ppd, "dotpitchTape", NULL) && !is_custom(size) &&
            fabs(wish->width - size->width) < POINTS_PER_MM)
            return size;
        /* Where a custom size is a piece of tape, a printer that holds tape would refuse a die-cut job. */
        if (wish->custom && ppdFindAttr(ppd, "dotpitchRoll", NULL) && !page_size_is_roll(ppd, size))
            continue;
        /* DYMO's 4 x 6 inch label is named after its printable area. */
        if (!is_custom(size) && !page_size_is_roll(ppd, size) && margins &&
            distance_mm(wish, size->right - size->left, size->top - size->bottom) < 0.01)
            return size;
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

/* The size that both name, or PageSize where they differ, as everywhere in CUPS. */
static struct wish choose_wish(const struct wish *media, const struct wish *page_size)
{
    /* cupsd makes a PageSize up by rounding `media` to a stock size. */
    const double distance = distance_mm(media, page_size->width, page_size->height);
    return distance > 2 || (!media->named && !media->custom && page_size->named && distance < 0.01) ? *page_size
                                                                                                    : *media;
}

/* Dialogs send their own usual paper when the user has chosen none. */
static bool is_dialogs_paper(ppd_file_t *ppd, const struct wish *wish, struct fault *note)
{
    struct fault unread;
    if (!dialog_size_is_office(wish->width, wish->height) || mark_wish(ppd, wish, &unread))
        return false;
    fault_describe(note,
                   "the job asks for %.0f x %.0f mm paper, which this printer cannot take, so its label size is used",
                   wish->width / POINTS_PER_MM, wish->height / POINTS_PER_MM);
    return true;
}

bool page_size_mark(ppd_file_t *ppd, const char *media, const char *page_size, struct fault *note, struct fault *fault)
{
    struct wish listed = {0}, named = {0};
    bool has_listed = false;
    if (media && !parse_media_list(ppd, media, &listed, &has_listed, fault))
        return false;
    if (page_size && !parse_size(ppd, page_size, &named))
        return refuse_size(page_size, fault);
    has_listed = has_listed && !is_dialogs_paper(ppd, &listed, note);
    const bool has_named = page_size && !is_dialogs_paper(ppd, &named, note);
    if (has_listed || has_named) {
        const struct wish wish = has_listed && has_named ? choose_wish(&listed, &named) : has_named ? named : listed;
        return mark_wish(ppd, &wish, fault);
    }
    /* libcups has marked what it could of the job's size, so the queue's own is marked again. */
    const ppd_option_t *sizes = ppdFindOption(ppd, "PageSize");
    if (sizes && (media || page_size))
        (void)ppdMarkOption(ppd, "PageSize", sizes->defchoice);
    return true;
}
