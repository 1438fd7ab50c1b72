/*
 * Comtec's CPCL, the language of mobile printers, after pages of Zebra's CPCL guide and the output of CUPS'
 * rastertolabel.
 */
#include "printer/language.h"

enum { MOST_BAND_BYTES = 16384 /* these printers have little memory */ };

static void put_settings(struct buffer *out, const struct printer_setup *setup)
{
    static const char *const sensors[] = {
        [TRACKING_CONTINUOUS] = "JOURNAL", [TRACKING_GAP] = "GAP-SENSE", [TRACKING_MARK] = "BAR-SENSE"};
    if (setup->tracking)
        buffer_printf(out, "%s\r\n", sensors[setup->tracking]);
    if (setup->darkness != SETTING_SAVED)
        buffer_printf(out, "TONE %d\r\n", setup->darkness * 200 / 30);
    if (setup->speed != SETTING_SAVED)
        buffer_printf(out, "SPEED %d\r\n", setup->speed / 10);
    if (setup->tear_off != SETTING_SAVED)
        buffer_printf(out, "PRESENT-AT %d 1\r\n", setup->tear_off);
    if (setup->reprint)
        buffer_printf(out, "ON-OUT-OF-PAPER %s\r\n", setup->reprint == TOGGLE_ON ? "WAIT" : "PURGE");
}

static bool image(struct printer *printer, const struct raster *label, unsigned copies, struct fault *fault)
{
    (void)fault;
    struct buffer *out = &printer->out;
    const size_t row_size = raster_row_size(label);
    buffer_printf(out, "! 0 200 200 %zu %u\r\nPAGE-WIDTH %zu\r\n", label->height, copies, label->width);
    put_settings(out, &printer->setup);
    for (struct band band = {0}; band_next(label, MOST_BAND_BYTES / row_size, 1, &band);) {
        buffer_printf(out, "CG %zu %zu 0 %zu ", row_size, band.bottom - band.top, band.top);
        buffer_add(out, raster_row(label, band.top), (band.bottom - band.top) * row_size);
        buffer_printf(out, "\r\n");
    }
    return true;
}

static bool print(struct printer *printer, struct batch batch, struct fault *fault)
{
    (void)fault;
    buffer_printf(&printer->out, "%s%sPRINT\r\n", batch.cut ? "CUT\r\n" : "",
                  printer->setup.media.continuous ? "" : "FORM\r\n");
    return true;
}

static void discard(struct printer *printer)
{
    buffer_printf(&printer->out, "ABORT\r\n");
}

static void ask_status(struct printer *printer)
{
    PUT(&printer->out, ESC, 'h');
}

static size_t read_status(const struct printer_setup *setup, const uint8_t *bytes, size_t length, struct status *status)
{
    (void)setup, (void)length;
    status_set(status, TROUBLE_NO_LABELS, bytes[0] & 0x02);
    status_set(status, TROUBLE_HEAD_OPEN, bytes[0] & 0x04);
    status->replies++;
    return 1;
}

const struct language language_cpcl = {
    .name = "cpcl",
    .most_copies = 1024,
    .image = image,
    .print = print,
    .discard = discard,
    .ask_status = ask_status,
    .read_status = read_status,
};
