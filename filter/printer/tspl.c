/*
 * TSC's TSPL, in the few commands that its many clones also know. It follows what TSC's Linux filter and LPrint send;
 * TSC's own manual was not at hand.
 */
#include "printer/language.h"

static void put_millimetres(struct buffer *out, const char *before, double inches, const char *after)
{
    buffer_printf(out, "%s", before);
    put_tenths(out, dots_round(inches * MM_PER_INCH * 10));
    buffer_printf(out, " mm%s", after);
}

/* The modes are separate switches, so the unwanted ones go off first. */
static void put_mode(struct buffer *out, const struct printer_setup *setup)
{
    static const struct {
        enum print_mode mode;
        const char *name;
    } switches[] = {
        {MODE_TEAR, "TEAR"}, {MODE_PEEL, "PEEL"}, {MODE_CUT, "CUTTER"}, {MODE_PARTIAL_CUT, "PARTIAL_CUTTER"}};
    const char *wanted = NULL;
    for (size_t i = 0; i < COUNT(switches); i++) {
        if (switches[i].mode == setup->mode)
            wanted = switches[i].name;
        else if (!setup->features.tspl_clone)
            buffer_printf(out, "SET %s OFF\r\n", switches[i].name);
    }
    if (wanted && setup->cut_interval && setup->cut_interval != CUT_AFTER_JOB)
        buffer_printf(out, "SET %s %d\r\n", wanted, setup->cut_interval);
    else if (wanted)
        buffer_printf(out, "SET %s %s\r\n", wanted, setup->cut_interval ? "OFF" : "ON");
}

static void put_settings(struct buffer *out, const struct printer_setup *setup)
{
    if (setup->tracking == TRACKING_CONTINUOUS)
        buffer_printf(out, "GAP 0,0\r\n");
    else if (setup->tracking || setup->features.tspl_clone)
        buffer_printf(out, "%s %d mm,0 mm\r\n", setup->tracking == TRACKING_MARK ? "BLINE" : "GAP", GAP_MM);
    if (setup->features.tspl_clone)
        buffer_printf(out, "REFERENCE 0,0\r\n");
    if (setup->darkness != SETTING_SAVED)
        buffer_printf(out, "DENSITY %d\r\n", setup->darkness / 2);
    if (setup->speed != SETTING_SAVED) {
        buffer_printf(out, "SPEED ");
        put_tenths(out, setup->speed);
        buffer_printf(out, "\r\n");
    }
    if (setup->stock)
        buffer_printf(out, "SET RIBBON %s\r\n", setup->stock == STOCK_TRANSFER ? "ON" : "OFF");
    if (setup->mode)
        put_mode(out, setup);
    if (setup->label_top != SETTING_SAVED)
        buffer_printf(out, "SHIFT %d\r\n", setup->label_top);
    if (setup->tear_off != SETTING_SAVED)
        put_millimetres(out, "OFFSET ", setup->tear_off / setup->media.pitch.y, "\r\n");
    if (setup->upside_down || setup->features.tspl_clone)
        buffer_printf(out, "DIRECTION %d,0\r\n", setup->upside_down == TOGGLE_ON);
}

static bool image(struct printer *printer, const struct raster *label, unsigned copies, struct fault *fault)
{
    (void)copies, (void)fault;
    struct buffer *out = &printer->out;
    /* SIZE may make a printer find the gap again, at the cost of a label, so it is not repeated without need. */
    if (label_size_changes(printer, label)) {
        struct point size = label_inches(&printer->setup.media, label);
        if (printer->setup.features.tspl_clone)
            size = (struct point){dots_round(size.x * MM_PER_INCH) / MM_PER_INCH,
                                  dots_round(size.y * MM_PER_INCH) / MM_PER_INCH};
        put_millimetres(out, "SIZE ", size.x, ",");
        put_millimetres(out, "", size.y, "\r\n");
    }
    if (printer->labels == 0)
        put_settings(out, &printer->setup);
    buffer_printf(out, "CLS\r\nBITMAP 0,0,%zu,%zu,1,", raster_row_size(label), label->height);
    put_inverted(out, label->bytes, raster_row_size(label) * label->height);
    buffer_printf(out, "\r\n");
    return true;
}

static bool print(struct printer *printer, struct batch batch, struct fault *fault)
{
    (void)fault;
    /* Each PRINT is a batch to the cutter, so it is switched on only for the last. */
    if (batch.last && printer->setup.cut_interval == CUT_AFTER_JOB)
        buffer_printf(&printer->out, "SET %sCUTTER BATCH\r\n",
                      printer->setup.mode == MODE_PARTIAL_CUT ? "PARTIAL_" : "");
    buffer_printf(&printer->out, "PRINT 1,%u\r\n", batch.copies);
    return true;
}

static void discard(struct printer *printer)
{
    buffer_printf(&printer->out, "CLS\r\n");
}

/* On a line of its own, so that a clone that does not know it loses nothing else. */
static void ask_status(struct printer *printer)
{
    PUT(&printer->out, ESC, '!', '?', '\r', '\n');
}

static size_t read_status(const struct printer_setup *setup, const uint8_t *bytes, size_t length, struct status *status)
{
    (void)setup, (void)length;
    status_set(status, TROUBLE_HEAD_OPEN, bytes[0] & 0x01);
    status_set(status, TROUBLE_JAM, bytes[0] & 0x02);
    status_set(status, TROUBLE_NO_LABELS, bytes[0] & 0x04);
    status_set(status, TROUBLE_NO_RIBBON, bytes[0] & 0x08);
    status->replies++;
    return 1;
}

const struct language language_tspl = {
    .name = "tspl",
    .most_copies = 65535,
    .counts_cuts = true,
    .openings = {"\nCLS\n", "\nCLS\r\n"},
    .image = image,
    .print = print,
    .discard = discard,
    .ask_status = ask_status,
    .read_status = read_status,
};
