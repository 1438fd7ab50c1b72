#include "cups/printer_setup.h"

#include "base/buffer.h"
#include "base/length.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Reads options one after another, and remembers the first failure. */
struct reader {
    const struct queue *queue;
    struct fault *fault;
    bool ok;
};

static const char *choice_of(struct reader *reader, const char *option)
{
    const char *choice = NULL;
    reader->ok = reader->ok && queue_choice(reader->queue, option, &choice, reader->fault);
    return reader->ok && choice ? choice : "";
}

/* The choice's place in `names`, counted from 1; 0, the saved setting, for any other. */
static unsigned place_of(const char *choice, const char *const *names)
{
    for (unsigned i = 0; names[i]; i++)
        if (strcmp(names[i], choice) == 0)
            return i + 1;
    return 0;
}

/* The choices go in the order of the setting's enum. */
#define PICK(reader, option, ...) place_of(choice_of((reader), (option)), (const char *const[]){__VA_ARGS__, NULL})

/* The choice times `scale`. CUPS' label PPDs spell "saved" as a word, or as a number out of range. */
static int number_of(struct reader *reader, const char *option, int scale, int least, int most)
{
    double number;
    const bool stated = number_scan(choice_of(reader, option), &number) && number >= least && number <= most;
    return stated ? dots_round(number * scale) : SETTING_SAVED;
}

/* CUPS' own DYMO PPD calls the option cupsDarkness, and so do the scripts written for it. */
static enum shade read_shade(struct reader *reader)
{
    static const char *const names[] = {"Light", "Medium", "Normal", "Dark", NULL};
    const char *alias = queue_job_option(reader->queue, "cupsDarkness");
    const unsigned shade = alias ? place_of(alias, names) : 0;
    return shade ? shade : place_of(choice_of(reader, "Darkness"), names);
}

/* An interval alone asks for the cutter, and the cutter alone for a cut after each label. */
static void read_cutting(struct reader *reader, struct printer_setup *setup)
{
    const int interval =
        PICK(reader, "CutInterval", "Job") ? CUT_AFTER_JOB : number_of(reader, "CutInterval", 1, 1, 255);
    setup->mode = PICK(reader, "zePrintMode", "Tear", "Peel", "Rewind", "Applicator", "Cutter", "PartialCutter");
    if (setup->mode == MODE_SAVED && interval != SETTING_SAVED)
        setup->mode = MODE_CUT;
    if (setup->mode == MODE_CUT || setup->mode == MODE_PARTIAL_CUT)
        setup->cut_interval = interval == SETTING_SAVED ? 1 : interval;
}

static bool read_options(const struct queue *queue, struct printer_setup *setup, struct fault *fault)
{
    struct reader reader = {queue, fault, true};
    setup->darkness = number_of(&reader, "Darkness", 1, 1, 30);
    setup->shade = read_shade(&reader);
    setup->speed = number_of(&reader, "zePrintRate", 10, 0, 14);
    setup->label_top = number_of(&reader, "zeLabelTop", 1, -120, 120);
    setup->tear_off = number_of(&reader, "zeTearOffPosition", 1, -120, 120);
    setup->tracking = PICK(&reader, "zeMediaTracking", "Continuous", "Web", "Mark");
    setup->stock = PICK(&reader, "MediaType", "Thermal", "Direct", "Standard", "Durable", "BlackRed", "DieCut",
                        "ContinuousLabel", "ContinuousPaper");
    setup->feeder = PICK(&reader, "InputSlot", "Auto", "Roll", "Roll2");
    setup->reprint = PICK(&reader, "zeErrorReprint", "Never", "Always");
    setup->upside_down = PICK(&reader, "PrintDirection", "Normal", "Reversed");
    setup->graphics_mode = PICK(&reader, "DymoPrintQuality", "Text", "Graphics");
    setup->high_speed = PICK(&reader, "DymoPrintSpeed", "Normal", "High");
    setup->z64 = PICK(&reader, "BitmapEncoding", "Z64");
    setup->reuse_background = PICK(&reader, "ReuseBackground", "On");
    setup->ask_status = !PICK(&reader, "PrinterStatus", "Off");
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

bool printer_setup_read(const struct queue *queue, struct printer_setup *setup, struct fault *fault)
{
    *setup = (struct printer_setup){
        .head_dots = (size_t)attribute_number(queue, "dotpitchHeadDots", NULL, 0),
        .features = {.error_query = is_true(queue, "dotpitchFeature", "error_query"),
                     .mode_switch = is_true(queue, "dotpitchFeature", "mode_switch"),
                     .packbits = is_true(queue, "dotpitchFeature", "packbits")},
    };
    if (!queue_media(queue, &setup->media, fault) || !read_options(queue, setup, fault) ||
        (queue_attribute(queue, "dotpitchRoll", NULL) && !find_roll(queue, setup, fault)))
        return false;
    setup->most_rows = (size_t)dots_round(queue->ppd->custom_max[1] * setup->media.pitch.y / POINTS_PER_INCH);
    return setup->head_dots > (size_t)setup->roll.offset ||
           FAIL(fault, "the PPD has no usable dotpitchHeadDots; set the queue up again with one of our models");
}
