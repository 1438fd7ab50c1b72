/*
 * A long job repeats one frame and much of its text. The rows that all labels so far have had in common
 * are stored in the printer's RAM and recalled, and only the others are sent.
 */
#include "printer/zpl.h"

#include <inttypes.h>
#include <libdeflate.h>
#include <string.h>

enum {
    LABELS_COMPARED = 10, /* before anything is stored; so a short job's labels each stand alone */
    LEAST_ROWS = 32,      /* worth storing */
    MOST_BYTES = 512 * 1024
};

#define STORED_NAME "R:%08" PRIX32 ".GRF"

void zpl_background_delete(struct printer *printer)
{
    if (printer->background.stored)
        buffer_printf(&printer->out, "^XA^ID" STORED_NAME "^FS^XZ\n", printer->background.name);
    printer->background.stored = false;
}

/* Copies the label to `rest` without its common rows, and returns their number. A row that has changed is common no
 * more. */
static size_t compare_rows(struct printer *printer, const struct raster *label, uint8_t *rest)
{
    const size_t row_size = raster_row_size(label);
    size_t count = 0;
    for (size_t y = 0; y < label->height; y++, rest += row_size) {
        uint8_t *common = printer->background.common.bytes + y * row_size;
        const uint8_t *row = raster_row(label, y);
        if (is_blank(common, row_size)) {
            memcpy(rest, row, row_size);
        } else if (memcmp(common, row, row_size) == 0) {
            memset(rest, 0, row_size);
            count++;
        } else {
            memcpy(rest, row, row_size);
            memset(common, 0, row_size);
            zpl_background_delete(printer);
        }
    }
    return count;
}

/* Named after its content, so that what a broken job has left behind is never recalled in its place. */
static bool store(struct printer *printer, size_t row_size, struct fault *fault)
{
    struct background *background = &printer->background;
    const struct buffer *common = &background->common;
    background->name = libdeflate_crc32((uint32_t)row_size, common->bytes, common->length);
    background->stored = true;
    buffer_printf(&printer->out, "~DG" STORED_NAME ",%zu,%zu,", background->name, common->length, row_size);
    const bool ok = zpl_bitmap(printer, common->bytes, row_size, common->length, fault);
    buffer_add_byte(&printer->out, '\n');
    return ok;
}

bool zpl_background_split(struct printer *printer, struct raster *label, struct fault *fault)
{
    struct background *background = &printer->background;
    const size_t size = raster_row_size(label) * label->height;
    if (label_size_changes(printer, label)) {
        zpl_background_delete(printer);
        background->labels = background->common.length = background->rest.length = 0;
    }
    if (!printer->setup.reuse_background || size > MOST_BYTES)
        return true;
    if (background->labels++ == 0) {
        buffer_add(&background->common, label->bytes, size);
        return (buffer_extend(&background->rest, size) && !background->common.failed) || FAIL_MEMORY(fault);
    }
    if (compare_rows(printer, label, background->rest.bytes) < LEAST_ROWS || background->labels <= LABELS_COMPARED)
        return true;
    label->bytes = background->rest.bytes;
    return background->stored || store(printer, raster_row_size(label), fault);
}

void zpl_background_recall(struct printer *printer)
{
    if (printer->background.stored)
        buffer_printf(&printer->out, "^FO0,0^XG" STORED_NAME ",1,1^FS\n", printer->background.name);
}
