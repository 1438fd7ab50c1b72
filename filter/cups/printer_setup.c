#include "cups/printer_setup.h"

#include "base/buffer.h"
#include "base/length.h"
#include "cups/media.h"
#include "cups/options.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Reads options one after another, and remembers the first failure. */
struct reader {
    const struct queue *queue;
    struct fault *fault;
    bool ok;
};

static const char *word_of(struct reader *reader, enum option_id id)
{
    const char *word = NULL;
    reader->ok = reader->ok && queue_choice(reader->queue, option_of(id)->name, &word, reader->fault);
    return reader->ok && word ? word : "";
}

/* The PPD has vouched for the word. One that the table lacks leaves the printer's own setting, which is the default. */
static int value_of(struct reader *reader, enum option_id id)
{
    const struct choice *choice = option_choice(id, word_of(reader, id));
    return (choice ? choice : option_of(id)->choices)->value;
}

/* Gives the choice times `scale`. CUPS' label PPDs spell "saved" as a word, or as a number out of range. */
static int number_of(struct reader *reader, enum option_id id, int scale, int least, int most)
{
    double number;
    const bool stated = number_scan(word_of(reader, id), &number) && number >= least && number <= most;
    return stated ? dots_round(number * scale) : SETTING_SAVED;
}

/* CUPS' own DYMO PPD calls the option cupsDarkness, and so do the scripts written for it. */
static enum shade read_shade(struct reader *reader)
{
    const char *word = queue_job_option(reader->queue, option_of(OPTION_CUPS_DARKNESS)->name);
    const struct choice *choice = word ? option_choice(OPTION_CUPS_DARKNESS, word) : NULL;
    return (enum shade)(choice ? choice->value : value_of(reader, OPTION_DARKNESS));
}

static bool is_named(const char *text, const char *start)
{
    return text && strncmp(text, start, strlen(start)) == 0;
}

/* These printers have no saved setting to fall back on: after the reset that begins a job, they would cut nothing. */
static enum print_mode usual_mode(const struct queue *queue, const struct printer_setup *setup)
{
    const char *language = queue_attribute(queue, "dotpitchLanguage", NULL);
    if (is_named(language, "escpos"))
        return setup->tracking == TRACKING_GAP || setup->tracking == TRACKING_MARK ? MODE_SAVED : MODE_PARTIAL_CUT;
    return (is_named(language, "brother") || is_named(language, "dymo-tape")) &&
                   ppdFindOption(queue->ppd, "zePrintMode")
               ? MODE_CUT
               : MODE_SAVED;
}

/* An interval alone asks for the cutter, and the cutter alone for a cut after each label, or after a half-cut strip. */
static void read_cutting(struct reader *reader, struct printer_setup *setup)
{
    const int labels = number_of(reader, OPTION_CUT_INTERVAL, 1, 1, 255);
    const int interval = labels != SETTING_SAVED ? labels : value_of(reader, OPTION_CUT_INTERVAL);
    setup->mode = (enum print_mode)value_of(reader, OPTION_PRINT_MODE);
    if (setup->mode == MODE_SAVED && interval != SETTING_SAVED)
        setup->mode = MODE_CUT;
    if (setup->mode == MODE_SAVED)
        setup->mode = usual_mode(reader->queue, setup);
    if (setup->mode == MODE_CUT || setup->mode == MODE_PARTIAL_CUT)
        setup->cut_interval = interval != SETTING_SAVED ? interval : setup->half_cut ? CUT_AFTER_JOB : 1;
}

static bool read_options(const struct queue *queue, struct printer_setup *setup, struct fault *fault)
{
    struct reader reader = {queue, fault, true};
    setup->darkness = number_of(&reader, OPTION_DARKNESS, 1, 1, 30);
    setup->shade = read_shade(&reader);
    setup->speed = number_of(&reader, OPTION_PRINT_RATE, 10, 0, 14);
    setup->label_top = number_of(&reader, OPTION_LABEL_TOP, 1, -120, 120);
    setup->tear_off = number_of(&reader, OPTION_TEAR_OFF, 1, -120, 120);
    setup->tracking = (enum tracking)value_of(&reader, OPTION_MEDIA_TRACKING);
    setup->stock = (enum stock)value_of(&reader, OPTION_MEDIA_TYPE);
    setup->feeder = (enum feeder)value_of(&reader, OPTION_INPUT_SLOT);
    setup->reprint = (enum toggle)value_of(&reader, OPTION_ERROR_REPRINT);
    setup->upside_down = (enum toggle)value_of(&reader, OPTION_PRINT_DIRECTION);
    setup->graphics_mode = (enum toggle)value_of(&reader, OPTION_DYMO_QUALITY);
    setup->high_speed = (enum toggle)value_of(&reader, OPTION_DYMO_SPEED);
    setup->z64 = value_of(&reader, OPTION_BITMAP_ENCODING);
    setup->reuse_background = value_of(&reader, OPTION_REUSE_BACKGROUND);
    setup->ask_status = value_of(&reader, OPTION_PRINTER_STATUS);
    setup->half_cut = value_of(&reader, OPTION_HALF_CUT);
    setup->chain = value_of(&reader, OPTION_CHAIN_PRINTING);
    read_cutting(&reader, setup);
    return reader.ok;
}

