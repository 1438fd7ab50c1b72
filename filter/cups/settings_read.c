#include "cups/settings_read.h"

#include "base/job_limits.h"
#include "base/length.h"
#include "label/fit.h"

#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { MOST_OFFSET_MM = 100 };

/* It keeps the first failure, so that the options can be read as a plain list. */
struct reader {
    const struct queue *queue;
    struct fault *fault;
    bool failed;
};

static void refuse(struct reader *reader, const char *name, const char *value, const char *wanted)
{
    if (!reader->failed)
        fault_describe(reader->fault, "%s=%.40s is not understood; %s takes %s", name, value, name, wanted);
    reader->failed = true;
}

/* The job's value, or else the queue's default. */
static const char *value_of(const struct reader *reader, const char *name)
{
    const char *value = queue_job_option(reader->queue, name);
    if (value)
        return value;
    /* A custom default is in the attribute alone. */
    char attribute[PPD_MAX_NAME];
    (void)snprintf(attribute, sizeof attribute, "Default%s", name);
    value = queue_attribute(reader->queue, attribute, NULL);
    if (value && strncasecmp(value, "Custom.", 7) == 0)
        return value;
    const ppd_choice_t *choice = ppdFindMarkedChoice(reader->queue->ppd, name);
    return choice ? choice->choice : NULL;
}

/* The place of `value` in a list such as "Stop, Mark", or -1. */
static int find_word(const char *value, const char *words)
{
    for (int place = 0; *words; place++) {
        const size_t length = strcspn(words, ",");
        if (strlen(value) == length && strncasecmp(value, words, length) == 0)
            return place;
        words += length;
        words += strspn(words, ", ");
    }
    return -1;
}

/* An option that is not set has the first word. */
static int read_word(struct reader *reader, const char *name, const char *words)
{
    const char *value = value_of(reader, name);
    const int place = value ? find_word(value, words) : 0;
    if (place < 0)
        refuse(reader, name, value, words);
    return place < 0 ? 0 : place;
}

static bool read_switch(struct reader *reader, const char *name, bool unset)
{
    const char *value = value_of(reader, name);
    if (!value)
        return unset;
    const bool on = find_word(value, "on, true, yes, auto") >= 0;
    if (!on && find_word(value, "off, false, no") < 0)
        refuse(reader, name, value, "On or Off");
    return on;
}

static double parse_number(struct reader *reader, const char *name, const char *value, double least, double most,
                           bool whole)
{
    double number;
    const char *rest = number_scan(value, &number);
    if (rest && !*rest && number >= least && number <= most && (!whole || number == floor(number)))
        return number;
    char wanted[80];
    (void)snprintf(wanted, sizeof wanted, "a %snumber from %g to the limit of %g", whole ? "whole " : "", least, most);
    refuse(reader, name, value, wanted);
    return least;
}

static double read_pitch(struct reader *reader, const char *name)
{
    const char *value = value_of(reader, name);
    return value ? parse_number(reader, name, value, 0.2, 40, false) : 0;
}

/* In dots. A bare number is points where CUPS has it so; elsewhere only 0 needs no unit. */
static double read_length(struct reader *reader, const char *name, double pitch, bool bare_points, double unset)
{
    const char *value = value_of(reader, name);
    if (!value)
        return unset;
    const char *text = strncasecmp(value, "Custom.", 7) == 0 ? value + 7 : value;
    struct length length = {LENGTH_INCHES, 0};
    const char *rest = number_scan(text, &length.value);
    if (rest && !*rest && (bare_points || length.value == 0))
        length.value /= POINTS_PER_INCH;
    else if (!length_parse(text, &length))
        refuse(reader, name, value, "a length in " LENGTH_UNITS ", such as 1.5mm");
    return length_dots(length, pitch);
}

static int read_offset(struct reader *reader, const char *name, double pitch)
{
    const double dots = read_length(reader, name, pitch, false, 0);
    if (fabs(dots) > MOST_OFFSET_MM * pitch / MM_PER_INCH)
        refuse(reader, name, value_of(reader, name), "a length from -100mm to 100mm");
    return dots_round(round(dots));
}

static double read_margin(struct reader *reader, const char *name, double pitch)
{
    const double points = read_length(reader, name, pitch, true, -1) * POINTS_PER_INCH / pitch;
    const char *value = value_of(reader, name);
    if (value && (points < 0 || points > LIMIT_LABEL_MM * POINTS_PER_MM))
        refuse(reader, name, value, "points, or a length such as 3mm, from 0 to the label's size");
    return points;
}

