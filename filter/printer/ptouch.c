/*
 * Brother's P-touch raster language for tape. It follows the bytes that printer-driver-ptouch sends for each model;
 * Brother's own references were not at hand.
 */
#include "printer/brother.h"

enum { FEED_DOTS_PER_INCH = 13 /* The feed margin of 2 mm is 14 dots at 180 dpi. */ };

static bool start(struct printer *printer, struct fault *fault)
{
    (void)fault;
    brother_reset(printer);
    return true;
}

static void put_settings(struct buffer *out, const struct printer_setup *setup)
{
    enum { HALF_CUT = 0x04 };
    const bool auto_cut = setup->cut_interval && setup->cut_interval != CUT_AFTER_JOB;
    PUT(out, ESC, 'i', setup->features.mode_switch ? 'a' : 'R', 1);
    PUT(out, ESC, 'i', 'M', auto_cut ? BROTHER_AUTO_CUT : 0);
    PUT(out, ESC, 'i', 'K', (uint8_t)((setup->half_cut ? HALF_CUT : 0) | (setup->chain ? 0 : BROTHER_CUT_AT_END)));
    if (auto_cut && setup->features.cut_count)
        PUT(out, ESC, 'i', 'A', (uint8_t)setup->cut_interval);
    PUT(out, ESC, 'i', 'd');
    put_little_endian(out, (size_t)dots_round(setup->media.pitch.y / FEED_DOTS_PER_INCH), 2);
    PUT(out, 'M', 2);
}

/* The rows wait for the print command, because the P900 series wants to know beforehand which page is the last. */
static bool image(struct printer *printer, const struct raster *label, unsigned copies, struct fault *fault)
{
    (void)copies;
    const size_t size = (printer->setup.head_dots + 7) / 8;
    uint8_t *head = buffer_reuse(&printer->scratch, size);
    struct buffer *rows = &printer->packed;
    rows->length = 0;
    for (size_t y = 0; head && y < label->height && !rows->failed; y++) {
        brother_head_row(&printer->setup, label, y, INK_BLACK, head);
        if (is_blank(head, size)) {
            buffer_add_byte(rows, 'Z');
            continue;
        }
        PUT(rows, 'G', 0, 0);
        const size_t start_of_data = rows->length;
        brother_put_packbits(rows, head, size);
        if (!rows->failed)
            rows->bytes[start_of_data - 2] = (uint8_t)(rows->length - start_of_data);
    }
    return (head && !rows->failed) || FAIL_MEMORY(fault);
}

static bool print(struct printer *printer, struct batch batch, struct fault *fault)
{
    enum { WIDTH_GIVEN = 0x04, RECOVER = 0x80, LAST_PAGE = 2 };
    const struct printer_setup *setup = &printer->setup;
    struct buffer *out = &printer->out;
    const bool first = printer->labels == 1;
    if (first)
        put_settings(out, setup);
    if (setup->features.mode_switch) {
        PUT(out, ESC, 'i', 'z', RECOVER | WIDTH_GIVEN, 0, (uint8_t)setup->roll.width_mm, 0);
        put_little_endian(out, printer->previous.height, 4);
        PUT(out, batch.last && setup->features.last_page ? LAST_PAGE : !first, 0);
    }
    buffer_add(out, printer->packed.bytes, printer->packed.length);
    return brother_print(printer, batch, fault);
}

const struct language language_ptouch = {
    .name = "brother-pt",
    .most_copies = 1,
    .counts_cuts = true,
    .marks_last = true,
    .confirmation = CONFIRM_BY_REPORTS,
    .start = start,
    .image = image,
    .print = print,
    .discard = brother_reset,
    .ask_status = brother_ask_status,
    .read_status = brother_read_status,
};
