/*
 * Epson's ESC/POS, the language of receipt printers, after pages of Epson's references for the TM-T88 and TM-L90, and
 * what python-escpos sends.
 */
#include "printer/language.h"

enum {
    DLE = 0x10,
    EOT = 0x04,
    GS = 0x1D,
    BAND_ROWS = 255, /* some clones read only the low byte of the height */
    HALF_FEED = 240  /* in motion units, of which 480 are the 30 mm to the tear bar even at 1/406 inch */
};

static bool start(struct printer *printer, struct fault *fault)
{
    (void)fault;
    const struct printer_setup *setup = &printer->setup;
    PUT(&printer->out, ESC, '@');
    /* A signed step from -6 to 6. */
    if (setup->darkness != SETTING_SAVED)
        PUT(&printer->out, GS, '(', 'K', 2, 0, '1', (uint8_t)(setup->darkness * 12 / 30 - 6));
    if (setup->speed != SETTING_SAVED)
        PUT(&printer->out, GS, '(', 'K', 2, 0, '2', (uint8_t)(setup->speed / 10));
    return true;
}

/* White rows are sent too, because a feed is not measured in dots on every model. */
static bool image(struct printer *printer, const struct raster *label, unsigned copies, struct fault *fault)
{
    (void)copies, (void)fault;
    const size_t row_size = raster_row_size(label);
    for (size_t y = 0; y < label->height; y += BAND_ROWS) {
        const size_t rows = label->height - y < BAND_ROWS ? label->height - y : BAND_ROWS;
        PUT(&printer->out, GS, 'v', '0', 0);
        put_little_endian(&printer->out, row_size, 2);
        put_little_endian(&printer->out, rows, 2);
        buffer_add(&printer->out, raster_row(label, y), rows * row_size);
    }
    return true;
}

static bool has_labels(const struct printer_setup *setup)
{
    return setup->tracking == TRACKING_GAP || setup->tracking == TRACKING_MARK;
}

static bool print(struct printer *printer, struct batch batch, struct fault *fault)
{
    (void)fault;
    if (has_labels(&printer->setup))
        PUT(&printer->out, GS, '\f');
    if (batch.cut)
        PUT(&printer->out, GS, 'V', printer->setup.mode == MODE_CUT ? 'A' : 'B', 0);
    else if (!printer->setup.cut_interval && !has_labels(&printer->setup))
        PUT(&printer->out, ESC, 'J', HALF_FEED, ESC, 'J', HALF_FEED);
    return true;
}

/* The cover, then the paper. */
static void ask_status(struct printer *printer)
{
    PUT(&printer->out, DLE, EOT, 2, DLE, EOT, 4);
}

/* The two replies look alike, so they are taken as a pair. */
static size_t read_status(const struct printer_setup *setup, const uint8_t *bytes, size_t length, struct status *status)
{
    (void)setup;
    if ((bytes[0] & 0x93) != 0x12)
        return 1;
    if (length < 2)
        return 0;
    status_set(status, TROUBLE_HEAD_OPEN, bytes[0] & 0x04);
    status_set(status, TROUBLE_NO_LABELS, (bytes[1] & 0x60) == 0x60);
    status->replies++;
    return 2;
}

const struct language language_escpos = {
    .name = "escpos",
    .most_copies = 1,
    .start = start,
    .image = image,
    .print = print,
    .ask_status = ask_status,
    .read_status = read_status,
};
