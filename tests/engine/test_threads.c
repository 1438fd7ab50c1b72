/* Every type encodes from several threads at once. `./dev sanitize` also runs this under ThreadSanitizer. */
#include "dotpitch.h"
#include "support/suite.h"

#include <pthread.h>
#include <string.h>

enum { THREADS = 4, ROUNDS = 8, PARTS = 2 };

#define MIXED "Order 1042, 12345678 PIECES: \xe9\xff of https://example.org/"
#define GS1 "(01)09501101530003(17)270131(10)AB-123"

static const char *const samples[] = {
    [DOTPITCH_AZTEC] = MIXED,
    [DOTPITCH_AZTEC_RUNE] = "25",
    [DOTPITCH_DATAMATRIX] = MIXED,
    [DOTPITCH_JAB] = MIXED,
    [DOTPITCH_QR] = MIXED,
    [DOTPITCH_PDF417] = MIXED,
    [DOTPITCH_MAXICODE] = MIXED,
    [DOTPITCH_CODE128] = "Order 1042\xe9",
    [DOTPITCH_GS1_128] = GS1,
    [DOTPITCH_CODE39] = "AB-1042",
    [DOTPITCH_CODE93] = "Ab-1042",
    [DOTPITCH_CODABAR] = "A1042B",
    [DOTPITCH_ITF] = "104210",
    [DOTPITCH_ITF14] = "09501101530003",
    [DOTPITCH_EAN13] = "4006381333931",
    [DOTPITCH_EAN8] = "96385074",
    [DOTPITCH_UPCA] = "036000291452",
    [DOTPITCH_UPCE] = "04252614",
    [DOTPITCH_DATABAR] = "09501101530003",
    [DOTPITCH_DATABAR_LIMITED] = "09501101530003",
    [DOTPITCH_DATABAR_EXPANDED] = GS1,
    [DOTPITCH_MICROQR] = "Order 1042",
    [DOTPITCH_RMQR] = MIXED,
    [DOTPITCH_PDF417_COMPACT] = MIXED,
    [DOTPITCH_MICROPDF417] = MIXED,
    [DOTPITCH_IMB] = "01234567094987654321-01234",
    [DOTPITCH_RM4SCC] = "SN34RD1A",
    [DOTPITCH_KIX] = "2500GG30250",
    [DOTPITCH_MSI] = "8052",
};

/* Folds a symbol into a digest, and frees it. */
static uint64_t digest_symbol(uint64_t digest, struct dotpitch_symbol *symbol)
{
    for (size_t i = 0; i < symbol->rows * symbol->columns; i++)
        digest = digest * 1000003 + symbol->modules[i] + 1;
    dotpitch_symbol_free(symbol);
    return digest;
}

static struct dotpitch_message message_of(const char *text)
{
    return (struct dotpitch_message){.bytes = (const uint8_t *)text, .length = strlen(text)};
}

/* A digest of the type's plain, split and GS1 symbols; 0 if one of them fails. */
static uint64_t encode_all_ways(const struct dotpitch_type_info *info)
{
    struct dotpitch_options options = {.type = info->type};
    const bool gtin_only = info->type == DOTPITCH_DATABAR || info->type == DOTPITCH_DATABAR_LIMITED;
    const struct dotpitch_message plain = message_of(samples[info->type]);
    const struct dotpitch_message gs1 = message_of(gtin_only ? "(01)09501101530003" : GS1);
    struct dotpitch_symbol *symbols[PARTS];

    if (dotpitch_encode(&plain, &options, symbols, NULL) != DOTPITCH_OK)
        return 0;
    uint64_t digest = digest_symbol(0, symbols[0]);
    if (info->most_parts) {
        if (dotpitch_encode_split(&plain, &options, PARTS, symbols, NULL) != DOTPITCH_OK)
            return 0;
        for (size_t i = 0; i < PARTS; i++)
            digest = digest_symbol(digest, symbols[i]);
    }
    if (info->features & DOTPITCH_FEATURE_GS1) {
        if (dotpitch_set_option(&options, "gs1", NULL, NULL) != DOTPITCH_OK ||
            dotpitch_encode(&gs1, &options, symbols, NULL) != DOTPITCH_OK)
            return 0;
        digest = digest_symbol(digest, symbols[0]);
    }
    return digest;
}

struct worker {
    pthread_t thread;
    pthread_barrier_t *start;
    const struct dotpitch_type_info *info;
    uint64_t digests[ROUNDS];
};

static void *work(void *argument)
{
    struct worker *worker = argument;
    pthread_barrier_wait(worker->start);
    for (size_t round = 0; round < ROUNDS; round++)
        worker->digests[round] = encode_all_ways(worker->info);
    return NULL;
}

/* The threads go first, so that they would race for any table that is built on first use. */
START_TEST(threads_get_what_one_alone_gets)
{
    const struct dotpitch_type_info *info = dotpitch_type_info((enum dotpitch_type)_i);
    pthread_barrier_t start;
    struct worker workers[THREADS];
    ck_assert_int_eq(pthread_barrier_init(&start, NULL, THREADS), 0);
    for (size_t i = 0; i < THREADS; i++) {
        workers[i] = (struct worker){.start = &start, .info = info};
        ck_assert_int_eq(pthread_create(&workers[i].thread, NULL, work, &workers[i]), 0);
    }
    for (size_t i = 0; i < THREADS; i++)
        ck_assert_int_eq(pthread_join(workers[i].thread, NULL), 0);
    pthread_barrier_destroy(&start);

    const uint64_t alone = encode_all_ways(info);
    ck_assert_msg(alone != 0, "%s does not encode", info->name);
    for (size_t i = 0; i < THREADS; i++)
        for (size_t round = 0; round < ROUNDS; round++)
            ck_assert_uint_eq(workers[i].digests[round], alone);
}
END_TEST

START_TEST(every_type_has_a_sample)
{
    ck_assert_ptr_null(dotpitch_type_info((enum dotpitch_type)(sizeof samples / sizeof *samples)));
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("threads");
    TCase *tests = tcase_create("threads");
    tcase_add_loop_test(tests, threads_get_what_one_alone_gets, 0, sizeof samples / sizeof *samples);
    tcase_add_test(tests, every_type_has_a_sample);
    suite_add_tcase(suite, tests);
    return suite;
}
