/* Reads a JAB Code grid, as `dotpitch encode --format matrix` prints it, and writes its bytes. */
#include "jab_decoder.h"

#include <stdio.h>
#include <stdlib.h>

enum { MOST_SIDE = 11 * 145 };

int main(void)
{
    static uint8_t modules[MOST_SIDE * MOST_SIDE];
    static struct jab_reading reading;
    size_t count = 0, rows = 0;
    for (int c; (c = getchar()) != EOF;) {
        if (c == '\n')
            rows++;
        else if (count < sizeof modules)
            modules[count++] = c >= '0' && c <= '7' ? (uint8_t)(c - '0') : DOTPITCH_NO_MODULE;
    }
    const char *fault = rows && count % rows == 0 ? jab_decode(modules, rows, count / rows, &reading) : "uneven rows";
    if (fault) {
        (void)fprintf(stderr, "the grid has %s\n", fault);
        return EXIT_FAILURE;
    }
    return fwrite(reading.bytes, 1, reading.length, stdout) == reading.length ? EXIT_SUCCESS : EXIT_FAILURE;
}
