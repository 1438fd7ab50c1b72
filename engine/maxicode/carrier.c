/* ISO/IEC 16023, Annex B. */
#include "maxicode/carrier.h"

#include "linear/alphabet.h"
#include "maxicode/code_sets.h"
#include "opening.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_NUMBER = 999, MODE_3_CHARACTERS = 6, HEADER_LENGTH = 9 };

/* The length of "[)> RS 01 GS" and a year of two characters, if the data starts so; else 0. */
static size_t header_length(const dp_token *tokens, size_t count)
{
    static const dp_token start[] = {'[', ')', '>', 0x1E, '0', '1', DP_GS};
    return count >= HEADER_LENGTH && memcmp(tokens, start, sizeof start) == 0 ? HEADER_LENGTH : 0;
}

/* Copies a field that ends with GS, and steps past it. */
static bool read_field(struct dp_input *rest, char *field, size_t size)
{
    for (size_t i = 0; i < size && i < rest->count && rest->tokens[i] != 0 && dp_is_byte(rest->tokens[i]); i++) {
        field[i] = (char)rest->tokens[i];
        if (field[i] == DP_GS) {
            field[i] = '\0';
            *rest = (struct dp_input){rest->tokens + i + 1, rest->count - i - 1};
            return i > 0;
        }
    }
    return false;
}

static bool read_number(struct dp_input *rest, unsigned *number)
{
    char digits[4];
    return read_field(rest, digits, sizeof digits) && strlen(digits) == 3 &&
           dp_parse_number(digits, 0, MOST_NUMBER, number);
}

/* Reads "postcode GS country GS service GS" where a reader would put it. Returns its length, or 0 if it is not there.
 */
static size_t read_fields(const dp_token *tokens, size_t count, struct dotpitch_maxicode_options *fields)
{
    const size_t header = header_length(tokens, count);
    struct dp_input rest = {tokens + header, count - header};
    if (!read_field(&rest, fields->postcode, sizeof fields->postcode) || !read_number(&rest, &fields->country) ||
        !read_number(&rest, &fields->service))
        return 0;
    /* A reader would put them after a header that came next. */
    return !header && header_length(rest.tokens, rest.count) ? 0 : count - header - rest.count;
}

/* Chooses between modes 2 and 3 if that is open, and checks the postcode against the mode. */
static enum dotpitch_status fit_postcode(struct dotpitch_maxicode_options *fields, struct dotpitch_error *error)
{
    const char *postcode = fields->postcode;
    const size_t length = strlen(postcode);
    const bool numeric = strspn(postcode, DP_DIGITS) == length;
    if (!fields->mode)
        fields->mode = numeric ? 2 : 3;
    if (fields->mode == 2)
        return numeric ? DOTPITCH_OK
                       : DP_FAIL(error, DOTPITCH_ERROR_DATA, "a postcode in MaxiCode mode 2 is all digits; use mode=3");
    for (size_t i = 0; i < length; i++) {
        const dp_token character = (unsigned char)postcode[i];
        if (character < ' ' || dp_maxicode_value_in_a(character) < 0)
            return DP_FAIL(error, DOTPITCH_ERROR_DATA, "a postcode in MaxiCode holds capitals and digits, not %s",
                           dp_name_character(character).text);
    }
    if (length > MODE_3_CHARACTERS)
        return DP_FAIL(error, DOTPITCH_ERROR_DATA,
                       "a postcode in MaxiCode mode 3 has at most %d characters, and %s has %zu; shorten it as your "
                       "carrier says",
                       MODE_3_CHARACTERS, postcode, length);
    return DOTPITCH_OK;
}

