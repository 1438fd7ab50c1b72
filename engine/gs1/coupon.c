/* The inner structure of North America's coupon fields, (8110) and (8112). */
#include "gs1/content.h"

#include "linear/alphabet.h"

#include <string.h>

enum kind {
    PLAIN,           /* `length` digits */
    CODE,            /* one of `choices` */
    COUNTED,         /* one of `choices`, then that many digits and `length` more */
    COUNTED_OR_SAME, /* likewise, but 9 stands alone, for the company of the first purchase */
    LAST_DAY,
    FIRST_DAY
};

/* A list of items ends with one that has no name. */
struct item {
    const char *name;
    enum kind kind;
    const char *choices;
    size_t length;
};

/* clang-format off */
#define OFFER {"company prefix", COUNTED, "0123456", 6}, {"offer code", PLAIN, NULL, 6}
#define PURCHASE {"purchase requirement", COUNTED, "12345", 0}, {"requirement code", CODE, "012349", 0}, \
                 {"family code", PLAIN, NULL, 3}
#define FURTHER_PURCHASE PURCHASE, {"purchase's company prefix", COUNTED_OR_SAME, "01234569", 6}
#define SERIAL_NUMBER {"serial number", COUNTED, DP_DIGITS, 6}

static const struct item offer[] = {{"format", CODE, "01", 0}, OFFER, SERIAL_NUMBER, {0}};
static const struct item coupon[] = {OFFER, {"save value", COUNTED, "12345", 0}, PURCHASE, {0}};

/* Any of these may follow a coupon, in this order, each after its digit. */
static const struct {
    char digit;
    struct item items[6];
} extras[] = {
    {'1', {{"purchase rule", CODE, "0123", 0}, FURTHER_PURCHASE}},
    {'2', {FURTHER_PURCHASE}},
    {'3', {{"expiry date", LAST_DAY, NULL, 6}}},
    {'4', {{"start date", FIRST_DAY, NULL, 6}}},
    {'5', {SERIAL_NUMBER}},
    {'6', {{"retailer", COUNTED, "1234567", 6}}},
    {'9', {{"save value code", CODE, "01256", 0}, {"item of the saving", CODE, "012", 0},
           {"store flag", PLAIN, NULL, 1}, {"multiplication flag", CODE, "01", 0}}},
};
/* clang-format on */

struct reader {
    struct dp_gs1_text rest;
    const char *last_day; /* NULL until it is read */
};

static struct dp_gs1_text take(struct reader *reader, size_t length)
{
    const struct dp_gs1_text taken = {reader->rest.characters, length};
    reader->rest.characters += length;
    reader->rest.length -= length;
    return taken;
}

static enum dotpitch_status read_item(struct reader *reader, const struct item *item, struct dotpitch_error *error)
{
    size_t length = item->choices ? 1 : item->length;
    if (item->choices && reader->rest.length) {
        const char digit = reader->rest.characters[0];
        if (dp_place_in(item->choices, (dp_token)digit) < 0)
            return DP_FAIL(error, DOTPITCH_ERROR_DATA, "the %s must start with one of the digits %s, not %c",
                           item->name, item->choices, digit);
        if (item->kind == COUNTED || (item->kind == COUNTED_OR_SAME && digit != '9'))
            length += item->length + (size_t)(digit - '0');
    }
    if (length > reader->rest.length)
        return DP_FAIL(error, DOTPITCH_ERROR_DATA, "it ends before its %s is complete", item->name);

    const struct dp_gs1_text text = take(reader, length);
    if (item->kind == LAST_DAY)
        reader->last_day = text.characters;
    if (item->kind == FIRST_DAY && reader->last_day && memcmp(text.characters, reader->last_day, length) > 0)
        return DP_FAIL(error, DOTPITCH_ERROR_DATA, "it expires before it starts");
    return item->kind == LAST_DAY || item->kind == FIRST_DAY ? dp_gs1_check_date(text, error) : DOTPITCH_OK;
}

static enum dotpitch_status read_items(struct reader *reader, const struct item *items, struct dotpitch_error *error)
{
    enum dotpitch_status status = DOTPITCH_OK;
    for (; items->name && status == DOTPITCH_OK; items++)
        status = read_item(reader, items, error);
    return status;
}

static enum dotpitch_status read_end(const struct reader *reader, struct dotpitch_error *error)
{
    if (reader->rest.length)
        return DP_FAIL(error, DOTPITCH_ERROR_DATA, "the digits %.*s at its end belong to none of its parts",
                       (int)reader->rest.length, reader->rest.characters);
    return DOTPITCH_OK;
}

enum dotpitch_status dp_gs1_check_coupon(struct dp_gs1_text text, struct dotpitch_error *error)
{
    struct reader reader = {text, NULL};
    enum dotpitch_status status = read_items(&reader, coupon, error);
    for (size_t i = 0; i < DP_COUNT(extras) && status == DOTPITCH_OK; i++) {
        if (reader.rest.length && reader.rest.characters[0] == extras[i].digit) {
            take(&reader, 1);
            status = read_items(&reader, extras[i].items, error);
        }
    }
    return status == DOTPITCH_OK ? read_end(&reader, error) : status;
}

enum dotpitch_status dp_gs1_check_offer(struct dp_gs1_text text, struct dotpitch_error *error)
{
    struct reader reader = {text, NULL};
    const enum dotpitch_status status = read_items(&reader, offer, error);
    return status == DOTPITCH_OK ? read_end(&reader, error) : status;
}
