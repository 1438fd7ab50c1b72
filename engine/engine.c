#include "engine.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

const char *dotpitch_version(void)
{
    return PACKAGE_VERSION;
}

void dp_describe(struct dotpitch_error *error, enum dotpitch_status code, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    error->code = code;
    if (vsnprintf(error->message, sizeof error->message, format, arguments) < 0)
        error->message[0] = '\0';
    va_end(arguments);
}

struct dotpitch_symbol *dp_symbol_new(enum dotpitch_type type, size_t rows, size_t columns)
{
    struct dotpitch_symbol *symbol = calloc(1, sizeof *symbol + rows * columns);
    if (!symbol)
        return NULL;
    symbol->type = type;
    symbol->rows = rows;
    symbol->columns = columns;
    symbol->modules = (uint8_t *)(symbol + 1);
    symbol->row_height = 1;
    return symbol;
}

struct dotpitch_symbol *dp_symbol_with_text(struct dotpitch_symbol *symbol, const char *text, size_t length)
{
    char *copy = symbol ? malloc(length + 1) : NULL;
    if (!copy) {
        free(symbol);
        return NULL;
    }
    memcpy(copy, text, length);
    copy[length] = '\0';
    symbol->text = copy;
    return symbol;
}

void dp_symbol_set_quiet(struct dotpitch_symbol *symbol, unsigned modules)
{
    symbol->quiet.left = symbol->quiet.right = symbol->quiet.top = symbol->quiet.bottom = modules;
}

void dotpitch_symbol_free(struct dotpitch_symbol *symbol)
{
    if (symbol)
        free(symbol->text);
    free(symbol);
}

/* Returns what follows the number, or NULL if there is no number of 1 to 9 digits. */
static const char *read_number(const char *text, unsigned *number)
{
    const size_t digits = strspn(text, "0123456789");
    if (digits == 0 || digits > 9)
        return NULL;
    *number = (unsigned)strtoul(text, NULL, 10);
    return text + digits;
}

bool dp_parse_number(const char *text, unsigned least, unsigned most, unsigned *number)
{
    unsigned value;
    const char *rest = read_number(text, &value);
    if (!rest || *rest || value < least || value > most)
        return false;
    *number = value;
    return true;
}

bool dp_parse_pair(const char *text, char separator, unsigned *first, unsigned *second)
{
    const char *rest = read_number(text, first);
    if (!rest || *rest != separator)
        return false;
    rest = read_number(rest + 1, second);
    return rest && !*rest;
}

bool dp_parse_choice(const char *text, const char *choices, unsigned *place)
{
    for (unsigned i = 0;; i++) {
        const size_t length = strcspn(choices, "|");
        if (strlen(text) == length && memcmp(text, choices, length) == 0) {
            *place = i;
            return true;
        }
        if (!choices[length])
            return false;
        choices += length + 1;
    }
}
