/*
 * Brother's QL raster language, after pages of Brother's raster references for the QL-700, QL-720NW and QL-1110NWB,
 * and what brother_ql and printer-driver-ptouch send.
 */
#include "printer/language.h"

#include <stdlib.h>
#include <string.h>

enum {
    RESYNC_BYTES = 400, /* outlast any command that an earlier job may have left unfinished */
    TAPE_FEED_DOTS = 35,
    LONGEST_PACKET = 128,
    REPLY_BYTES = 32,
    CONTINUOUS = 0x0A,
    DIE_CUT = 0x0B
};

static void reset(struct printer *printer)
{
    put_repeated(&printer->out, 0, RESYNC_BYTES);
    PUT(&printer->out, ESC, '@');
}

static bool start(struct printer *printer, struct fault *fault)
{
    const struct printer_setup *setup = &printer->setup;
    if (setup->stock == STOCK_BLACK_RED && (setup->roll.width_mm != 62 || setup->roll.length_mm))
        return FAIL(fault, "the black and red roll is 62 mm continuous tape; choose that media size");
    reset(printer);
    return true;
}

static void put_page_information(struct printer *printer, size_t rows)
{
    enum { TYPE_GIVEN = 0x02, WIDTH_GIVEN = 0x04, LENGTH_GIVEN = 0x08, RECOVER = 0x80 };
    const struct roll *roll = &printer->setup.roll;
    PUT(&printer->out, ESC, 'i', 'z', RECOVER | TYPE_GIVEN | WIDTH_GIVEN | (roll->length_mm ? LENGTH_GIVEN : 0),
        roll->length_mm ? DIE_CUT : CONTINUOUS, (uint8_t)roll->width_mm, (uint8_t)roll->length_mm);
    put_little_endian(&printer->out, rows, 4);
    PUT(&printer->out, printer->labels > 0, 0);
}

static void put_settings(struct buffer *out, const struct printer_setup *setup)
{
    enum { AUTO_CUT = 0x40, TWO_COLORS = 0x01, CUT_AT_END = 0x08 };
    const bool auto_cut = setup->cut_interval && setup->cut_interval != CUT_AFTER_JOB;
    const bool two_colors = setup->stock == STOCK_BLACK_RED;
    if (setup->mode)
        PUT(out, ESC, 'i', 'M', auto_cut ? AUTO_CUT : 0);
    if (auto_cut)
        PUT(out, ESC, 'i', 'A', (uint8_t)setup->cut_interval);
    if (setup->mode || two_colors)
        PUT(out, ESC, 'i', 'K', (uint8_t)((two_colors ? TWO_COLORS : 0) | (setup->mode == MODE_TEAR ? 0 : CUT_AT_END)));
    PUT(out, ESC, 'i', 'd', setup->roll.length_mm ? 0 : TAPE_FEED_DOTS, 0);
    if (setup->features.packbits)
        PUT(out, 'M', 2);
}

/* A repeat shorter than `least_repeat` stays among the literals. */
static void put_packbits(struct buffer *out, const uint8_t *row, size_t size, size_t least_repeat)
{
    for (size_t at = 0; at < size;) {
        const size_t most = size - at < LONGEST_PACKET ? size - at : LONGEST_PACKET;
        size_t length = run_length(row + at, most);
        if (length >= least_repeat) {
            PUT(out, (uint8_t)(257 - length), row[at]);
        } else {
            for (size_t run; length < most && (run = run_length(row + at + length, most - length)) < least_repeat;)
                length += run;
            buffer_add_byte(out, (uint8_t)(length - 1));
            buffer_add(out, row + at, length);
        }
        at += length;
    }
}

static void put_row(struct printer *printer, uint8_t command, uint8_t plane, const uint8_t *row, size_t size)
{
    struct buffer *out = &printer->out;
    PUT(out, command, plane, 0);
    const size_t start_of_data = out->length;
    /* A repeat of three pays for the packet that it adds, so a row never grows beyond its plain literal form. */
    if (printer->setup.features.packbits)
        put_packbits(out, row, size, 3);
    else
        buffer_add(out, row, size);
    if (!out->failed)
        out->bytes[start_of_data - 1] = (uint8_t)(out->length - start_of_data);
}

/* The head runs from the label's right edge to its left. */
static void mirror_row(uint8_t *head, size_t offset, const uint8_t *row, size_t width)
{
    for (size_t x = 0; x < width; x++) {
        const size_t to = offset + width - 1 - x;
        if (row[x / 8] & 0x80 >> x % 8)
            head[to / 8] |= (uint8_t)(0x80 >> to % 8);
    }
}

static bool image(struct printer *printer, const struct raster *label, unsigned copies, struct fault *fault)
{
    (void)copies;
    const struct printer_setup *setup = &printer->setup;
    const size_t size = (setup->head_dots + 7) / 8;
    uint8_t *head = buffer_reuse(&printer->scratch, size);
    if (!head)
        return FAIL_MEMORY(fault);
    if (setup->features.mode_switch)
        PUT(&printer->out, ESC, 'i', 'a', 1);
    put_page_information(printer, label->height);
    put_settings(&printer->out, setup);
    for (size_t y = 0; y < label->height; y++) {
        memset(head, 0, size);
        mirror_row(head, (size_t)setup->roll.offset, raster_row(label, y), label->width);
        if (setup->stock == STOCK_BLACK_RED) {
            put_row(printer, 'w', 1, head, size);
            put_row(printer, 'w', 2, memset(head, 0, size), size); /* no red */
        } else if (setup->features.packbits && is_blank(head, size)) {
            buffer_add_byte(&printer->out, 'Z');
        } else {
            put_row(printer, 'g', 0, head, size);
        }
    }
    return true;
}

static bool print(struct printer *printer, struct batch batch, struct fault *fault)
{
    (void)fault;
    buffer_add_byte(&printer->out, batch.last ? 0x1A : 0x0C);
    return true;
}

static void ask_status(struct printer *printer)
{
    PUT(&printer->out, ESC, 'i', 'S');
}

static size_t read_status(const struct printer_setup *setup, const uint8_t *bytes, size_t length, struct status *status)
{
    if (memcmp(bytes, "\x80\x20\x42", length < 3 ? length : 3) != 0)
        return 1;
    if (length < REPLY_BYTES)
        return 0;
    const int width_mm = bytes[10], length_mm = (bytes[11] & 0x0F) == DIE_CUT ? bytes[17] : 0;
    /* Sources differ by a millimetre on what the wide rolls report. */
    const bool other_roll =
        width_mm && (abs(width_mm - setup->roll.width_mm) > 1 || abs(length_mm - setup->roll.length_mm) > 1);
    status_set(status, TROUBLE_NO_LABELS, bytes[8] & 0x03);
    status_set(status, TROUBLE_JAM, bytes[8] & 0x04 || bytes[9] & 0x40);
    status_set(status, TROUBLE_WRONG_ROLL, bytes[9] & 0x01 || other_roll);
    status_set(status, TROUBLE_HEAD_OPEN, bytes[9] & 0x10);
    status->replies++;
    return REPLY_BYTES;
}

const struct language language_brother = {
    .name = "brother-ql",
    .most_copies = 1,
    .counts_cuts = true,
    .marks_last = true,
    .loses_labels = true,
    .start = start,
    .image = image,
    .print = print,
    .discard = reset,
    .ask_status = ask_status,
    .reports_unasked = true,
    .read_status = read_status,
};
