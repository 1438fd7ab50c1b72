#include "cups/printing.h"

#include "cups/printer_setup.h"
#include "printer/printer.h"

#include <stdio.h>
#include <stdlib.h>

struct printing {
    struct printer printer;
};

const char *printing_reason(unsigned trouble)
{
    static const struct {
        enum trouble trouble;
        const char *keyword;
    } reasons[] = {{TROUBLE_NO_LABELS, "media-empty-error"},         {TROUBLE_HEAD_OPEN, "cover-open-error"},
                   {TROUBLE_WRONG_ROLL, "media-needed-error"},       {TROUBLE_JAM, "media-jam-error"},
                   {TROUBLE_NO_RIBBON, "marker-supply-empty-error"}, {TROUBLE_OTHER, "other-error"},
                   {TROUBLE_HOT, "fuser-over-temp-warning"}};
    for (size_t i = 0; i < COUNT(reasons); i++)
        if (trouble == reasons[i].trouble)
            return reasons[i].keyword;
    return NULL;
}

static void say_reasons(char sign, unsigned troubles)
{
    for (unsigned trouble = 1; trouble <= TROUBLE_HOT; trouble <<= 1)
        if (troubles & trouble && printing_reason(trouble))
            (void)fprintf(stderr, "STATE: %c%s\n", sign, printing_reason(trouble));
}

static void announce(unsigned raised, unsigned cleared)
{
    say_reasons('-', cleared);
    say_reasons('+', raised);
}

struct printing *printing_open(const struct queue *queue, int fd, bool live, const struct report *report,
                               struct fault *fault)
{
    const char *language = queue_attribute(queue, "dotpitchLanguage", NULL);
    struct printer printer = {
        .language = printer_language(language ? language : ""),
        .link = {.fd = fd, .back_fd = live ? BACK_CHANNEL_FD : -1, .report = report, .announce = announce},
    };
    if (!printer.language) {
        fault_describe(fault, "the PPD names no printer language of ours; use one from `dotpitch models`");
        return NULL;
    }
    if (!printer_setup_read(queue, &printer.setup, fault))
        return NULL;
    struct printing *printing = malloc(sizeof *printing);
    if (printing)
        printing->printer = printer;
    else
        (void)FAIL_MEMORY(fault);
    return printing;
}

bool printing_accepts(const struct printing *printing, const struct raster *label, struct fault *fault)
{
    return printer_accepts(&printing->printer, label, fault);
}

struct pitch printing_pitch(const struct printing *printing)
{
    return printing->printer.setup.media.pitch;
}

bool printing_label(struct printing *printing, const struct raster *label, unsigned copies, struct fault *fault)
{
    return printer_print(&printing->printer, label, copies, fault);
}

bool printing_ready_made(struct printing *printing, int file, off_t size, struct fault *fault)
{
    return printer_copy(&printing->printer, file, size, fault);
}

bool printing_status(struct printing *printing, struct fault *fault)
{
    return printer_ask_status(&printing->printer, fault);
}

bool printing_close(struct printing *printing, bool complete, struct fault *fault)
{
    const bool ok = !printing || printer_finish(&printing->printer, complete, fault);
    free(printing);
    return ok;
}

bool printing_check(const struct queue *queue, const struct report *report, struct fault *fault)
{
    if (queue_is_foreign(queue))
        return true;
    struct printing *printing = printing_open(queue, -1, false, report, fault);
    return printing && printing_close(printing, true, fault);
}
