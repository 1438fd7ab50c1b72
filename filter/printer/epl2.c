/* Eltron's EPL2, after pages of Zebra's EPL2 programming guide and the output of CUPS' rastertolabel. */
#include "printer/language.h"

#include <ctype.h>

/* O resets whatever it does not name. With no method chosen it says direct, which prints with a ribbon or without. */
static void put_hardware_options(struct buffer *out, const struct printer_setup *setup)
{
    const char *method = setup->stock == STOCK_TRANSFER ? "" : "D";
    const char *device = setup->mode == MODE_PEEL ? "P" : setup->cut_interval == 1 ? "C" : "";
    buffer_printf(out, "O%s%s%s\n", device, *device && *method ? "," : "", method);
    if (setup->mode == MODE_TEAR)
        buffer_printf(out, "JF\n");
}

static bool start(struct printer *printer, struct fault *fault)
{
    (void)fault;
    const struct printer_setup *setup = &printer->setup;
    struct buffer *out = &printer->out;
    buffer_add_byte(out, '\n');
    if (setup->darkness != SETTING_SAVED)
        buffer_printf(out, "D%d\n", setup->darkness / 2);
    /* The codes go up by half an inch a second on the old slow models, and are the speed itself on the others. */
    if (setup->speed != SETTING_SAVED)
        buffer_printf(out, "S%d\n", setup->speed < 30 ? setup->speed / 5 - 2 : setup->speed / 10);
    if (setup->stock || setup->mode)
        put_hardware_options(out, setup);
    if (setup->upside_down)
        buffer_printf(out, "Z%c\n", setup->upside_down == TOGGLE_ON ? 'B' : 'T');
    return true;
}

static bool image(struct printer *printer, const struct raster *label, unsigned copies, struct fault *fault)
{
    (void)copies, (void)fault;
    const struct printer_setup *setup = &printer->setup;
    struct buffer *out = &printer->out;
    const size_t row_size = raster_row_size(label);
    const int gap = dots_round(GAP_MM * setup->media.pitch.y / MM_PER_INCH);
    buffer_printf(out, "\nN\nq%zu\n", row_size * 8);
    if (setup->tracking == TRACKING_MARK)
        buffer_printf(out, "Q%zu,B%d+0\n", label->height, gap);
    else if (setup->tracking)
        buffer_printf(out, "Q%zu,%d\n", label->height, setup->tracking == TRACKING_GAP ? gap : 0);
    /* The manuals disagree on GW's form. A row at a time, after a line feed, is the one with years of use. */
    for (size_t y = 0; y < label->height; y++) {
        if (is_blank(raster_row(label, y), row_size))
            continue;
        buffer_printf(out, "GW0,%zu,%zu,1\n", y, row_size);
        put_inverted(out, raster_row(label, y), row_size);
        buffer_add_byte(out, '\n');
    }
    return true;
}

static bool print(struct printer *printer, struct batch batch, struct fault *fault)
{
    (void)fault;
    buffer_printf(&printer->out, "P%u\n%s", batch.copies, batch.cut && printer->setup.cut_interval > 1 ? "C\n" : "");
    return true;
}

static void discard(struct printer *printer)
{
    buffer_printf(&printer->out, "\nN\n");
}

static void ask_status(struct printer *printer)
{
    buffer_printf(&printer->out, "^ee\n");
}

static size_t read_status(const struct printer_setup *setup, const uint8_t *bytes, size_t length, struct status *status)
{
    (void)setup;
    size_t digits = 0;
    while (digits < length && isdigit(bytes[digits]))
        digits++;
    if (digits == length)
        return 0;
    if (digits == 2) {
        const int code = (bytes[0] - '0') * 10 + bytes[1] - '0';
        status_set(status, TROUBLE_NO_LABELS, code == 7);
        status_set(status, TROUBLE_HEAD_OPEN, code == 11);
        status_set(status, TROUBLE_JAM, code == 81);
        status_set(status, TROUBLE_WRONG_ROLL, code == 84); /* no gap or mark found */
        status->replies++;
    }
    return digits + 1;
}

const struct language language_epl2 = {
    .name = "epl2",
    .most_copies = 65535,
    .openings = {"\nN\n", "\nN\r\n"},
    .start = start,
    .image = image,
    .print = print,
    .discard = discard,
    .ask_status = ask_status,
    .read_status = read_status,
};