static void read_text(struct reader *reader, struct text_settings *text, struct pitch pitch)
{
    const char *charset = value_of(reader, "charset");
    if (!charset)
        charset = value_of(reader, "document-charset");
    if (charset && (size_t)snprintf(text->charset, sizeof text->charset, "%s", charset) >= sizeof text->charset)
        refuse(reader, "charset", charset, "a name such as utf-8 or windows-1251");
    text->cpi = read_pitch(reader, "cpi");
    text->lpi = read_pitch(reader, "lpi");
    text->margin.left = read_margin(reader, "page-left", pitch.x);
    text->margin.right = read_margin(reader, "page-right", pitch.x);
    text->margin.top = read_margin(reader, "page-top", pitch.y);
    text->margin.bottom = read_margin(reader, "page-bottom", pitch.y);
    text->wrap = read_switch(reader, "wrap", true);
}

static void read_own(struct reader *reader, struct settings *settings)
{
    const struct pitch pitch = settings->media.pitch;
    settings->directives = read_switch(reader, "BarcodeDirectives", true);
    settings->mark_errors = read_word(reader, "BarcodeErrors", "Stop, Mark") == 1;
    settings->barcode = (struct barcode_settings){.pitch = pitch, .color = settings->media.color};
    settings->barcode.size = (enum barcode_size)read_word(reader, "BarcodeSize", "Normal, Small, Large");
    settings->barcode.bar_reduction = read_word(reader, "BarReduction", "0, 1, 2, 3");
    settings->snap = read_switch(reader, "SnapBarcodes", true);
    settings->crop = read_switch(reader, "CropToLabel", true);
    /* Another driver's PPD may have an option of this name, with choices of its own. */
    static const char halftones[] = "Auto, Threshold, Dither";
    const char *halftone = value_of(reader, "Halftone");
    if (halftone && (!queue_is_foreign(reader->queue) || find_word(halftone, halftones) >= 0))
        settings->halftone = (enum halftone)read_word(reader, "Halftone", halftones);
    settings->offset_x = read_offset(reader, "OffsetX", pitch.x);
    settings->offset_y = read_offset(reader, "OffsetY", pitch.y);
}

static void read_layout(struct reader *reader, struct settings *settings)
{
    /* IPP's landscape is a quarter turn anticlockwise. cupsd passes the numbers, people type the words. */
    static const enum turn turns[] = {TURN_0, TURN_0, TURN_270, TURN_90, TURN_180};
    const char *word = value_of(reader, "orientation-requested");
    int orientation = word ? find_word(word, "none, portrait, landscape, reverse-landscape, reverse-portrait") : 0;
    if (orientation < 0)
        orientation = read_word(reader, "orientation-requested", "7, 3, 4, 5, 6");
    if (orientation <= 1 && read_switch(reader, "landscape", false))
        orientation = 2;
    settings->turn_stated = orientation > 0;
    settings->turn = turns[orientation];

    static const enum scaling scalings[] = {SCALING_AUTO, SCALING_AUTO, SCALING_FIT, SCALING_FILL, SCALING_NONE};
    settings->scaling = scalings[read_word(reader, "print-scaling", "auto, auto-fit, fit, fill, none")];
    if (settings->scaling == SCALING_AUTO &&
        (read_switch(reader, "fit-to-page", false) || read_switch(reader, "fitplot", false)))
        settings->scaling = SCALING_FIT;
    settings->mirror = read_switch(reader, "mirror", false);

    const char *up = value_of(reader, "number-up");
    char *rest = NULL;
    const long count = up ? strtol(up, &rest, 10) : 1;
    settings->number_up = count > 0 && count < 100 ? (int)count : 0;
    if (up && (*rest || !fit_knows_number_up(settings->number_up)))
        refuse(reader, "number-up", up, "1, 2, 4, 6, 9 or 16");
    const int order = read_word(reader, "number-up-layout", "lrtb, lrbt, rltb, rlbt, tblr, btlr, tbrl, btrl");
    settings->cell_order = (struct cell_order){.down_first = order & 4, .leftwards = order & 2, .upwards = order & 1};
    /* Several pages need a length to share, so a roll is cut at its nominal one. */
    if (settings->number_up > 1)
        settings->media.continuous = false;
}