static enum dotpitch_status take_from_options(const dp_token *tokens, size_t count,
                                              struct dotpitch_maxicode_options *fields, struct dotpitch_error *error)
{
    if (fields->mode > 3)
        return DP_FAIL(error, DOTPITCH_ERROR_OPTION,
                       "postcode=, country= and service= belong to MaxiCode's modes 2 and 3, not to mode %u",
                       fields->mode);
    if (!memchr(fields->postcode, '\0', sizeof fields->postcode) || fields->country > MOST_NUMBER ||
        fields->service > MOST_NUMBER)
        return DP_FAIL(error, DOTPITCH_ERROR_OPTION,
                       "MaxiCode takes a postcode of up to 9 characters, and a country and a service of up to 999");
    if (!fields->postcode[0] || !fields->country)
        return DP_FAIL(error, DOTPITCH_ERROR_OPTION,
                       "MaxiCode's modes 2 and 3 need both postcode= and country=, as in postcode=12345 country=840");
    struct dotpitch_maxicode_options again;
    if (header_length(tokens, count) && read_fields(tokens, count, &again))
        return DP_FAIL(error, DOTPITCH_ERROR_DATA,
                       "the data holds a postcode, country and service already; leave out those options");
    return fit_postcode(fields, error);
}

static enum dotpitch_status take_from_data(dp_token *tokens, size_t *count, struct dotpitch_maxicode_options *fields,
                                           struct dotpitch_error *error)
{
    const size_t header = header_length(tokens, *count), length = read_fields(tokens, *count, fields);
    if (!length)
        return DP_FAIL(error, DOTPITCH_ERROR_DATA,
                       "MaxiCode's modes 2 and 3 need postcode= and country=, or data that starts with a postcode of "
                       "up to 9 characters, 3 digits of country and 3 of service, each followed by GS (after the "
                       "header [)> RS 01 GS 96, if there is one)");
    const enum dotpitch_status status = fit_postcode(fields, error);
    if (status != DOTPITCH_OK)
        return status;
    if (fields->mode == 3 && strlen(fields->postcode) < MODE_3_CHARACTERS)
        return DP_FAIL(error, DOTPITCH_ERROR_DATA,
                       "readers return a postcode in MaxiCode mode 3 as %d characters, so fill up %s with spaces",
                       MODE_3_CHARACTERS, fields->postcode);
    *count -= length;
    memmove(tokens + header, tokens + header + length, (*count - header) * sizeof *tokens);
    return DOTPITCH_OK;
}

enum dotpitch_status dp_maxicode_settle(const struct dotpitch_options *options, dp_token *tokens, size_t *count,
                                        struct dotpitch_maxicode_options *settled, struct dotpitch_error *error)
{
    *settled = options->maxicode;
    if (settled->mode == 1 || settled->mode > 6)
        return DP_FAIL(error, DOTPITCH_ERROR_OPTION, "MaxiCode's modes are 2 to 6, not %u", settled->mode);
    if (settled->postcode[0] || settled->country || settled->service)
        return take_from_options(tokens, *count, settled, error);
    if (settled->mode == 2 || settled->mode == 3)
        return take_from_data(tokens, count, settled, error);

    /* Sorters expect a whole carrier message in mode 2 or 3. Anything else is plain data. */
    struct dotpitch_error unread;
    if (!settled->mode && (options->part.count || !header_length(tokens, *count) ||
                           take_from_data(tokens, count, settled, &unread) != DOTPITCH_OK))
        *settled = (struct dotpitch_maxicode_options){.mode = 4};
    return DOTPITCH_OK;
}

void dp_maxicode_pack(const struct dotpitch_maxicode_options *settled, uint16_t words[DP_MAXICODE_PRIMARY_WORDS])
{
    const size_t length = strlen(settled->postcode);
    uint64_t postcode = 0;
    if (settled->mode == 2)
        postcode = (uint64_t)length << 30 | strtoul(settled->postcode, NULL, 10);
    for (size_t i = 0; settled->mode == 3 && i < MODE_3_CHARACTERS; i++)
        postcode = postcode << 6 | (unsigned)dp_maxicode_value_in_a(i < length ? (dp_token)settled->postcode[i] : ' ');
    const uint64_t bits =
        (uint64_t)settled->service << 50 | (uint64_t)settled->country << 40 | postcode << 4 | settled->mode;
    for (size_t i = 0; i < DP_MAXICODE_PRIMARY_WORDS; i++)
        words[i] = bits >> 6 * i & 63;
}
