/* A bitmap as ZPL ^GF fields, in run-length or Z64 form. */
#include "printer/zpl.h"

#include <endian.h>
#include <libdeflate.h>
#include <string.h>

enum {
    COMPRESSION_LEVEL = 1, /* Higher levels take several times as long, for a few per cent. */
    MOST_FIELD_BYTES = 99999,
    FIELD_GAP_ROWS = 80 /* fewer blank rows cost less than a new field */
};

static const char hex_digits[] = "0123456789ABCDEF";

static unsigned nibble(const uint8_t *row, size_t i)
{
    return i % 2 ? row[i / 2] & 15U : row[i / 2] >> 4U;
}

/* g to z count twenties and G to Y ones. Decoders differ on several letters of a kind, so a long run is split. */
static uint8_t *write_run(uint8_t *to, unsigned digit, size_t count)
{
    while (count > 0) {
        const size_t part = count < 400 ? count : 400;
        if (part >= 20)
            *to++ = (uint8_t)('g' + part / 20 - 1);
        if (part > 1 && part % 20)
            *to++ = (uint8_t)('G' + part % 20 - 1);
        *to++ = (uint8_t)hex_digits[digit];
        count -= part;
    }
    return to;
}

static void put_row_runs(struct buffer *out, const uint8_t *row, size_t size)
{
    uint8_t *to = buffer_extend(out, 2 * size);
    if (!to)
        return;
    size_t inked = size;
    while (inked > 0 && row[inked - 1] == 0)
        inked--;
    for (size_t i = 0, end; i < 2 * inked; i = end) {
        const unsigned digit = nibble(row, i);
        for (end = i + 1; end < 2 * inked && nibble(row, end) == digit;)
            end++;
        to = write_run(to, digit, end - i);
    }
    if (inked < size)
        *to++ = ',';
    out->length = (size_t)(to - out->bytes);
}

static void put_run_length(struct buffer *out, const uint8_t *rows, size_t row_size, size_t size)
{
    for (const uint8_t *row = rows; row < rows + size; row += row_size) {
        if (row > rows && memcmp(row, row - row_size, row_size) == 0)
            buffer_add_byte(out, ':');
        else
            put_row_runs(out, row, row_size);
    }
}

static void write_base64(uint8_t *to, const uint8_t *bytes, size_t length)
{
    static const uint8_t digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    for (size_t i = 0; i < length; i += 3) {
        const bool second = i + 1 < length, third = i + 2 < length;
        const int group = bytes[i] << 16 | (second ? bytes[i + 1] << 8 : 0) | (third ? bytes[i + 2] : 0);
        *to++ = digits[group >> 18];
        *to++ = digits[group >> 12 & 63];
        *to++ = second ? digits[group >> 6 & 63] : '=';
        *to++ = third ? digits[group & 63] : '=';
    }
}

/* Takes eight bytes. The shifts to the right divide by x^16 + x^12 + x^5 + 1, and those to the left multiply by it. */
static unsigned crc16_step(unsigned crc, uint64_t bytes)
{
    uint64_t quotient = bytes ^ (uint64_t)crc << 48;
    quotient ^= quotient >> 4 ^ quotient >> 11 ^ quotient >> 16;
    quotient ^= quotient >> 8 ^ quotient >> 22 ^ quotient >> 32;
    quotient ^= quotient >> 16 ^ quotient >> 44;
    quotient ^= quotient >> 32;
    return (quotient << 12 ^ quotient << 5 ^ quotient) & 0xFFFF;
}

/* CRC-16/XMODEM. Zeros in front do not change it, so the odd bytes go first. */
static unsigned crc16(const uint8_t *bytes, size_t length)
{
    uint64_t word = 0;
    for (size_t i = 0; i < length % 8; i++)
        word = word << 8 | bytes[i];
    unsigned crc = crc16_step(0, word);
    for (size_t i = length % 8; i < length; i += 8) {
        memcpy(&word, bytes + i, sizeof word);
        crc = crc16_step(crc, be64toh(word));
    }
    return crc;
}

static bool put_z64(struct printer *printer, const uint8_t *rows, size_t size, struct fault *fault)
{
    struct buffer *packed = &printer->packed;
    if (!printer->compressor)
        printer->compressor = libdeflate_alloc_compressor(COMPRESSION_LEVEL);
    if (!printer->compressor || !buffer_reuse(packed, libdeflate_zlib_compress_bound(printer->compressor, size)))
        return FAIL_MEMORY(fault);
    packed->length = libdeflate_zlib_compress(printer->compressor, rows, size, packed->bytes, packed->length);
    buffer_printf(&printer->out, ":Z64:");
    const size_t text_size = (packed->length + 2) / 3 * 4;
    uint8_t *text = buffer_extend(&printer->out, text_size);
    if (!text)
        return FAIL_MEMORY(fault);
    write_base64(text, packed->bytes, packed->length);
    buffer_printf(&printer->out, ":%04X", crc16(text, text_size));
    return true;
}

bool zpl_bitmap(struct printer *printer, const uint8_t *rows, size_t row_size, size_t size, struct fault *fault)
{
    if (printer->setup.z64)
        return put_z64(printer, rows, size, fault);
    put_run_length(&printer->out, rows, row_size, size);
    return true;
}

/* In bytes, from `left` up to but without `right`. */
struct columns {
    size_t left, right;
};

static struct columns inked_columns(const struct raster *label, struct band band)
{
    const size_t row_size = raster_row_size(label);
    struct columns ink = {row_size, 0};
    for (size_t y = band.top; y < band.bottom; y++) {
        const uint8_t *row = raster_row(label, y);
        if (!is_blank(row, ink.left))
            for (ink.left = 0; row[ink.left] == 0;)
                ink.left++;
        if (!is_blank(row + ink.right, row_size - ink.right))
            for (ink.right = row_size; row[ink.right - 1] == 0;)
                ink.right--;
    }
    return ink;
}

static bool put_field(struct printer *printer, const struct raster *label, struct band band, struct fault *fault)
{
    const struct columns ink = inked_columns(label, band);
    const size_t row_size = ink.right - ink.left, size = (band.bottom - band.top) * row_size;
    uint8_t *rows = buffer_reuse(&printer->scratch, size);
    if (!rows)
        return FAIL_MEMORY(fault);
    for (size_t y = band.top; y < band.bottom; y++)
        memcpy(rows + (y - band.top) * row_size, raster_row(label, y) + ink.left, row_size);

    buffer_printf(&printer->out, "^FO%zu,%zu^GFA,%zu,%zu,%zu,", ink.left * 8, band.top, size, size, row_size);
    const bool ok = zpl_bitmap(printer, rows, row_size, size, fault);
    buffer_printf(&printer->out, "^FS\n");
    return ok;
}

bool zpl_graphic(struct printer *printer, const struct raster *label, struct fault *fault)
{
    struct band band = {0};
    while (band_next(label, MOST_FIELD_BYTES / raster_row_size(label), FIELD_GAP_ROWS, &band))
        if (!put_field(printer, label, band, fault))
            return false;
    /* A format without a field feeds no label. */
    if (band.bottom == 0)
        buffer_printf(&printer->out, "^FO0,0^GFA,1,1,1,00^FS\n");
    return true;
}
