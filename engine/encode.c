/* One message to one symbol. */
#include "message.h"

#include <stdlib.h>

enum dotpitch_status dotpitch_encode(const struct dotpitch_message *message, const struct dotpitch_options *options,
                                     struct dotpitch_symbol **symbol, struct dotpitch_error *error)
{
    struct dotpitch_error unread;
    if (!error)
        error = &unread;
    *symbol = NULL;

    struct dp_prepared prepared;
    enum dotpitch_status status = dp_prepare(message, options, &prepared, error);
    if (status == DOTPITCH_OK) {
        const struct dp_input input = {prepared.tokens, prepared.count};
        status = prepared.symbology->encode(&input, options, symbol, error);
    }
    if (status == DOTPITCH_OK && prepared.text) {
        free((*symbol)->text);
        (*symbol)->text = prepared.text;
        prepared.text = NULL;
    }
    dp_prepared_free(&prepared);
    return status;
}
