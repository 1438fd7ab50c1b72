#include "gs1/content.h"

#include "linear/alphabet.h"

#include <string.h>

#define SMALL_LETTERS "abcdefghijklmnopqrstuvwxyz"
#define ALPHANUMERICS DP_DIGITS DP_CAPITALS SMALL_LETTERS
/* GS1 General Specifications, 7.11, in the order of the characters' values. */
#define SET_82 "!\"%&'()*+,-./" DP_DIGITS ":;<=>?" DP_CAPITALS "_" SMALL_LETTERS

#define REFUSE(...) DP_FAIL(error, DOTPITCH_ERROR_DATA, __VA_ARGS__)

enum { SHORTEST_COMPANY_PREFIX = 4 };

static int place_at(struct dp_gs1_text text, size_t at, const char *set)
{
    return at < text.length ? dp_place_in(set, (unsigned char)text.characters[at]) : -1;
}

/* How many characters at the start are in the set. */
static size_t span(struct dp_gs1_text text, const char *set)
{
    size_t count = 0;
    while (place_at(text, count, set) >= 0)
        count++;
    return count;
}

static enum dotpitch_status check_escapes(struct dp_gs1_text text, struct dotpitch_error *error)
{
    static const char hex[] = DP_DIGITS "ABCDEFabcdef";
    for (size_t i = 0; i < text.length; i++)
        if (text.characters[i] == '%' && (place_at(text, i + 1, hex) < 0 || place_at(text, i + 2, hex) < 0))
            return REFUSE("two hexadecimal digits must follow '%%'; write the sign itself as %%25");
    return DOTPITCH_OK;
}

/*
 * Base64 pads to a multiple of four characters (RFC 4648), but GS1's reference checks, which other encoders follow,
 * ask for a multiple of three. Signatures made to either rule must print, and the padding carries no data.
 */
static enum dotpitch_status check_padding(struct dp_gs1_text text, struct dotpitch_error *error)
{
    const size_t body = span(text, ALPHANUMERICS "-_"), padding = text.length - body;
    const bool whole = text.length % 4 == 0 || text.length % 3 == 0;
    if (padding && (padding > 2 || !whole || text.characters[text.length - 1] != '='))
        return REFUSE(
            "one or two '=' may pad the end, to a multiple of four or three characters; they can be left out");
    return DOTPITCH_OK;
}

static enum dotpitch_status check_key(struct dp_gs1_text text, struct dotpitch_error *error)
{
    return dp_compare_check_digit(dp_check_digit(text.characters, text.length - 1), text.characters[text.length - 1],
                                  error);
}

static enum dotpitch_status check_prefix(struct dp_gs1_text text, struct dotpitch_error *error)
{
    if (span(text, DP_DIGITS) < SHORTEST_COMPANY_PREFIX)
        return REFUSE("it must start with a GS1 Company Prefix, of at least %d digits", SHORTEST_COMPANY_PREFIX);
    return DOTPITCH_OK;
}

/* 7.9.5: the weights are the primes, from the right. */
static enum dotpitch_status check_model_key(struct dp_gs1_text text, struct dotpitch_error *error)
{
    static const uint8_t primes[] = {2,  3,  5,  7,  11, 13, 17, 19, 23, 29, 31, 37,
                                     41, 43, 47, 53, 59, 61, 67, 71, 73, 79, 83};
    static const char check_set[] = "23456789ABCDEFGHJKLMNPQRSTUVWXYZ";
    const struct dp_gs1_text body = {text.characters, text.length < 2 ? 0 : text.length - 2};
    const enum dotpitch_status status = check_prefix(body, error);
    if (status != DOTPITCH_OK)
        return status;
    int sum = 0;
    for (size_t i = 0; i < body.length; i++)
        sum = (sum + primes[i] * place_at(body, body.length - 1 - i, SET_82)) % 1021;
    const char pair[2] = {check_set[sum / 32], check_set[sum % 32]}, *given = text.characters + body.length;
    if (memcmp(pair, given, 2) != 0)
        return DP_FAIL(error, DOTPITCH_ERROR_CHECK_DIGIT, "the check characters should be %.2s, not %.2s", pair, given);
    return DOTPITCH_OK;
}

