/* Built against the installed header and library alone. It prints what `dotpitch encode --format matrix` does. */
#include <dotpitch.h>
#include <stdio.h>

int main(void)
{
    const struct dotpitch_options options = {.type = DOTPITCH_AZTEC};
    const struct dotpitch_message message = {.bytes = (const uint8_t *)"ORDER-1042", .length = 10};
    struct dotpitch_symbol *symbol;
    if (dotpitch_encode(&message, &options, &symbol, NULL) != DOTPITCH_OK)
        return 1;
    for (size_t i = 0; i < symbol->rows * symbol->columns; i++)
        printf("%d%s", symbol->modules[i], (i + 1) % symbol->columns ? "" : "\n");
    dotpitch_symbol_free(symbol);
    return 0;
}
