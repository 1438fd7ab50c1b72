/*
 * DYMO LabelWriter 400, 450 and 4XL, after pages of DYMO's reference for the 400 and what DYMO's CUPS driver sends.
 * Rows print as they arrive.
 */
#include "printer/dymo.h"

enum {
    RESYNC_BYTES = 156, /* outlasts the longest row that an earlier job may have left unfinished */
    PLAIN_ROW = 0x16,
    PACKED_ROW = 0x17,
    LONGEST_RUN = 128,
    MOST_SKIPPED = 255,
    LONGEST_SEARCH = 0x7FFF
};

static bool start(struct printer *printer, struct fault *fault)
{
    (void)fault;
    const struct printer_setup *setup = &printer->setup;
    struct buffer *out = &printer->out;
    put_repeated(out, ESC, RESYNC_BYTES);
    PUT(out, ESC, '@');
    PUT(out, ESC, setup->media.pitch.y > 1.5 * setup->media.pitch.x ? 'i' : 'h'); /* 300x600 or 300x300 dpi */
    dymo_put_shade(out, setup->shade);
    if (setup->feeder)
        PUT(out, ESC, 'q', (uint8_t)('0' + setup->feeder - FEEDER_AUTOMATIC));
    return true;
}

static bool dot_at(const uint8_t *row, size_t x)
{
    return row[x / 8] >> (7 - x % 8) & 1;
}

/* As runs of dots if that is shorter. */
static void put_row(struct buffer *out, const uint8_t *row, size_t size)
{
    const size_t start_of_row = out->length;
    buffer_add_byte(out, PACKED_ROW);
    for (size_t x = 0, runs = 1; x < size * 8; runs++) {
        if (runs >= size) {
            out->length = start_of_row;
            buffer_add_byte(out, PLAIN_ROW);
            buffer_add(out, row, size);
            return;
        }
        const bool black = dot_at(row, x);
        size_t run = 1;
        while (run < LONGEST_RUN && x + run < size * 8 && dot_at(row, x + run) == black)
            run++;
        buffer_add_byte(out, (uint8_t)((black ? 0x80 : 0) | (run - 1)));
        x += run;
    }
}

/* How far the printer looks for the hole that marks the next label: an inch beyond where it should be. */
static int search_length(const struct media *media, const struct raster *label)
{
    const int rows = dots_round((label_inches(media, label).y + 1) * media->pitch.y);
    return media->continuous ? DYMO_CONTINUOUS : rows < LONGEST_SEARCH ? rows : LONGEST_SEARCH;
}

static bool image(struct printer *printer, const struct raster *label, unsigned copies, struct fault *fault)
{
    (void)copies, (void)fault;
    struct buffer *out = &printer->out;
    const size_t row_size = raster_row_size(label);
    const int length = search_length(&printer->setup.media, label);
    PUT(out, ESC, 'L', (uint8_t)(length >> 8), (uint8_t)length, ESC, 'D', (uint8_t)row_size);
    for (size_t y = 0; y < label->height;) {
        /* The first row is always sent: at the top of a label the printer may take a form feed as done already. */
        uint8_t blank = 0;
        while (y > 0 && y < label->height && blank < MOST_SKIPPED && is_blank(raster_row(label, y), row_size))
            blank++, y++;
        if (blank)
            PUT(out, ESC, 'f', 1, blank);
        else
            put_row(out, raster_row(label, y++), row_size);
    }
    return true;
}

static bool print(struct printer *printer, struct batch batch, struct fault *fault)
{
    (void)batch, (void)fault;
    PUT(&printer->out, ESC, 'G');
    return true;
}

/* To the tear bar. */
static void end(struct printer *printer)
{
    PUT(&printer->out, ESC, 'E');
}

static void ask_status(struct printer *printer)
{
    PUT(&printer->out, ESC, 'A');
}

static void ask_after(struct printer *printer, bool last)
{
    (void)last;
    ask_status(printer);
}

static size_t read_status(const struct printer_setup *setup, const uint8_t *bytes, size_t length, struct status *status)
{
    (void)setup, (void)length;
    status_set(status, TROUBLE_NO_LABELS, bytes[0] & 0x20);
    status_set(status, TROUBLE_JAM, bytes[0] & 0x40);
    status_set(status, TROUBLE_OTHER, (bytes[0] & 0xE0) == 0x80);
    status->replies++;
    return 1;
}

const struct language language_dymo = {
    .name = "dymo",
    .most_copies = 1,
    .start = start,
    .image = image,
    .print = print,
    .end = end,
    .ask_status = ask_status,
    .ask_after = ask_after,
    .confirmation = CONFIRM_BY_ASKING,
    .read_status = read_status,
};