static bool is_true(const struct queue *queue, const char *name, const char *spec)
{
    const char *value = queue_attribute(queue, name, spec);
    return value && strcmp(value, "True") == 0;
}

/* An attribute's whole number at `index`; 0 if there is none, or it is out of all reason. */
static int attribute_number(const struct queue *queue, const char *name, const char *spec, int index)
{
    const char *text = queue_attribute(queue, name, spec);
    long number = 0;
    for (char *end; text && index-- >= 0; text = end)
        number = strtol(text, &end, 10);
    return number > 0 && number < 10000 ? (int)number : 0;
}

/* By its measure and not its name, so that a custom size finds the tape of its width. */
static bool find_roll(const struct queue *queue, struct printer_setup *setup, struct fault *fault)
{
    enum { WIDEST_NARROW_ROLL_MM = 62 };
    const struct media *media = &setup->media;
    for (const ppd_size_t *size = queue->ppd->sizes; size < queue->ppd->sizes + queue->ppd->num_sizes; size++) {
        struct roll roll = {attribute_number(queue, "dotpitchRoll", size->name, 0),
                            attribute_number(queue, "dotpitchRoll", size->name, 1),
                            attribute_number(queue, "dotpitchRoll", size->name, 2)};
        const bool same_length = roll.length_mm
                                     ? !media->continuous && fabs(size->length - media->height) < POINTS_PER_MM
                                     : media->continuous;
        if (!roll.width_mm || !same_length || fabs(size->width - media->width) >= POINTS_PER_MM)
            continue;
        if (roll.width_mm <= WIDEST_NARROW_ROLL_MM)
            roll.offset += attribute_number(queue, "dotpitchRollShift", NULL, 0);
        setup->roll = roll;
        return true;
    }
    return FAIL(fault, "this printer has no continuous tape %.0f mm wide; choose one of its media sizes",
                media->width / POINTS_PER_MM);
}

/* Queues keep their PPD, so what the PPDs of the first release had wrong is put right here. They lack SheetRest. */
static void correct_first_ppds(const struct queue *queue, struct printer_setup *setup)
{
    enum { LEAST_QL_1100_ROWS = 301 };
    const char *maker = queue->ppd->manufacturer;
    if (ppdFindOption(queue->ppd, option_of(OPTION_SHEET_REST)->name))
        return;
    if (setup->roll.width_mm == 102 && setup->roll.length_mm == 152)
        setup->roll.length_mm = 153;
    if (strstr(queue_model_name(queue), "QL-11"))
        setup->least_rows = LEAST_QL_1100_ROWS;
    setup->features.tspl_clone = is_named(maker, "Rollo") || is_named(maker, "Vevor");
    if (is_named(maker, "Zebra") && !queue_job_option(queue, option_of(OPTION_REUSE_BACKGROUND)->name))
        setup->reuse_background = false;
}

bool printer_setup_read(const struct queue *queue, struct printer_setup *setup, struct fault *fault)
{
    *setup = (struct printer_setup){
        .head_dots = (size_t)attribute_number(queue, "dotpitchHeadDots", NULL, 0),
        .features = {.error_query = is_true(queue, "dotpitchFeature", "error_query"),
                     .mode_switch = is_true(queue, "dotpitchFeature", "mode_switch"),
                     .packbits = is_true(queue, "dotpitchFeature", "packbits"),
                     .cut_count = ppdFindOption(queue->ppd, "CutInterval"),
                     .last_page = is_true(queue, "dotpitchFeature", "last_page"),
                     .two_colors = ppdFindChoice(ppdFindOption(queue->ppd, "MediaType"), "BlackRed"),
                     .tspl_clone = is_true(queue, "dotpitchFeature", "tspl_clone")},
    };
    if (!queue_media(queue, &setup->media, fault) || !read_options(queue, setup, fault) ||
        (queue_attribute(queue, "dotpitchRoll", NULL) && !find_roll(queue, setup, fault)))
        return false;
    correct_first_ppds(queue, setup);
    setup->ask_status &= !setup->features.tspl_clone;
    setup->most_rows = (size_t)dots_round(queue->ppd->custom_max[1] * setup->media.pitch.y / POINTS_PER_INCH);
    return setup->head_dots > (size_t)setup->roll.offset ||
           FAIL(fault, "the PPD has no usable dotpitchHeadDots; set the queue up again with one of our models");
}