static enum dotpitch_status check_device_key(struct dp_gs1_text text, struct dotpitch_error *error)
{
    if (span(text, DP_DIGITS) == text.length)
        return REFUSE("it must hold a character that is not a digit");
    return check_model_key(text, error);
}

static enum dotpitch_status check_angle(struct dp_gs1_text text, const char *name, const char *most,
                                        struct dotpitch_error *error)
{
    if (memcmp(text.characters, most, text.length) > 0)
        return REFUSE("the %s goes up to %s, not %.10s", name, most, text.characters);
    return DOTPITCH_OK;
}

static enum dotpitch_status check_latitude(struct dp_gs1_text text, struct dotpitch_error *error)
{
    return check_angle(text, "latitude", "1800000000", error);
}

static enum dotpitch_status check_longitude(struct dp_gs1_text text, struct dotpitch_error *error)
{
    return check_angle(text, "longitude", "3600000000", error);
}

static enum dotpitch_status check_not_zero(struct dp_gs1_text text, struct dotpitch_error *error)
{
    return span(text, "0") == text.length ? REFUSE("a size cannot be zero") : DOTPITCH_OK;
}

static enum dotpitch_status check_unpadded(struct dp_gs1_text text, struct dotpitch_error *error)
{
    return text.length > 1 && text.characters[0] == '0' ? REFUSE("it cannot have leading zeros") : DOTPITCH_OK;
}

static enum dotpitch_status check_piece(struct dp_gs1_text text, struct dotpitch_error *error)
{
    const unsigned piece = dp_gs1_number_at(text, 0, 2), total = dp_gs1_number_at(text, 2, 2);
    if (piece == 0 || piece > total)
        return REFUSE("there is no piece %u of %u; pieces count from 1", piece, total);
    return DOTPITCH_OK;
}

static enum dotpitch_status check_one_of_several(struct dp_gs1_text text, struct dotpitch_error *error)
{
    const int place = place_at(text, 0, DP_DIGITS);
    if (place < 1 || text.characters[1] != '/' || place > place_at(text, 2, DP_DIGITS))
        return REFUSE("write it as 2/3 for the second of three, not %.3s", text.characters);
    return DOTPITCH_OK;
}

/* ISO 13616: with its first four characters moved to the end, and A to Z as 10 to 35, it leaves 1 modulo 97. */
static enum dotpitch_status check_iban(struct dp_gs1_text text, struct dotpitch_error *error)
{
    enum { SHORTEST = 11 };
    if (text.length < SHORTEST || span(text, DP_CAPITALS) != 2)
        return REFUSE("it must have two letters for the country, two check digits and the account's number");
    int rest = 0;
    for (size_t i = 0; i < text.length; i++) {
        const int value = place_at(text, (i + 4) % text.length, DP_DIGITS DP_CAPITALS);
        rest = (rest * (value < 10 ? 10 : 100) + value) % 97;
    }
    if (rest != 1)
        return DP_FAIL(error, DOTPITCH_ERROR_CHECK_DIGIT, "the check digits %.2s do not match the account's number",
                       text.characters + 2);
    return DOTPITCH_OK;
}

#define DIGITS DP_DIGITS, "digits"
#define TEXT SET_82, "letters, digits and ! \" % & ' ( ) * + , - . / : ; < = > ? _"
#define CAPITALS_AND_DIGITS DP_CAPITALS DP_DIGITS, "capitals and digits"

