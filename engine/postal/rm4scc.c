/* Royal Mail's 4-State Customer Code, and PostNL's KIX, which is the same without start, check character and stop. */
#include "linear/alphabet.h"
#include "postal/four_state.h"

#define CHARACTERS DP_DIGITS DP_CAPITALS

enum { MOST_RM4SCC = 50, MOST_KIX = 18, DUTCH_POSTCODE = 6, CHARACTER_BARS = 4, SIDE = 6, QUIET_ZONE = 4 };

struct address {
    char text[MOST_RM4SCC + 1];
    uint8_t bars[(MOST_RM4SCC + 1) * CHARACTER_BARS + 2];
    size_t bar_count;
};

/*
 * An address has no letter case, and a postcode's space is never encoded. After a Dutch postcode a space would
 * matter, since house 30, box 2 is not house 302.
 */
static enum dotpitch_status read_address(const struct dp_input *input, enum dotpitch_type type, struct address *address,
                                         struct dotpitch_error *error)
{
    const char *title = dotpitch_type_info(type)->title;
    const size_t most = type == DOTPITCH_KIX ? MOST_KIX : MOST_RM4SCC;
    size_t length = 0;
    for (size_t i = 0; i < input->count; i++) {
        const dp_token token = input->tokens[i], capital = token >= 'a' && token <= 'z' ? token - 'a' + 'A' : token;
        if (token == ' ' && (type != DOTPITCH_KIX || length <= DUTCH_POSTCODE))
            continue;
        if (dp_place_in(CHARACTERS, capital) < 0)
            return DP_FAIL(error, DOTPITCH_ERROR_DATA, "%s holds only letters and digits, not %s (character %zu)%s",
                           title, dp_name_character(token).text, i + 1,
                           type == DOTPITCH_KIX ? "; put an X between the house number and its suffix" : "");
        if (length == most)
            return DP_FAIL(error, DOTPITCH_ERROR_TOO_LONG, "%s holds at most %zu characters; this data has %zu", title,
                           most, input->count);
        address->text[length++] = (char)capital;
    }
    return length ? DOTPITCH_OK : DP_FAIL(error, DOTPITCH_ERROR_DATA, "there is no data to encode, only spaces");
}

/* The characters stand in a square. The row says which two of four bars ascend, and the column which two descend. */
static void add_character(struct address *address, unsigned row, unsigned column)
{
    static const uint8_t two_of_four[SIDE] = {0x3, 0x5, 0x6, 0x9, 0xA, 0xC};
    for (int bit = CHARACTER_BARS - 1; bit >= 0; bit--)
        address->bars[address->bar_count++] =
            (uint8_t)((two_of_four[row] >> bit & 1) * DP_ASCENDER | (two_of_four[column] >> bit & 1) * DP_DESCENDER);
}

enum dotpitch_status dp_rm4scc_encode(const struct dp_input *input, const struct dotpitch_options *options,
                                      struct dotpitch_symbol **symbol, struct dotpitch_error *error)
{
    struct address address = {0};
    enum dotpitch_status status = read_address(input, options->type, &address, error);
    if (status != DOTPITCH_OK)
        return status;

    const bool framed = options->type == DOTPITCH_RM4SCC;
    if (framed)
        address.bars[address.bar_count++] = DP_ASCENDER;
    /* The check character's row and column are the sums of the others', all counted from 1. */
    unsigned rows = 0, columns = 0;
    for (const char *next = address.text; *next; next++) {
        const unsigned value = (unsigned)dp_place_in(CHARACTERS, (dp_token)*next);
        add_character(&address, value / SIDE, value % SIDE);
        rows += value / SIDE + 1;
        columns += value % SIDE + 1;
    }
    if (framed) {
        add_character(&address, (rows - 1) % SIDE, (columns - 1) % SIDE);
        address.bars[address.bar_count++] = DP_ASCENDER | DP_DESCENDER;
    }
    status = dp_four_state_finish(options->type, address.bars, address.bar_count, address.text, symbol, error);
    if (status == DOTPITCH_OK)
        dp_symbol_set_quiet(*symbol, QUIET_ZONE);
    return status;
}
