#include "printer/language.h"

#include <stdlib.h>
#include <string.h>

const struct language *printer_language(const char *name)
{
    static const struct language *const languages[] = {
        &language_zpl,     &language_epl2,   &language_tspl,     &language_cpcl, &language_dymo,   &language_dymo550,
        &language_brother, &language_escpos, &language_esclabel, &language_pwg,  &language_ptouch, &language_dymo_tape,
    };
    for (size_t i = 0; i < COUNT(languages); i++)
        if (strcmp(languages[i]->name, name) == 0)
            return languages[i];
    return NULL;
}

void put_little_endian(struct buffer *out, size_t value, size_t bytes)
{
    for (; bytes > 0; bytes--, value >>= 8)
        buffer_add_byte(out, (uint8_t)value);
}

void put_repeated(struct buffer *out, uint8_t byte, size_t count)
{
    uint8_t *room = buffer_extend(out, count);
    if (room)
        memset(room, byte, count);
}

void put_inverted(struct buffer *out, const uint8_t *bytes, size_t length)
{
    uint8_t *room = buffer_extend(out, length);
    for (size_t i = 0; room && i < length; i++)
        room[i] = (uint8_t)~bytes[i];
}

void put_tenths(struct buffer *out, int tenths)
{
    buffer_printf(out, "%s%d", tenths < 0 ? "-" : "", abs(tenths / 10));
    if (tenths % 10)
        buffer_printf(out, ".%d", abs(tenths % 10));
}

bool is_blank(const uint8_t *bytes, size_t length)
{
    return length == 0 || (bytes[0] == 0 && memcmp(bytes, bytes + 1, length - 1) == 0);
}

size_t run_length(const uint8_t *bytes, size_t length)
{
    size_t run = 1;
    while (run < length && bytes[run] == bytes[0])
        run++;
    return run;
}

/* How many there are from `first` on, before `end`. */
static size_t blank_rows(const struct raster *label, size_t first, size_t end)
{
    enum { STRIDE = 16 };
    const size_t row_size = raster_row_size(label);
    size_t y = first;
    while (y < end && is_blank(raster_row(label, y), row_size))
        for (y++; y + STRIDE <= end && is_blank(raster_row(label, y), STRIDE * row_size);)
            y += STRIDE;
    return y - first;
}

bool band_next(const struct raster *label, size_t most_rows, size_t gap, struct band *band)
{
    const size_t y = band->bottom + blank_rows(label, band->bottom, label->height);
    if (y == label->height)
        return false;
    *band = (struct band){y, y + 1};
    const size_t end = label->height - y < most_rows ? label->height : y + most_rows;
    for (size_t blank; (blank = blank_rows(label, band->bottom, end)) < gap && band->bottom + blank < end;)
        band->bottom += blank + 1;
    return true;
}

struct point label_inches(const struct media *media, const struct raster *label)
{
    return (struct point){media->width / POINTS_PER_INCH + ((double)label->width - media->columns) / media->pitch.x,
                          media->height / POINTS_PER_INCH + ((double)label->height - media->rows) / media->pitch.y};
}
