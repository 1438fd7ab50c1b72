#include "support/reader.h"

#include "support/suite.h"

#include <fcntl.h>
#include <limits.h>
#include <math.h>
#include <signal.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#define NO_ANSWER "the barcode reader does not answer: run ./dev setup"

/* ---- Talking to oracle.js, which describes the protocol ---- */

static struct {
    pid_t pid;
    FILE *requests, *answers;
} oracle;

static void oracle_stop(void)
{
    (void)fclose(oracle.requests);
    (void)fclose(oracle.answers);
    waitpid(oracle.pid, NULL, 0);
}

static void oracle_start(void)
{
    char node[] = "node", script[PATH_MAX];
    char *const arguments[] = {node, script, NULL};
    ck_assert_ptr_nonnull(realpath(source_path("tests/support/oracle.js"), script));

    int requests[2] = {-1, -1}, answers[2] = {-1, -1};
    ck_assert(pipe2(requests, O_CLOEXEC) == 0 && pipe2(answers, O_CLOEXEC) == 0);
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, requests[0], STDIN_FILENO);
    posix_spawn_file_actions_adddup2(&actions, answers[1], STDOUT_FILENO);
    const int failure = posix_spawnp(&oracle.pid, node, &actions, NULL, arguments, environ);
    posix_spawn_file_actions_destroy(&actions);
    close(requests[0]);
    close(answers[1]);
    ck_assert_msg(!failure, "node is missing: run ./dev setup");

    oracle.requests = fdopen(requests[1], "w");
    oracle.answers = fdopen(answers[0], "r");
    ck_assert(oracle.requests && oracle.answers && signal(SIGPIPE, SIG_IGN) != SIG_ERR && atexit(oracle_stop) == 0);
}

static int hex_value(int digit)
{
    return digit <= '9' ? digit - '0' : digit - 'a' + 10;
}

/* Stores the next field and a 0 after it. Returns its length. */
static size_t take_field(void *field, size_t size)
{
    uint8_t *bytes = field;
    size_t length = 0;
    for (int high; (high = getc(oracle.answers)) != '\n';) {
        if (high == EOF || length + 1 == size)
            ck_abort_msg("%s", high == EOF ? NO_ANSWER : "the reading is too long");
        bytes[length++] = (uint8_t)(hex_value(high) * 16 + hex_value(getc(oracle.answers)));
    }
    bytes[length] = 0;
    return length;
}

static unsigned take_number(void)
{
    char digits[16];
    take_field(digits, sizeof digits);
    return (unsigned)strtoul(digits, NULL, 10);
}

static void take_reading(struct reading *reading)
{
    char unused[128];
    take_field(reading->format, sizeof reading->format);
    reading->length = take_field(reading->bytes, sizeof reading->bytes);
    reading->eci_length = take_field(reading->eci_bytes, sizeof reading->eci_bytes);
    take_field(reading->text, sizeof reading->text);
    take_field(reading->identifier, sizeof reading->identifier);
    reading->part_index = take_number();
    reading->part_count = take_number();
    take_field(reading->part_id, sizeof reading->part_id);
    reading->reader_init = take_number();
    take_field(reading->extra, sizeof reading->extra);
    take_field(unused, sizeof unused); /* rotation */
    take_field(unused, sizeof unused); /* corners */
}

static size_t ask(const uint8_t *pixels, size_t width, size_t height, const char *how, struct reading *readings,
                  size_t most)
{
    if (!oracle.requests)
        oracle_start();
    char line[32] = "";
    if (fprintf(oracle.requests, "%zu read %zu %zu %s\n", width * height, width, height, how) < 0 ||
        fwrite(pixels, width, height, oracle.requests) != height || fflush(oracle.requests) != 0 ||
        !fgets(line, sizeof line, oracle.answers))
        ck_abort_msg(NO_ANSWER);

    const size_t count = strtoul(line, NULL, 10);
    struct reading surplus;
    for (size_t i = 0; i < count; i++)
        take_reading(i < most ? &readings[i] : &surplus);
    return count;
}

size_t read_picture(const uint8_t *pixels, size_t width, size_t height, struct reading *readings, size_t most)
{
    return ask(pixels, width, height, "search All", readings, most);
}

/* ---- Drawing a symbol ---- */

enum { MODULE = 2, BAR_HEIGHT = 16, HEXAGON_WIDTH = 8, HEXAGON_HEIGHT = 7, MARGIN = 4 };

/* MaxiCode's three rings, about the module in row 16, column 14. */
static bool on_bulls_eye(size_t x, size_t y)
{
    const double radius = hypot((double)x + 0.5 - 14.5 * HEXAGON_WIDTH, (double)y + 0.5 - 16.5 * HEXAGON_HEIGHT);
    const double band = (radius / HEXAGON_WIDTH - 0.58) / 0.784;
    return band >= 0 && band < 5 && (int)band % 2 == 0;
}

/* Pixels left of the symbol or above it wrap round to large numbers. */
static bool is_dark(const struct dotpitch_symbol *symbol, size_t x, size_t y, size_t cell_width, size_t cell_height)
{
    const size_t row = y / cell_height;
    if (symbol->layout == DOTPITCH_LAYOUT_HEXAGONS) {
        if (on_bulls_eye(x, y))
            return true;
        x -= row % 2 * cell_width / 2;
    }
    const size_t column = x / cell_width;
    return row < symbol->rows && column < symbol->columns ? symbol->modules[row * symbol->columns + column]
                                                          : symbol->inverted;
}

/* A stacked symbol's separators are drawn as high as its rows, which does a reader no harm. */
bool read_symbol(const struct dotpitch_symbol *symbol, struct reading *reading)
{
    const bool linear = symbol->layout == DOTPITCH_LAYOUT_LINEAR || symbol->layout == DOTPITCH_LAYOUT_STACKED;
    size_t cell_width = MODULE, cell_height = symbol->row_height > 1 ? MODULE * symbol->row_height : MODULE;
    if (linear)
        cell_height = BAR_HEIGHT;
    if (symbol->layout == DOTPITCH_LAYOUT_HEXAGONS) {
        cell_width = HEXAGON_WIDTH;
        cell_height = HEXAGON_HEIGHT;
    }
    const size_t left = MARGIN + symbol->quiet.left * cell_width, top = MARGIN + symbol->quiet.top * cell_width;
    const size_t width = left + (symbol->columns + symbol->quiet.right) * cell_width + MARGIN;
    const size_t height = top + symbol->rows * cell_height + symbol->quiet.bottom * cell_width + MARGIN;

    uint8_t *pixels = malloc(width * height);
    if (!pixels)
        abort();
    for (size_t y = 0; y < height; y++)
        for (size_t x = 0; x < width; x++)
            pixels[y * width + x] = is_dark(symbol, x - left, y - top, cell_width, cell_height) ? 0 : 255;

    size_t count = ask(pixels, width, height, linear ? "search AllLinear" : "pure AllMatrix", reading, 1);
    if (count == 0 && !linear)
        count = ask(pixels, width, height, "search AllMatrix", reading, 1);
    free(pixels);
    return count > 0;
}
