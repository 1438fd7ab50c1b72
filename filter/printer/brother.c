/*
 * Brother's QL raster language, after pages of Brother's raster references for the QL-700, QL-720NW and QL-1110NWB,
 * and what brother_ql and printer-driver-ptouch send.
 */
#include "printer/brother.h"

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

void brother_reset(struct printer *printer)
{
    put_repeated(&printer->out, 0, RESYNC_BYTES);
    PUT(&printer->out, ESC, '@');
}

static bool start(struct printer *printer, struct fault *fault)
{
    const struct printer_setup *setup = &printer->setup;
    if (setup->stock == STOCK_BLACK_RED && (setup->roll.width_mm != 62 || setup->roll.length_mm))
        return FAIL(fault, "the black and red roll is 62 mm continuous tape; choose that media size");
    brother_reset(printer);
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
    enum { TWO_COLORS = 0x01 };
    const bool auto_cut = setup->cut_interval && setup->cut_interval != CUT_AFTER_JOB;
    const bool two_colors = setup->stock == STOCK_BLACK_RED;
    if (setup->mode)
        PUT(out, ESC, 'i', 'M', auto_cut ? BROTHER_AUTO_CUT : 0);
    if (auto_cut)
        PUT(out, ESC, 'i', 'A', (uint8_t)setup->cut_interval);
    if (setup->mode || two_colors)
        PUT(out, ESC, 'i', 'K',
            (uint8_t)((two_colors ? TWO_COLORS : 0) | (setup->mode == MODE_TEAR ? 0 : BROTHER_CUT_AT_END)));
    /* Of the die-cut labels, only the round one of 12 mm has a feed margin. */
    PUT(out, ESC, 'i', 'd', setup->roll.length_mm && setup->roll.width_mm != 12 ? 0 : TAPE_FEED_DOTS, 0);
    if (setup->features.packbits)
        PUT(out, 'M', 2);
}

/* A repeat of three pays for the packet that it adds, so a row never grows beyond its plain literal form. */
void brother_put_packbits(struct buffer *out, const uint8_t *row, size_t size)
{
    const size_t least_repeat = 3;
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
    if (printer->setup.features.packbits)
        brother_put_packbits(out, row, size);
    else
        buffer_add(out, row, size);
    if (!out->failed)
        out->bytes[start_of_data - 1] = (uint8_t)(out->length - start_of_data);
}

static bool has_ink(const struct raster *label, const uint8_t *row, size_t x, enum brother_ink ink)
{
    if (label->format == RASTER_BLACK)
        return ink == INK_BLACK && row[x / 8] & 0x80 >> x % 8;
    const uint8_t *color = row + 3 * x;
    return color[1] < 128 && (color[0] >= 128) == (ink == INK_RED);
}

void brother_head_row(const struct printer_setup *setup, const struct raster *label, size_t y, enum brother_ink ink,
                      uint8_t *head)
{
    memset(head, 0, (setup->head_dots + 7) / 8);
    for (size_t x = 0; y < label->height && x < label->width; x++) {
        const size_t to = (size_t)setup->roll.offset + label->width - 1 - x;
        if (has_ink(label, raster_row(label, y), x, ink))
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
    const size_t rows = !setup->roll.length_mm && label->height < setup->least_rows ? setup->least_rows : label->height;
    put_page_information(printer, rows);
    put_settings(&printer->out, setup);
    for (size_t y = 0; y < rows; y++) {
        brother_head_row(setup, label, y, INK_BLACK, head);
        if (setup->stock == STOCK_BLACK_RED) {
            put_row(printer, 'w', 1, head, size);
            brother_head_row(setup, label, y, INK_RED, head);
            put_row(printer, 'w', 2, head, size);
        } else if (setup->features.packbits && is_blank(head, size)) {
            buffer_add_byte(&printer->out, 'Z');
        } else {
            put_row(printer, 'g', 0, head, size);
        }
    }
    return true;
}

bool brother_print(struct printer *printer, struct batch batch, struct fault *fault)
{
    (void)fault;
    buffer_add_byte(&printer->out, batch.last ? 0x1A : 0x0C);
    return true;
}

void brother_ask_status(struct printer *printer)
{
    PUT(&printer->out, ESC, 'i', 'S');
}

size_t brother_read_status(const struct printer_setup *setup, const uint8_t *bytes, size_t length,
                           struct status *status)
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
    enum { PRINTED = 1, FAILED = 2, NOTICE = 5, COOLING = 3 };
    const int reason = bytes[18];
    status_set(status, TROUBLE_OTHER,
               bytes[8] & ~0x07 || bytes[9] & ~0x51 || (reason == FAILED && !bytes[8] && !bytes[9]));
    status_set(status, TROUBLE_HOT, reason == NOTICE && bytes[22] == COOLING);
    status->printed += reason == PRINTED && !(bytes[8] & ~0x03) && !bytes[9];
    status->replies++;
    return REPLY_BYTES;
}

const struct language language_brother = {
    .name = "brother-ql",
    .most_copies = 1,
    .counts_cuts = true,
    .marks_last = true,
    .confirmation = CONFIRM_BY_REPORTS,
    .start = start,
    .image = image,
    .print = brother_print,
    .discard = brother_reset,
    .ask_status = brother_ask_status,
    .read_status = brother_read_status,
};
