/* From tokens to data codewords: the header, the segments in the smallest version, and padding. */
#include "qr.h"
#include "segments.h"

#include <stdlib.h>

enum { STRUCTURED_APPEND = 3, TERMINATOR_BITS = 4 };

/* Tables 2 and 3, for each length class. */
static const struct dp_qr_headers headers[] = {
    {4, {1, 2, 4, 8}, {10, 9, 8, 8}}, {4, {1, 2, 4, 8}, {12, 11, 16, 10}}, {4, {1, 2, 4, 8}, {14, 13, 16, 12}}};

static size_t capacity_bits(struct dp_qr_format format)
{
    return 8 * dp_qr_blocks(format).data_words;
}

/* Leaves the segments searched for the version that it chooses. */
static enum dotpitch_status choose_version(const struct dp_qr_segments *segments, size_t header_bits, unsigned fixed,
                                           struct dp_qr_format *format, struct dotpitch_error *error)
{
    const unsigned last = fixed ? fixed : DP_QR_VERSIONS;
    const size_t as_digits = segments->input.count * 10 / 3;
    size_t need = 0;
    for (format->version = fixed ? fixed : 1;; format->version++) {
        const unsigned version = format->version, length_class = dp_qr_length_class(version);
        if (version < last && as_digits > capacity_bits(*format))
            continue;
        if (need == 0 || length_class != dp_qr_length_class(version - 1))
            need = header_bits + dp_qr_search(segments, &headers[length_class]);
        if (need <= capacity_bits(*format))
            return DOTPITCH_OK;
        if (version == last)
            break;
    }
    return DP_FAIL(error, DOTPITCH_ERROR_TOO_LONG,
                   "QR Code version %u at level %c holds %zu codewords; this data needs %zu: shorten it, %sor %s", last,
                   dp_qr_level_letter(format->level), capacity_bits(*format) / 8, (need + 7) / 8,
                   format->level == DOTPITCH_QR_L ? "" : "lower ecc=, ",
                   last < DP_QR_VERSIONS ? "allow a larger version" : "use split=");
}

enum dotpitch_status dp_qr_encodation(const struct dp_input *input, const struct dotpitch_options *options,
                                      unsigned parity, struct dp_qr_data *data, struct dotpitch_error *error)
{
    struct dp_qr_segments segments;
    enum dotpitch_status status = dp_qr_segments_make(input, &segments, error);
    if (status != DOTPITCH_OK)
        return status;

    struct dp_bit_writer writer = {data->words, 0};
    const struct dotpitch_part *part = &options->part;
    if (part->count) /* clause 8 */
        dp_put_bits(&writer, STRUCTURED_APPEND << 16 | (part->index - 1) << 12 | (part->count - 1) << 8 | parity, 20);
    data->format.level = options->qr.level == DOTPITCH_QR_DEFAULT ? DOTPITCH_QR_M : options->qr.level;
    status = choose_version(&segments, writer.at, options->qr.version, &data->format, error);
    if (status == DOTPITCH_OK) {
        const size_t capacity = capacity_bits(data->format);
        dp_qr_write_segments(&segments, &headers[dp_qr_length_class(data->format.version)], capacity, &writer);
        data->bits = writer.at;
        dp_qr_pad(&writer, TERMINATOR_BITS, capacity / 8);
    }
    free(segments.places);
    return status;
}
