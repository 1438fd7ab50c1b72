/* Modes and size depend on each other, since the end-of-data rules save codewords only in a full symbol. */
#include "datamatrix.h"
#include "modes.h"
#include "opening.h"

#include <stdlib.h>

/* What follows the header, and where it goes. */
struct body {
    struct dp_input input;
    struct dp_dm_writer writer;
    struct dp_dm_segment *segments; /* room for one a token */
    const struct dp_dm_size *size;
};

static enum dotpitch_status choose_size(struct body *body, const struct dotpitch_datamatrix_options *options,
                                        size_t need, struct dotpitch_error *error)
{
    const enum dotpitch_status status = dp_dm_choose_size(options, need, &body->size, error);
    body->writer.capacity = body->size->data_words;
    return status;
}

static enum dotpitch_status write_shortest(struct body *body, const struct dotpitch_datamatrix_options *options,
                                           struct dotpitch_error *error)
{
    const size_t count = body->input.count, header = body->writer.count;
    dp_route *routes = malloc((count + 1) * sizeof *routes);
    if (!routes)
        return DP_NO_MEMORY(error);
    const struct dp_dm_endings endings = dp_dm_search(&body->input, routes);
    const enum dotpitch_status status = choose_size(body, options, header + endings.tight.length, error);
    if (status == DOTPITCH_OK) {
        const bool roomy = header + endings.plain.length <= body->writer.capacity;
        const size_t first = dp_dm_trace(routes, roomy ? &endings.plain : &endings.tight, body->segments, count);
        dp_dm_write_segments(&body->writer, &body->input, body->segments + first, count - first);
    }
    free(routes);
    return status;
}

/* ---- A forced mode ---- */

static enum dotpitch_status check_characters(const struct dp_input *input, enum dotpitch_datamatrix_mode mode,
                                             struct dotpitch_error *error)
{
    for (size_t i = 0; i < input->count; i++) {
        const dp_token token = input->tokens[i];
        if (dp_is_byte(token) && token != DP_GS && dp_dm_value_count(mode, token) == DP_DM_UNFIT)
            return DP_FAIL(error, DOTPITCH_ERROR_DATA, "Data Matrix mode=%s, not the byte 0x%02X; leave out mode=",
                           mode == DOTPITCH_DATAMATRIX_X12 ? "x12 holds capitals, digits, space, CR, * and >"
                                                           : "edifact holds ASCII 32 to 94",
                           (unsigned)token);
    }
    return DOTPITCH_OK;
}

/* The forced mode takes what it can from `start`. Returns where that ends, and gives the first token that it lacks. */
static size_t forced_end(const struct dp_input *input, enum dotpitch_datamatrix_mode mode, size_t start, size_t *unfit)
{
    const bool shifts = mode == DOTPITCH_DATAMATRIX_C40 || mode == DOTPITCH_DATAMATRIX_TEXT;
    const size_t group = shifts || mode == DOTPITCH_DATAMATRIX_X12 ? 3 : 1;
    size_t end = start, values = 0, i = start;
    while (i < input->count && dp_dm_value_count(mode, input->tokens[i]) != DP_DM_UNFIT) {
        values += dp_dm_value_count(mode, input->tokens[i++]);
        if (values % group == 0 || (shifts && i == input->count && values % group == 2))
            end = i;
    }
    *unfit = i;
    return end;
}

/* Only ECIs, separators (FNC1 and GS) that the mode lacks, and what does not fill a group are left to ASCII. */
static size_t forced_segments(const struct dp_input *input, enum dotpitch_datamatrix_mode mode,
                              struct dp_dm_segment *segments)
{
    size_t count = 0;
    for (size_t start = 0; start < input->count;) {
        size_t unfit = input->count;
        const size_t end = mode == DOTPITCH_DATAMATRIX_ASCII ? start : forced_end(input, mode, start, &unfit);
        const size_t next = unfit < input->count ? unfit + 1 : unfit;
        if (start < end)
            segments[count++] = (struct dp_dm_segment){mode, (uint32_t)start, (uint32_t)end};
        if (end < next)
            segments[count++] = (struct dp_dm_segment){DOTPITCH_DATAMATRIX_ASCII, (uint32_t)end, (uint32_t)next};
        start = next;
    }
    return count;
}

static size_t measure(const struct body *body, size_t segment_count, size_t capacity)
{
    struct dp_dm_writer trial = body->writer;
    trial.capacity = capacity;
    dp_dm_write_segments(&trial, &body->input, body->segments, segment_count);
    return trial.count;
}

static enum dotpitch_status write_forced(struct body *body, const struct dotpitch_datamatrix_options *options,
                                         struct dotpitch_error *error)
{
    enum { MOST_SAVED = 2 }; /* by an end-of-data rule */
    enum dotpitch_status status = check_characters(&body->input, options->mode, error);
    if (status != DOTPITCH_OK)
        return status;
    const size_t count = forced_segments(&body->input, options->mode, body->segments);
    const size_t plain = measure(body, count, SIZE_MAX);
    size_t need = plain > MOST_SAVED ? plain - MOST_SAVED : 1;
    while (measure(body, count, need) > need)
        need++;
    status = choose_size(body, options, need, error);
    if (status == DOTPITCH_OK)
        dp_dm_write_segments(&body->writer, &body->input, body->segments, count);
    return status;
}

enum dotpitch_status dp_dm_encodation(const struct dp_input *input, const struct dotpitch_options *options,
                                      const unsigned file_id[2], struct dp_dm_codewords *codewords,
                                      struct dotpitch_error *error)
{
    struct body body = {.writer = {.words = codewords->words}};
    body.input = dp_dm_write_header(&body.writer, input, options, file_id);
    body.segments = malloc(input->count * sizeof *body.segments);
    if (!body.segments)
        return DP_NO_MEMORY(error);
    const enum dotpitch_status status = options->datamatrix.mode == DOTPITCH_DATAMATRIX_SHORTEST
                                            ? write_shortest(&body, &options->datamatrix, error)
                                            : write_forced(&body, &options->datamatrix, error);
    if (status == DOTPITCH_OK)
        dp_dm_write_padding(&body.writer);
    codewords->size = body.size;
    free(body.segments);
    return status;
}
