/* Zebra's ZPL II, after pages of Zebra's programming guide and the output of CUPS' rastertolabel and LPrint. */
#include "printer/zpl.h"

#include <stdlib.h>
#include <string.h>

enum { STX = 0x02, ETX = 0x03 };

/* These act on arrival, outside any format. */
static bool start(struct printer *printer, struct fault *fault)
{
    (void)fault;
    const struct printer_setup *setup = &printer->setup;
    if (setup->darkness != SETTING_SAVED)
        buffer_printf(&printer->out, "~SD%02d\n", setup->darkness);
    if (setup->tear_off != SETTING_SAVED)
        buffer_printf(&printer->out, "~TA%.3d\n", setup->tear_off);
    return true;
}

/* They outlast the format, so the first label carries them for all. */
static void put_settings(struct buffer *out, const struct printer_setup *setup)
{
    static const char tracking[] = {[TRACKING_CONTINUOUS] = 'N', [TRACKING_GAP] = 'Y', [TRACKING_MARK] = 'M'};
    /* Another program's origin, mirror, reverse or kept image would spoil the barcodes. */
    buffer_printf(out, "^LH0,0^PMN^LRN^MCY");
    if (setup->darkness != SETTING_SAVED)
        buffer_printf(out, "^MD0"); /* it is added to ~SD */
    if (setup->speed != SETTING_SAVED)
        buffer_printf(out, "^PR%d,%d,%d", setup->speed / 10, setup->speed / 10, setup->speed / 10);
    if (setup->tracking)
        buffer_printf(out, "^MN%c", tracking[setup->tracking]);
    if (setup->stock)
        buffer_printf(out, "^MT%c", setup->stock == STOCK_TRANSFER ? 'T' : 'D');
    if (setup->label_top != SETTING_SAVED)
        buffer_printf(out, "^LT%d", setup->label_top);
    if (setup->reprint)
        buffer_printf(out, "^JZ%c", setup->reprint == TOGGLE_ON ? 'Y' : 'N');
    if (setup->upside_down)
        buffer_printf(out, "^PO%c", setup->upside_down == TOGGLE_ON ? 'I' : 'N');
}

static bool image(struct printer *printer, const struct raster *label, unsigned copies, struct fault *fault)
{
    (void)copies;
    struct raster rest = *label;
    if (!zpl_background_split(printer, &rest, fault))
        return false;
    buffer_printf(&printer->out, "^XA");
    if (printer->labels == 0)
        put_settings(&printer->out, &printer->setup);
    buffer_printf(&printer->out, "^PW%zu^LL%zu\n", label->width, label->height);
    zpl_background_recall(printer);
    return zpl_graphic(printer, &rest, fault);
}

bool zpl_print(struct printer *printer, struct batch batch, struct fault *fault)
{
    (void)fault;
    static const char modes[] = {[MODE_TEAR] = 'T',       [MODE_PEEL] = 'P', [MODE_REWIND] = 'R',
                                 [MODE_APPLICATOR] = 'A', [MODE_CUT] = 'C',  [MODE_PARTIAL_CUT] = 'C'};
    const struct printer_setup *setup = &printer->setup;
    /* ^PQ counts within one format only, so the formats between two cuts go out in tear-off mode. */
    if (setup->mode)
        buffer_printf(&printer->out, "^MM%c", modes[setup->cut_interval && !batch.cut ? MODE_TEAR : setup->mode]);
    buffer_printf(&printer->out, "^PQ%u", batch.copies);
    if (batch.cut)
        buffer_printf(&printer->out, ",%u,0,Y", setup->cut_interval == 1 ? 1 : batch.copies);
    buffer_printf(&printer->out, "^XZ\n");
    return true;
}

/* A Zebra may leave ~HS unanswered just when it is in trouble; ~HQES is unknown to clones. */
static void ask_status(struct printer *printer)
{
    buffer_printf(&printer->out, printer->setup.features.error_query ? "~HQES~HS\n" : "~HS\n");
}

/* After "ERRORS:" come a flag and two words in hexadecimal. */
static void read_errors(char *text, struct status *status)
{
    unsigned long word = 0;
    for (int i = 0; i < 3; i++) {
        const char *before = text;
        word = strtoul(before, &text, 16);
        if (text == before)
            return;
    }
    status_set(status, TROUBLE_NO_LABELS, word & 1);
    status_set(status, TROUBLE_NO_RIBBON, word & 2);
    status_set(status, TROUBLE_HEAD_OPEN, word & 4);
    status_set(status, TROUBLE_JAM, word & 8);
    status->replies++;
}

/* The lines of ~HS differ in their number of fields. The second has the last that we need. */
static void read_host_status(char *text, struct status *status)
{
    enum { FIRST_LINE = 12, SECOND_LINE = 11 };
    bool set[FIRST_LINE + 1];
    size_t fields = 0;
    while (text && fields < COUNT(set))
        set[fields++] = strcmp(strsep(&text, ","), "1") == 0;
    if (fields == FIRST_LINE) {
        status_set(status, TROUBLE_NO_LABELS, set[1]);
    } else if (fields == SECOND_LINE) {
        status_set(status, TROUBLE_HEAD_OPEN, set[2]);
        status_set(status, TROUBLE_NO_RIBBON, set[3] && set[4]); /* direct thermal needs none */
        status->replies++;
    }
}

static size_t read_status(const struct printer_setup *setup, const uint8_t *bytes, size_t length, struct status *status)
{
    (void)setup;
    if (bytes[0] != STX)
        return 1;
    const uint8_t *end = memchr(bytes, ETX, length);
    if (!end)
        return 0;
    char text[LONGEST_REPLY] = "";
    memcpy(text, bytes + 1, (size_t)(end - bytes) - 1);
    char *errors = strstr(text, "ERRORS:");
    if (errors)
        read_errors(errors + strlen("ERRORS:"), status);
    else
        read_host_status(text, status);
    return (size_t)(end - bytes) + 1;
}

const struct language language_zpl = {
    .name = "zpl",
    .most_copies = ZPL_MOST_COPIES,
    .openings = {"^XA"},
    .start = start,
    .image = image,
    .print = zpl_print,
    .end = zpl_background_delete,
    .ask_status = ask_status,
    .read_status = read_status,
};
