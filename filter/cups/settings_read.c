#include "cups/settings_read.h"

#include "base/job_limits.h"
#include "base/length.h"
#include "cups/dialogs.h"
#include "cups/media.h"
#include "cups/options.h"

#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { MOST_OFFSET_MM = 100, MOST_GRID_SIDE = 100 };

/* It keeps the first failure, so that the options can be read as a plain list. */
struct reader {
    const struct queue *queue;
    struct fault *fault;
    bool failed;
};

static void refuse(struct reader *reader, enum option_id id, const char *value)
{
    const char *name = option_of(id)->name;
    struct buffer takes = {0};
    option_describe(id, &takes);
    if (!reader->failed)
        fault_describe(reader->fault, "%s=%.40s is not understood; %s takes %s", name, value, name,
                       takes.failed ? "other values" : (const char *)takes.bytes);
    reader->failed = true;
    buffer_free(&takes);
}

/* Gives the job's value, or else the queue's default, or else NULL. */
static const char *text_of(const struct reader *reader, enum option_id id)
{
    const char *name = option_of(id)->name, *value = queue_job_option(reader->queue, name);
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

static int read_choice(struct reader *reader, enum option_id id)
{
    const char *text = text_of(reader, id);
    const struct choice *choice = text ? option_choice(id, text) : NULL;
    if (text && !choice)
        refuse(reader, id, text);
    return (choice ? choice : option_of(id)->choices)->value;
}

static double parse_number(struct reader *reader, enum option_id id, const char *text, double least, double most,
                           bool whole)
{
    double number;
    const char *rest = number_scan(text, &number);
    if (rest && !*rest && number >= least && number <= most && (!whole || number == floor(number)))
        return number;
    refuse(reader, id, text);
    return least;
}

static double read_pitch(struct reader *reader, enum option_id id)
{
    const char *text = text_of(reader, id);
    return text ? parse_number(reader, id, text, 0.2, 40, false) : 0;
}

/* Gives dots. A bare number is points where CUPS has it so; elsewhere only 0 needs no unit. */
static double read_length(struct reader *reader, enum option_id id, double pitch, bool bare_points, double unset)
{
    const char *value = text_of(reader, id);
    if (!value || dialog_value_is_blank(value))
        return unset;
    const char *text = strncasecmp(value, "Custom.", 7) == 0 ? value + 7 : value;
    struct length length = {LENGTH_INCHES, 0};
    const char *rest = number_scan(text, &length.value);
    if (rest && !*rest && (bare_points || length.value == 0))
        length.value /= POINTS_PER_INCH;
    else if (!length_parse(text, &length))
        refuse(reader, id, value);
    return length_dots(length, pitch);
}

static int read_offset(struct reader *reader, enum option_id id, double pitch)
{
    const double dots = read_length(reader, id, pitch, false, 0);
    if (fabs(dots) > MOST_OFFSET_MM * pitch / MM_PER_INCH)
        refuse(reader, id, text_of(reader, id));
    return dots_round(round(dots));
}

static double read_margin(struct reader *reader, enum option_id id, double pitch)
{
    const double points = read_length(reader, id, pitch, true, -1) * POINTS_PER_INCH / pitch;
    const char *text = text_of(reader, id);
    if (text && (points < 0 || points > LIMIT_LABEL_MM * POINTS_PER_MM))
        refuse(reader, id, text);
    return points;
}

static void read_text(struct reader *reader, struct text_settings *text, struct pitch pitch)
{
    const char *charset = text_of(reader, OPTION_CHARSET);
    if (!charset)
        charset = text_of(reader, OPTION_DOCUMENT_CHARSET);
    if (charset && (size_t)snprintf(text->charset, sizeof text->charset, "%s", charset) >= sizeof text->charset)
        refuse(reader, OPTION_CHARSET, charset);
    text->cpi = read_pitch(reader, OPTION_CPI);
    text->lpi = read_pitch(reader, OPTION_LPI);
    text->margin.left = read_margin(reader, OPTION_PAGE_LEFT, pitch.x);
    text->margin.right = read_margin(reader, OPTION_PAGE_RIGHT, pitch.x);
    text->margin.top = read_margin(reader, OPTION_PAGE_TOP, pitch.y);
    text->margin.bottom = read_margin(reader, OPTION_PAGE_BOTTOM, pitch.y);
    text->wrap = read_choice(reader, OPTION_WRAP);
}

/* Gives the text of an option that is None or a value of the user's own, or NULL for None. */
static const char *custom_text(const struct reader *reader, enum option_id id)
{
    const char *text = text_of(reader, id);
    if (!text || dialog_value_is_blank(text) || option_choice(id, text))
        return NULL;
    return strncasecmp(text, "Custom.", 7) == 0 ? text + 7 : text;
}

/* A comma parts the lengths here, so it is no decimal comma. Only 0 needs no unit. */
static bool parse_box(const char *text, double dpi, struct rect *box)
{
    double points[4];
    for (size_t i = 0; i < COUNT(points); i++) {
        char word[32];
        const size_t size = strcspn(text, ",");
        struct length length = {LENGTH_INCHES, 0};
        (void)snprintf(word, sizeof word, "%.*s", (int)size, text);
        if (size >= sizeof word || (text[size] == ',') != (i < 3) ||
            (strcmp(word, "0") != 0 && !length_parse(word, &length)))
            return false;
        points[i] = length_dots(length, dpi) * POINTS_PER_INCH / dpi;
        text += size + (i < 3);
    }
    *box = (struct rect){points[0], points[1], points[0] + points[2], points[1] + points[3]};
    return points[0] >= 0 && points[1] >= 0 && rect_short_side(*box) >= POINTS_PER_MM;
}

static bool parse_grid(const char *text, struct sheet_settings *sheet)
{
    double columns, rows;
    const char *rest = number_scan(text, &columns);
    rest = rest && (*rest == 'x' || *rest == 'X') ? number_scan(rest + 1, &rows) : NULL;
    if (!rest || *rest || fmin(columns, rows) < 1 || fmax(columns, rows) > MOST_GRID_SIDE ||
        columns != floor(columns) || rows != floor(rows))
        return false;
    sheet->columns = (int)columns;
    sheet->rows = (int)rows;
    return true;
}

static void read_sheet(struct reader *reader, struct sheet_settings *sheet, struct pitch pitch)
{
    sheet->crop = read_choice(reader, OPTION_CROP_TO_LABEL);
    sheet->rest = (enum sheet_rest)read_choice(reader, OPTION_SHEET_REST);
    const char *box = custom_text(reader, OPTION_CROP_BOX), *grid = custom_text(reader, OPTION_SHEET_GRID);
    if (box && !parse_box(box, pitch.x, &sheet->box))
        refuse(reader, OPTION_CROP_BOX, box);
    if (grid && !parse_grid(grid, sheet))
        refuse(reader, OPTION_SHEET_GRID, grid);
}

static void copy_text(struct reader *reader, enum option_id id, char *copy, size_t size)
{
    const char *text = queue_job_option(reader->queue, option_of(id)->name);
    if (text && (size_t)snprintf(copy, size, "%s", text) >= size)
        refuse(reader, id, text);
}

static void read_merge(struct reader *reader, struct merge_settings *merge)
{
    copy_text(reader, OPTION_TEMPLATE, merge->template_name, sizeof merge->template_name);
    copy_text(reader, OPTION_SERIAL, merge->serial, sizeof merge->serial);
    copy_text(reader, OPTION_COPIES_FROM, merge->copies_from, sizeof merge->copies_from);
    copy_text(reader, OPTION_SHEET, merge->sheet, sizeof merge->sheet);
    merge->date_order = (enum date_order)read_choice(reader, OPTION_DATE_ORDER);
    merge->is_own_template = *merge->serial && !*merge->template_name;
}

static void read_own(struct reader *reader, struct settings *settings)
{
    const struct pitch pitch = settings->media.pitch;
    settings->directives = read_choice(reader, OPTION_BARCODE_DIRECTIVES);
    settings->mark_errors = read_choice(reader, OPTION_BARCODE_ERRORS);
    settings->barcode = (struct barcode_settings){
        .pitch = pitch,
        .color = settings->media.color,
        .fills_tape = settings->media.tape && !queue_job_option(reader->queue, option_of(OPTION_BARCODE_SIZE)->name)};
    settings->barcode.size = (enum barcode_size)read_choice(reader, OPTION_BARCODE_SIZE);
    settings->barcode.bar_reduction = read_choice(reader, OPTION_BAR_REDUCTION);
    settings->snap = read_choice(reader, OPTION_SNAP_BARCODES);
    read_sheet(reader, &settings->sheet, pitch);
    /* Another driver's PPD may have an option of this name, with choices of its own. */
    const char *halftone = text_of(reader, OPTION_HALFTONE);
    if (halftone && (!queue_is_foreign(reader->queue) || option_choice(OPTION_HALFTONE, halftone)))
        settings->halftone = (enum halftone)read_choice(reader, OPTION_HALFTONE);
    settings->offset_x = read_offset(reader, OPTION_OFFSET_X, pitch.x);
    settings->offset_y = read_offset(reader, OPTION_OFFSET_Y, pitch.y);
}

static void read_layout(struct reader *reader, struct settings *settings)
{
    int turn = read_choice(reader, OPTION_ORIENTATION);
    if ((turn == ORIENTATION_UNSTATED || turn == TURN_0) && read_choice(reader, OPTION_LANDSCAPE))
        turn = TURN_270;
    /* Dialogs say "portrait" unasked. Text runs along a tape, and its start comes out first. */
    settings->turn_stated = turn != ORIENTATION_UNSTATED && !(settings->media.tape && turn == TURN_0);
    settings->turn = settings->turn_stated ? (enum turn)turn : settings->media.tape ? TURN_90 : TURN_0;

    settings->scaling = (enum scaling)read_choice(reader, OPTION_PRINT_SCALING);
    if (settings->scaling == SCALING_AUTO &&
        (read_choice(reader, OPTION_FIT_TO_PAGE) || read_choice(reader, OPTION_FITPLOT)))
        settings->scaling = SCALING_FIT;
    settings->mirror = read_choice(reader, OPTION_MIRROR);

    settings->number_up = read_choice(reader, OPTION_NUMBER_UP);
    const int order = read_choice(reader, OPTION_NUMBER_UP_LAYOUT);
    settings->cell_order = (struct cell_order){
        .down_first = order & CELLS_DOWN_FIRST, .leftwards = order & CELLS_LEFTWARDS, .upwards = order & CELLS_UPWARDS};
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
    const char *ranges = text_of(reader, OPTION_PAGE_RANGES);
    if (ranges && !parse_ranges(ranges, settings))
        refuse(reader, OPTION_PAGE_RANGES, ranges);
    settings->page_set = (enum page_set)read_choice(reader, OPTION_PAGE_SET);
    settings->reverse = read_choice(reader, OPTION_OUTPUT_ORDER);
    settings->copies = (unsigned)parse_number(reader, OPTION_COPIES, copies, 1, LIMIT_COPIES, true);

    /* IPP has further ways to handle documents, none of which collates. */
    const char *handling = text_of(reader, OPTION_DOCUMENT_HANDLING);
    const struct choice *collated = handling ? option_choice(OPTION_DOCUMENT_HANDLING, handling) : NULL;
    if (queue_job_option(reader->queue, option_of(OPTION_COLLATE)->name) || !handling)
        settings->collate = read_choice(reader, OPTION_COLLATE);
    else
        settings->collate = collated && collated->value;
}

/* Whether the job gives the option a value that would change the labels. Portrait is what a label is anyway. */
static bool asks_for_change(const struct reader *reader, enum option_id id)
{
    const char *text = queue_job_option(reader->queue, option_of(id)->name);
    const struct choice *choice = text ? option_choice(id, text) : NULL;
    if (!choice)
        return text && *text;
    return choice->value != option_of(id)->choices->value && !(id == OPTION_ORIENTATION && choice->value == TURN_0);
}

static void list_asked(const struct reader *reader, enum option_scope scope, char *list, size_t size)
{
    size_t length = 0;
    for (enum option_id id = 0; id < OPTION_COUNT && length < size; id++)
        if (option_of(id)->scope == scope && asks_for_change(reader, id))
            length += (size_t)snprintf(list + length, size - length, "%s%s", length ? ", " : "", option_of(id)->name);
}

bool settings_read(const struct queue *queue, const char *copies, struct settings *settings, struct fault *fault)
{
    *settings = (struct settings){0};
    if (!queue_media(queue, &settings->media, fault))
        return false;
    const char *language = queue_attribute(queue, "dotpitchLanguage", NULL);
    (void)snprintf(settings->language, sizeof settings->language, "%s", language ? language : "");

    (void)snprintf(settings->size_note, sizeof settings->size_note, "%.150s", queue->size_note.text);

    struct reader reader = {queue, fault, false};
    read_own(&reader, settings);
    read_merge(&reader, &settings->merge);
    read_text(&reader, &settings->text, settings->media.pitch);
    read_layout(&reader, settings);
    read_order(&reader, copies, settings);
    list_asked(&reader, SCOPE_LACKING, settings->ignored, sizeof settings->ignored);
    list_asked(&reader, SCOPE_PAGES, settings->ignored_by_printer_code, sizeof settings->ignored_by_printer_code);
    return !reader.failed;
}
