/* Prints a digest of each of some thousands of seeded symbols. `make armhf` compares the output of two machines. */
#include "dotpitch.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

enum { MESSAGES = 600, LONGEST = 400 };

static uint32_t next_random(uint32_t *state)
{
    *state = *state * 1664525U + 1013904223U;
    return *state >> 8;
}

/* Runs from different alphabets make the encoders change modes. The empty alphabet stands for any byte. */
static size_t make_message(uint32_t *state, uint8_t bytes[LONGEST])
{
    static const char *const alphabets[] = {"0123456789", "ABCDEFXYZ 0189", "abcdefxyz ", "*>\r-./:+$%", ""};
    const uint32_t kinds = 1 + next_random(state) % 5, most = next_random(state) % 8 ? 30 : LONGEST;
    const size_t length = 1 + next_random(state) % most;
    const char *alphabet = alphabets[0];
    for (size_t i = 0; i < length; i++) {
        if (i == 0 || next_random(state) % 6 == 0)
            alphabet = alphabets[next_random(state) % kinds];
        const uint32_t pick = next_random(state);
        bytes[i] = *alphabet ? (uint8_t)alphabet[pick % strlen(alphabet)] : (uint8_t)pick;
    }
    return length;
}

/* Chance would never make the data of these types. Each '#' stands for a random digit. */
static size_t make_patterned(enum dotpitch_type type, uint32_t *state, uint8_t bytes[LONGEST])
{
    static const char *const patterns[] = {[DOTPITCH_DATABAR] = "#############",
                                           [DOTPITCH_DATABAR_LIMITED] = "1############",
                                           [DOTPITCH_DATABAR_EXPANDED] = "(01)99501101530006(3922)###(10)A#b#######",
                                           [DOTPITCH_IMB] = "#4##################-###########"};
    const char *pattern = (size_t)type < sizeof patterns / sizeof *patterns ? patterns[type] : NULL;
    size_t length = 0;
    for (; pattern && pattern[length]; length++)
        bytes[length] = pattern[length] == '#' ? (uint8_t)('0' + next_random(state) % 10) : (uint8_t)pattern[length];
    return length;
}

static void print_symbol(enum dotpitch_type type, uint32_t *state)
{
    uint8_t bytes[LONGEST];
    const size_t length = make_patterned(type, state, bytes);
    const struct dotpitch_message message = {.bytes = bytes, .length = length ? length : make_message(state, bytes)};
    const struct dotpitch_options options = {.type = type};
    struct dotpitch_symbol *symbol;
    struct dotpitch_error error;
    const enum dotpitch_status status = dotpitch_encode(&message, &options, &symbol, &error);
    if (status != DOTPITCH_OK) {
        (void)printf("%s refused %d\n", dotpitch_type_info(type)->name, (int)status);
        return;
    }
    uint32_t digest = 2166136261U; /* FNV-1a */
    for (size_t i = 0; i < symbol->rows * symbol->columns; i++)
        digest = (digest ^ symbol->modules[i]) * 16777619U;
    (void)printf("%s %zux%zu %08" PRIx32 "\n", dotpitch_type_info(type)->name, symbol->rows, symbol->columns, digest);
    dotpitch_symbol_free(symbol);
}

int main(void)
{
    uint32_t state = 1;
    for (enum dotpitch_type type = 0; dotpitch_type_info(type); type++)
        for (int i = 0; i < MESSAGES; i++)
            print_symbol(type, &state);
    return fflush(stdout) != 0 || state == 1;
}
