#include "engine/everyday.h"

enum { CHARACTER = 11, FRAME = 2 * CHARACTER + 13 };

/* Runs of the kinds that the code sets treat differently, with or without their top bit. */
static void fill_runs(struct rng *rng, uint8_t *bytes, size_t length, unsigned longest_run, bool latin1)
{
    static const char *const kinds[] = {"0123456789", "0123456789", "AZ -_", "az~\x7F`", "\x01\r\x1F"};
    for (size_t at = 0; at < length;) {
        const char *kind = kinds[rng_below(rng, DP_COUNT(kinds))];
        const uint8_t top = latin1 && rng_below(rng, 5) < 2 ? 0x80 : 0;
        for (unsigned run = rng_between(rng, 1, longest_run); run > 0 && at < length; run--, at++) {
            rng_fill(rng, bytes + at, 1, kind);
            bytes[at] |= top;
        }
    }
}

START_TEST(reads_back_and_is_no_longer_than_zint)
{
    struct rng rng = rng_seeded(128);
    for (int round = 0; round < 600; round++) {
        uint8_t bytes[26];
        const struct dotpitch_message message = {bytes, .length = rng_between(&rng, 1, sizeof bytes)};
        const bool latin1 = round % 2;
        fill_runs(&rng, bytes, message.length, 7, latin1);
        struct dotpitch_symbol *ours = must_encode(options_of("code128"), message);
        struct dotpitch_symbol *theirs = zint_encode((struct zint_request){.symbology = BARCODE_CODE128}, message);
        must_read(ours, "]C0", message);
        if (!latin1) /* zbar lacks FNC4 */
            zbar_must_read(ours, message);
        /* zint 2.11 can forget to end an FNC4 latch after set C, and its symbol then holds other data. */
        struct reading reading;
        if (ours->columns > theirs->columns) {
            theirs->layout = DOTPITCH_LAYOUT_LINEAR;
            theirs->quiet = ours->quiet;
            ck_assert(latin1 && read_symbol(theirs, &reading));
            ck_assert_mem_ne(reading.bytes, bytes, message.length);
        }
        dotpitch_symbol_free(ours);
        dotpitch_symbol_free(theirs);
    }
}
END_TEST

START_TEST(holds_every_byte_and_pair_of_digits)
{
    uint8_t bytes[256];
    for (size_t i = 0; i < sizeof bytes; i++)
        bytes[i] = (uint8_t)i;
    const struct dotpitch_message message = {bytes, .length = sizeof bytes};
    struct dotpitch_symbol *symbol = must_encode(options_of("code128"), message);
    must_read(symbol, "]C0", message);
    dotpitch_symbol_free(symbol);

    for (int pair = 0; pair < 100; pair++) {
        const char digits[] = {'0', '1', (char)('0' + pair / 10), (char)('0' + pair % 10), '\0'};
        symbol = must_encode(options_of("code128"), message_of(digits));
        must_equal_zint(symbol, (struct zint_request){.symbology = BARCODE_CODE128}, message_of(digits));
        dotpitch_symbol_free(symbol);
    }
}
END_TEST

/* A reader's state, for a search that tries every symbol character and knows nothing of the encoder's moves. */
struct decoder {
    size_t at;
    char set;
    bool shift, fnc4, latched;
};

static bool feed(struct decoder *decoder, unsigned value, struct dotpitch_message wanted)
{
    const char set = (char)(decoder->shift ? 'A' + 'B' - decoder->set : decoder->set);
    const uint8_t *next = wanted.bytes + decoder->at;
    if (set == 'C' && value < 100) {
        decoder->at += 2;
        return !decoder->fnc4 && decoder->at <= wanted.length && next[0] == '0' + value / 10 &&
               next[1] == '0' + value % 10;
    }
    if (value < 96) {
        const unsigned ascii = set == 'A' && value >= 64 ? value - 64 : value + 32;
        const bool right = *next == ascii + (decoder->fnc4 != decoder->latched ? 128 : 0);
        *decoder = (struct decoder){decoder->at + 1, decoder->set, .latched = decoder->latched};
        return right;
    }
    if (decoder->shift || value < 98)
        return false;
    const char named = (char)('A' + 101 - value);
    if (value == 98) {
        decoder->shift = true;
    } else if (named != set) {
        decoder->set = named;
    } else {
        decoder->latched ^= decoder->fnc4;
        decoder->fnc4 = !decoder->fnc4;
    }
    return true;
}

