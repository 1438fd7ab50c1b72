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

/* Rows that have changed are common no more. */
static void compare_rows(struct printer *printer, const struct raster *label, size_t first, size_t end)
{
    struct background *background = &printer->background;
    const size_t row_size = raster_row_size(label);
    uint8_t *common = background->common.bytes + first * row_size;
    if (memcmp(common, raster_row(label, first), (end - first) * row_size) == 0)
        return;
    zpl_background_delete(printer);
    for (size_t y = first; y < end; y++, common += row_size)
        if (memcmp(common, raster_row(label, y), row_size) != 0) {
            memcpy(background->rest.bytes + y * row_size, raster_row(label, y), row_size);
            memset(common, 0, row_size);
            background->is_common.bytes[y] = false;
            background->common_rows--;
        }
}

static void split_rows(struct printer *printer, const struct raster *label)
{
    const struct background *background = &printer->background;
    const size_t row_size = raster_row_size(label);
    for (size_t y = 0, count; y < label->height; y += count) {
        count = run_length(background->is_common.bytes + y, label->height - y);
        if (background->is_common.bytes[y])
            compare_rows(printer, label, y, y + count);
        else
            memcpy(background->rest.bytes + y * row_size, raster_row(label, y), count * row_size);
    }
}

static bool take_first(struct background *background, const struct raster *label, struct fault *fault)
{
    const size_t row_size = raster_row_size(label);
    background->common.length = background->rest.length = background->is_common.length = background->common_rows = 0;
    buffer_add(&background->common, label->bytes, row_size * label->height);
    put_repeated(&background->rest, 0, row_size * label->height);
    uint8_t *is_common = buffer_extend(&background->is_common, label->height);
    for (size_t y = 0; is_common && y < label->height; y++) {
        is_common[y] = !is_blank(raster_row(label, y), row_size);
        background->common_rows += is_common[y];
    }
    return (is_common && !background->common.failed && !background->rest.failed) || FAIL_MEMORY(fault);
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
        background->labels = 0;
    }
    if (!printer->setup.reuse_background || size > MOST_BYTES)
        return true;
    if (background->labels++ == 0)
        return take_first(background, label, fault);
    split_rows(printer, label);
    if (background->common_rows < LEAST_ROWS || background->labels <= LABELS_COMPARED)
        return true;
    label->bytes = background->rest.bytes;
    return background->stored || store(printer, raster_row_size(label), fault);
}

void zpl_background_recall(struct printer *printer)
{
    if (printer->background.stored)
        buffer_printf(&printer->out, "^FO0,0^XG" STORED_NAME ",1,1^FS\n", printer->background.name);
}
