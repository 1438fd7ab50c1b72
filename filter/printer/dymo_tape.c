/*
 * DYMO LabelManager tape printers. It follows the bytes that DYMO's raster2dymolm sends; no manual was at hand, so the
 * printer is not asked for its status. Rows print as they arrive.
 */
#include "printer/language.h"

#include <string.h>

enum {
    ROW = 0x16,
    HEAD_TO_CUTTER = 58, /* rows, which also come blank before each label */
    END_MARGIN = 2 * HEAD_TO_CUTTER
};

static size_t head_bytes(const struct printer *printer)
{
    return (printer->setup.head_dots + 7) / 8;
}

/* The zeros complete any row that an earlier job has left unfinished. The tape is black on white. */
static bool start(struct printer *printer, struct fault *fault)
{
    (void)fault;
    put_repeated(&printer->out, 0, head_bytes(printer));
    PUT(&printer->out, ESC, 'C', 0);
    return true;
}

static bool image(struct printer *printer, const struct raster *label, unsigned copies, struct fault *fault)
{
    (void)copies;
    const size_t size = head_bytes(printer), offset = (size_t)printer->setup.roll.offset;
    uint8_t *head = buffer_reuse(&printer->scratch, size);
    if (!head)
        return FAIL_MEMORY(fault);
    PUT(&printer->out, ESC, 'B', 0, ESC, 'D', (uint8_t)size);
    for (size_t y = 0; y < label->height; y++) {
        memset(head, 0, size);
        for (size_t x = 0; x < label->width; x++)
            if (raster_row(label, y)[x / 8] & 0x80 >> x % 8)
                head[(offset + x) / 8] |= (uint8_t)(0x80 >> (offset + x) % 8);
        buffer_add_byte(&printer->out, ROW);
        buffer_add(&printer->out, head, size);
    }
    return true;
}

/* Rows without bytes feed the tape, until the label has the same margin at both ends. */
static bool print(struct printer *printer, struct batch batch, struct fault *fault)
{
    (void)fault;
    PUT(&printer->out, ESC, 'D', 0);
    put_repeated(&printer->out, ROW, batch.cut || batch.last ? END_MARGIN : HEAD_TO_CUTTER);
    if (batch.cut)
        PUT(&printer->out, ESC, 'E');
    return true;
}

const struct language language_dymo_tape = {
    .name = "dymo-tape",
    .most_copies = 1,
    .marks_last = true,
    .start = start,
    .image = image,
    .print = print,
};