/* Breadth first. */
static size_t fewest_characters(struct dotpitch_message wanted)
{
    struct {
        struct decoder decoder;
        size_t count;
    } queue[16 * 24] = {{.decoder.set = 'A'}, {.decoder.set = 'B'}, {.decoder.set = 'C'}};
    bool seen[16][3][2][2][2] = {0};
    size_t head = 0;
    for (size_t tail = 3; queue[head].decoder.at < wanted.length; head++) {
        for (unsigned value = 0; value < 102; value++) {
            struct decoder next = queue[head].decoder;
            if (!feed(&next, value, wanted))
                continue;
            bool *mark = &seen[next.at][next.set - 'A'][next.shift][next.fnc4][next.latched];
            queue[tail].decoder = next;
            queue[tail].count = queue[head].count + 1;
            tail += !*mark;
            *mark = true;
        }
    }
    return queue[head].count;
}

START_TEST(equals_an_exhaustive_search)
{
    struct rng rng = rng_seeded(15417);
    const struct dotpitch_options options = options_of("code128");
    for (int round = 0; round < 4000; round++) {
        uint8_t bytes[14];
        const struct dotpitch_message message = {bytes, .length = rng_between(&rng, 1, sizeof bytes)};
        fill_runs(&rng, bytes, message.length, 5, round % 3);
        struct dotpitch_symbol *symbol = must_encode(options, message);
        ck_assert_uint_eq(symbol->columns, FRAME + CHARACTER * fewest_characters(message));
        dotpitch_symbol_free(symbol);
    }
}
END_TEST

static const struct {
    const char *data;
    size_t offset;
    const char *identifier, *read;
} fnc1_cases[] = {
    {"10AB", 0, "]C1", "10AB"},       {"\xE9\xE9\xE9\xE9", 0, "]C1", "\xE9\xE9\xE9\xE9"},
    {"A123456", 1, "]C2", "A123456"}, {"12AB", 2, "]C2", "12AB"},
    {"ABCD", 2, "]C0", "AB\035CD"},   {"12345678", 4, "]C0", "1234\0355678"},
};

START_TEST(fnc1_keeps_the_meaning_of_its_place)
{
    struct dotpitch_message message = message_of(fnc1_cases[_i].data);
    message.marks = &(struct dotpitch_mark){fnc1_cases[_i].offset, DOTPITCH_MARK_FNC1, 0};
    message.mark_count = 1;
    struct dotpitch_symbol *symbol = must_encode(options_of("code128"), message);
    must_read(symbol, fnc1_cases[_i].identifier, message_of(fnc1_cases[_i].read));
    dotpitch_symbol_free(symbol);
}
END_TEST

START_TEST(programs_a_reader)
{
    struct dotpitch_symbol *symbol = must_encode(options_of("code128 init"), message_of("123456"));
    ck_assert(must_read(symbol, "]C0", message_of("123456"))->reader_init);
    dotpitch_symbol_free(symbol);
}
END_TEST

START_TEST(shows_its_data_in_utf8)
{
    struct dotpitch_symbol *symbol = must_encode(options_of("code128"), message_of("Gr\xF6\xDF\x65\t\x85+"));
    ck_assert_str_eq(symbol->text, "Größe  +");
    ck_assert(symbol->layout == DOTPITCH_LAYOUT_LINEAR && symbol->quiet.left == 10 && symbol->quiet.right == 10);
    dotpitch_symbol_free(symbol);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("code128");
    TCase *tests = tcase_create("code128");
    tcase_add_test(tests, reads_back_and_is_no_longer_than_zint);
    tcase_add_test(tests, holds_every_byte_and_pair_of_digits);
    tcase_add_test(tests, equals_an_exhaustive_search);
    tcase_add_loop_test(tests, fnc1_keeps_the_meaning_of_its_place, 0, DP_COUNT(fnc1_cases));
    tcase_add_test(tests, programs_a_reader);
    tcase_add_test(tests, shows_its_data_in_utf8);
    suite_add_tcase(suite, tests);
    return suite;
}
