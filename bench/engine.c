/* Times the engine beside libzint in one process. Each figure is the best of several alternating rounds. */
#include "dotpitch.h"

#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#include <zint.h>

enum { ROUNDS = 9, LONGEST = 4200 };
static const double round_seconds = 0.02;

struct work {
    const char *title;
    enum dotpitch_type type;
    int zint_type; /* 0 where the peer is a stated time */
    size_t length;
    double stated_us;
};

static const struct work works[] = {
    {"Data Matrix", DOTPITCH_DATAMATRIX, BARCODE_DATAMATRIX, 30, 0},
    {"Data Matrix", DOTPITCH_DATAMATRIX, BARCODE_DATAMATRIX, 300, 0},
    {"Data Matrix", DOTPITCH_DATAMATRIX, BARCODE_DATAMATRIX, 1400, 0},
    {"QR", DOTPITCH_QR, BARCODE_QRCODE, 30, 0},
    {"QR", DOTPITCH_QR, BARCODE_QRCODE, 300, 0},
    {"QR", DOTPITCH_QR, BARCODE_QRCODE, 1400, 0},
    {"Aztec", DOTPITCH_AZTEC, BARCODE_AZTEC, 30, 0},
    {"Aztec", DOTPITCH_AZTEC, BARCODE_AZTEC, 300, 0},
    {"Aztec", DOTPITCH_AZTEC, BARCODE_AZTEC, 1400, 0},
    {"Code 128", DOTPITCH_CODE128, BARCODE_CODE128, 12, 0},
    {"Code 128", DOTPITCH_CODE128, BARCODE_CODE128, 48, 0},
    {"PDF417", DOTPITCH_PDF417, BARCODE_PDF417, 30, 0},
    {"PDF417", DOTPITCH_PDF417, BARCODE_PDF417, 300, 0},
    {"PDF417", DOTPITCH_PDF417, BARCODE_PDF417, 1000, 0},
    {"JAB Code", DOTPITCH_JAB, 0, 20, 2200},
    {"JAB Code", DOTPITCH_JAB, 0, 500, 22000},
    {"JAB Code", DOTPITCH_JAB, 0, 4200, 98000},
};

static double now(void)
{
    struct timespec time;
    (void)clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &time);
    return (double)time.tv_sec + (double)time.tv_nsec / 1e9;
}

/* What labels carry: words, codes, numbers and addresses, in a fixed random order. */
static void make_data(uint8_t *data, size_t length)
{
    static const char *const pieces[] = {
        "ORDER-1042 ", "https://example.org/p?", "lot=",       "09501101530003", "Unit 7, ", "Dock Road. ",
        "AB-123/X",    " fitting kit ",          "2027-01-31", "QTY: 24;"};
    uint32_t state = 1;
    for (size_t at = 0; at < length;) {
        state = state * 1664525 + 1013904223;
        for (const char *next = pieces[(state >> 16) % 10]; *next && at < length; next++)
            data[at++] = (uint8_t)*next;
    }
}

static bool encode_ours(const struct work *work, const uint8_t *data)
{
    const struct dotpitch_options options = {.type = work->type};
    const struct dotpitch_message message = {.bytes = data, .length = work->length};
    struct dotpitch_symbol *symbol;
    const bool ok = dotpitch_encode(&message, &options, &symbol, NULL) == DOTPITCH_OK;
    dotpitch_symbol_free(symbol);
    return ok;
}

static bool encode_zint(const struct work *work, const uint8_t *data)
{
    struct zint_symbol *symbol = ZBarcode_Create();
    if (!symbol)
        return false;
    symbol->symbology = work->zint_type;
    symbol->option_1 = work->type == DOTPITCH_QR ? 2 : -1; /* level M, as ours */
    symbol->option_3 = work->type == DOTPITCH_DATAMATRIX ? DM_SQUARE : 0;
    const bool ok = ZBarcode_Encode(symbol, data, (int)work->length) < ZINT_ERROR;
    ZBarcode_Delete(symbol);
    return ok;
}

/* Lowers *best to this round's microseconds for one symbol. */
static bool time_round(bool (*encode)(const struct work *, const uint8_t *), const struct work *work,
                       const uint8_t *data, double *best)
{
    const double start = now();
    double count = 0, spent = 0;
    /* The batches grow, because reading the clock takes as long as a small symbol. */
    for (int batch = 4; spent < round_seconds; batch *= 2) {
        for (int i = 0; i < batch; i++)
            if (!encode(work, data))
                return false;
        count += batch;
        spent = now() - start;
    }
    if (*best == 0 || spent / count * 1e6 < *best)
        *best = spent / count * 1e6;
    return true;
}

int main(void)
{
    uint8_t data[LONGEST];
    make_data(data, sizeof data);
    (void)printf("%-28s %12s %12s %8s\n", "Symbol", "dotpitch", "peer", "ratio");
    for (size_t i = 0; i < sizeof works / sizeof works[0]; i++) {
        const struct work *work = &works[i];
        double ours = 0, peer = work->stated_us;
        for (int round = 0; round < ROUNDS; round++)
            if (!time_round(encode_ours, work, data, &ours) ||
                (work->zint_type && !time_round(encode_zint, work, data, &peer))) {
                (void)fprintf(stderr, "%s of %zu bytes could not be encoded\n", work->title, work->length);
                return EXIT_FAILURE;
            }
        (void)printf("%-16s %5zu bytes %9.2f us %9.2f us %7.1fx%s\n", work->title, work->length, ours, peer,
                     peer / ours, work->zint_type ? "" : "  (peer stated, not run)");
    }
    return fflush(stdout) == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
