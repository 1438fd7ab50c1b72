/* From tokens to data codewords: the header, the segments in the smallest version, and padding. */
#include "opening.h"
#include "qr.h"
#include "segments.h"

#include <stdlib.h>

/* Table 2. */
enum { STRUCTURED_APPEND = 3, FNC1_FIRST = 5, FNC1_SECOND = 9, TERMINATOR_BITS = 4 };

/*
 * Writes what comes before the first segment (7.4.8 and clause 8), and takes it off the input. Of several ECIs with
 * no data between them, only the last has any effect. Returns that one, or 0.
 */
static dp_token write_header(struct dp_qr_segments *segments, const struct dotpitch_part *part, unsigned parity,
                             struct dp_bit_writer *writer)
{
    if (part->count)
        dp_put_bits(writer, STRUCTURED_APPEND << 16 | (part->index - 1) << 12 | (part->count - 1) << 8 | parity, 20);

    struct dp_input *input = &segments->input;
    const struct dp_opening opening = dp_read_opening(input);
    const dp_token *indicator = input->tokens + opening.eci_count;
    dp_token eci = opening.eci_count ? indicator[-1] : 0;
    size_t length = opening.length;
    while (opening.indicator_length == 0 && length < input->count && dp_is_eci(input->tokens[length]))
        eci = input->tokens[length++];
    if (eci)
        dp_qr_write_eci(writer, eci);

    if (opening.indicator_length == 2)
        dp_put_bits(writer, FNC1_SECOND << 8 | (10 * (indicator[0] - '0') + indicator[1] - '0'), 12);
    else if (opening.indicator_length == 1)
        dp_put_bits(writer, FNC1_SECOND << 8 | (indicator[0] + 100), 12);
    else if (opening.fnc1)
        dp_put_bits(writer, FNC1_FIRST, 4);
    segments->fnc1 = opening.fnc1;
    *input = (struct dp_input){input->tokens + length, input->count - length};
    return eci;
}

static enum dotpitch_status check_separators(const struct dp_qr_segments *segments, struct dotpitch_error *error)
{
    for (size_t i = 0; !segments->fnc1 && i < segments->input.count; i++)
        if (segments->input.tokens[i] == DP_FNC1)
            return DP_FAIL(error, DOTPITCH_ERROR_DATA,
                           "QR Code has FNC1 as a separator only in data that begins with FNC1, or with a letter or "
                           "two digits and FNC1; elsewhere use GS, the byte 0x1D");
    return DOTPITCH_OK;
}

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
            need = header_bits + dp_qr_search(segments, length_class);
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

/* 7.4.9 and 7.4.10. The terminator and the rest of its codeword are zero already. */
static void write_padding(struct dp_qr_data *data)
{
    const size_t first = (data->bits + TERMINATOR_BITS + 7) / 8, end = dp_qr_blocks(data->format).data_words;
    for (size_t i = first; i < end; i++)
        data->words[i] = (i - first) % 2 ? 0x11 : 0xEC;
}

static void write_body(const struct dp_qr_segments *segments, struct dp_bit_writer *writer, struct dp_qr_data *data)
{
    /* Some readers cut the data short at "%%", so it is used only where it saves a version. */
    const unsigned length_class = dp_qr_length_class(data->format.version);
    struct dp_qr_segments cautious = *segments;
    cautious.avoid_percent = true;
    if (segments->fnc1 && writer->at + dp_qr_search(&cautious, length_class) > capacity_bits(data->format))
        dp_qr_search(segments, length_class);
    dp_qr_write_segments(segments, length_class, writer);
    data->bits = writer->at;
    write_padding(data);
}

enum dotpitch_status dp_qr_encodation(const struct dp_input *input, const struct dotpitch_options *options,
                                      unsigned parity, struct dp_qr_data *data, struct dotpitch_error *error)
{
    struct dp_qr_segments segments = {.input = *input};
    struct dp_bit_writer writer = {data->words, 0};
    const dp_token eci = write_header(&segments, &options->part, parity, &writer);
    enum dotpitch_status status = check_separators(&segments, error);
    if (status != DOTPITCH_OK)
        return status;

    segments.places = malloc((segments.input.count + 1) * sizeof *segments.places);
    if (!segments.places)
        return DP_NO_MEMORY(error);
    dp_qr_classify(&segments, eci);
    data->format.level = options->qr.level == DOTPITCH_QR_DEFAULT ? DOTPITCH_QR_M : options->qr.level;
    status = choose_version(&segments, writer.at, options->qr.version, &data->format, error);
    if (status == DOTPITCH_OK)
        write_body(&segments, &writer, data);
    free(segments.places);
    return status;
}