/* An absent number is `open`. */
static const char *scan_page(const char *text, size_t open, size_t *page)
{
    const size_t digits = strspn(text, "0123456789");
    *page = digits ? (size_t)strtoul(text, NULL, 10) : open;
    return text + digits;
}

static bool parse_ranges(const char *text, struct settings *settings)
{
    for (; settings->range_count < MOST_PAGE_RANGES; text++) {
        struct page_range *range = &settings->ranges[settings->range_count++];
        const char *start = text;
        text = scan_page(text, 1, &range->first);
        range->last = range->first;
        if (*text == '-')
            text = scan_page(text + 1, SIZE_MAX, &range->last);
        if (text == start || range->first < 1 || range->last < range->first)
            return false;
        if (*text != ',')
            return !*text;
    }
    return false;
}

static void read_order(struct reader *reader, const char *copies, struct settings *settings)
{
    const char *ranges = value_of(reader, "page-ranges");
    if (ranges && !parse_ranges(ranges, settings))
        refuse(reader, "page-ranges", ranges, "up to 100 pages and ranges, such as 1,3-5,8-");
    settings->page_set = (enum page_set)read_word(reader, "page-set", "all, odd, even");
    settings->reverse = read_word(reader, "outputorder", "normal, reverse") == 1;
    settings->copies = (unsigned)parse_number(reader, "copies", copies, 1, LIMIT_COPIES, true);

    const char *handling = value_of(reader, "multiple-document-handling");
    const bool collated = handling && strcmp(handling, "separate-documents-collated-copies") == 0;
    settings->collate =
        queue_job_option(reader->queue, "Collate") || !handling ? read_switch(reader, "Collate", false) : collated;
}

/* An option, and the values with which it asks for nothing. Print dialogs send those unasked. */
struct idle_option {
    const char *name, *idle_values;
};

static void list_ignored(const struct reader *reader, const struct idle_option *options, size_t count, char *list,
                         size_t size)
{
    for (size_t i = 0, length = 0; i < count && length < size; i++) {
        const char *value = queue_job_option(reader->queue, options[i].name);
        if (value && *value && find_word(value, options[i].idle_values) < 0)
            length += (size_t)snprintf(list + length, size - length, "%s%s", length ? ", " : "", options[i].name);
    }
}

static void read_ignored(const struct reader *reader, struct settings *settings)
{
    /* The options of CUPS' own filters that we lack. */
    static const struct idle_option lacking[] = {{"scaling", "0, 100"},
                                                 {"natural-scaling", "0, 100"},
                                                 {"ppi", "0"},
                                                 {"position", "center"},
                                                 {"page-border", "none"},
                                                 {"page-label", ""},
                                                 {"prettyprint", "false, no, off"},
                                                 {"columns", "1"},
                                                 {"brightness", "100"},
                                                 {"gamma", "1000"},
                                                 {"booklet", "false, no, off"}};
    static const struct idle_option of_pages[] = {{"page-ranges", "1-, 1-2147483647"},
                                                  {"page-set", "all"},
                                                  {"outputorder", "normal"},
                                                  {"number-up", "1"},
                                                  {"mirror", "false, no, off"},
                                                  {"landscape", "false, no, off"},
                                                  {"orientation-requested", "3, 7, none, portrait"},
                                                  {"fit-to-page", "false, no, off"},
                                                  {"print-scaling", "auto, auto-fit, none"},
                                                  {"OffsetX", "0, 0mm"},
                                                  {"OffsetY", "0, 0mm"},
                                                  {"BarReduction", "0"}};
    list_ignored(reader, lacking, COUNT(lacking), settings->ignored, sizeof settings->ignored);
    list_ignored(reader, of_pages, COUNT(of_pages), settings->ignored_by_printer_code,
                 sizeof settings->ignored_by_printer_code);
}

bool settings_read(const struct queue *queue, const char *copies, struct settings *settings, struct fault *fault)
{
    *settings = (struct settings){0};
    if (!queue_media(queue, &settings->media, fault))
        return false;
    const char *language = queue_attribute(queue, "dotpitchLanguage", NULL);
    (void)snprintf(settings->language, sizeof settings->language, "%s", language ? language : "");

    struct reader reader = {queue, fault, false};
    read_own(&reader, settings);
    read_text(&reader, &settings->text, settings->media.pitch);
    read_layout(&reader, settings);
    read_order(&reader, copies, settings);
    read_ignored(&reader, settings);
    return !reader.failed;
}