static const struct {
    const char *characters, *description;
    dp_gs1_rule *rule;
    bool is_list;
} contents[] = {
    [DP_GS1_DIGITS] = {DIGITS},
    [DP_GS1_TEXT] = {TEXT},
    [DP_GS1_ESCAPED] = {SET_82, "GS1's 82 characters, with %20 for a space and %HH for other bytes", check_escapes},
    [DP_GS1_BASE64] = {ALPHANUMERICS "-_=", "letters, digits and - _ =", check_padding},
    [DP_GS1_KEY] = {DIGITS, check_key},
    [DP_GS1_TEXT_KEY] = {TEXT, check_prefix},
    [DP_GS1_COMPONENT_KEY] = {DP_CAPITALS DP_DIGITS "#-/", "capitals, digits and # - /", check_prefix},
    [DP_GS1_MODEL_KEY] = {TEXT, check_model_key},
    [DP_GS1_DEVICE_KEY] = {TEXT, check_device_key},
    [DP_GS1_DATE] = {DIGITS, dp_gs1_check_date},
    [DP_GS1_DATE_OR_MONTH] = {DIGITS, dp_gs1_check_date_or_month},
    [DP_GS1_TIME] = {DIGITS, dp_gs1_check_time},
    [DP_GS1_SIXTIETH] = {DIGITS, dp_gs1_check_sixtieth},
    [DP_GS1_COUNTRY] = {DIGITS, dp_gs1_check_country, true},
    [DP_GS1_COUNTRY_OR_999] = {DIGITS, dp_gs1_check_country_or_999, true},
    [DP_GS1_COUNTRY_LETTERS] = {DP_CAPITALS, "capitals", dp_gs1_check_country_letters, true},
    [DP_GS1_CURRENCY] = {DIGITS, dp_gs1_check_currency, true},
    [DP_GS1_PACKAGE] = {CAPITALS_AND_DIGITS, dp_gs1_check_package, true},
    [DP_GS1_MEDIUM] = {DIGITS, dp_gs1_check_medium, true},
    [DP_GS1_LATITUDE] = {DIGITS, check_latitude},
    [DP_GS1_LONGITUDE] = {DIGITS, check_longitude},
    [DP_GS1_NOT_ZERO] = {DIGITS, check_not_zero},
    [DP_GS1_UNPADDED] = {DIGITS, check_unpadded},
    [DP_GS1_PIECE] = {DIGITS, check_piece},
    [DP_GS1_ONE_OF_SEVERAL] = {DP_DIGITS "/", "digits and /", check_one_of_several},
    [DP_GS1_IBAN] = {CAPITALS_AND_DIGITS, check_iban},
    [DP_GS1_COUPON] = {DIGITS, dp_gs1_check_coupon},
    [DP_GS1_OFFER] = {DIGITS, dp_gs1_check_offer},
    [DP_GS1_ZERO] = {"0", "0 as its first digit"},
    [DP_GS1_FLAG] = {"01", "0 for no or 1 for yes"},
    [DP_GS1_MINUS] = {"-", "a minus sign after its six digits"},
    [DP_GS1_SEX] = {"0129", "0, 1, 2 or 9"},
    [DP_GS1_WINDING] = {"019", "0, 1 or 9 as the direction of winding"},
    [DP_GS1_IMPORTER] = {ALPHANUMERICS "-_", "a letter, a digit, - or _ as the importer's index"},
};

enum dotpitch_status dp_gs1_check_characters(enum dp_gs1_content content, struct dp_gs1_text text,
                                             struct dotpitch_error *error)
{
    const size_t good = span(text, contents[content].characters);
    if (good < text.length)
        return REFUSE("it takes %s, not %s", contents[content].description,
                      dp_name_character((unsigned char)text.characters[good]).text);
    return DOTPITCH_OK;
}

enum dotpitch_status dp_gs1_check_rule(enum dp_gs1_content content, struct dp_gs1_text text, bool allow_unknown,
                                       struct dotpitch_error *error)
{
    if (!contents[content].rule || (allow_unknown && contents[content].is_list))
        return DOTPITCH_OK;
    return contents[content].rule(text, error);
}
