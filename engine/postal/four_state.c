#include "postal/four_state.h"

#include <stdio.h>
#include <string.h>

enum dotpitch_status dp_four_state_finish(enum dotpitch_type type, const uint8_t *bars, size_t count, const char *text,
                                          struct dotpitch_symbol **symbol, struct dotpitch_error *error)
{
    const size_t columns = 2 * count - 1;
    struct dotpitch_symbol *made = dp_symbol_with_text(dp_symbol_new(type, 3, columns), text, strlen(text));
    if (!made)
        return DP_NO_MEMORY(error);
    for (size_t i = 0; i < count; i++) {
        made->modules[2 * i] = (bars[i] & DP_ASCENDER) != 0;
        made->modules[columns + 2 * i] = 1;
        made->modules[2 * columns + 2 * i] = (bars[i] & DP_DESCENDER) != 0;
    }
    made->layout = DOTPITCH_LAYOUT_FOUR_STATE;
    /* With a module of half the bar pitch, 0.58 mm, these are within the posts' tolerances. */
    made->row_heights[0] = made->row_heights[2] = type == DOTPITCH_IMB ? 2 : 3;
    made->row_heights[1] = 2;
    (void)snprintf(made->description, sizeof made->description, "%zu bars", count);
    *symbol = made;
    return DOTPITCH_OK;
}
