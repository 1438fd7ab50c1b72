/* From a caller's message and options to an encoder's checked input. */
#ifndef DP_MESSAGE_H
#define DP_MESSAGE_H

#include "symbology.h"

struct dp_prepared {
    const struct dp_symbology *symbology;
    dp_token *tokens;
    size_t count;
    char *text; /* GS1 or HIBC data as people read it; else NULL */
};

/* Checks the shared options and makes the tokens. Call dp_prepared_free() whatever the result. */
enum dotpitch_status dp_prepare(const struct dotpitch_message *message, const struct dotpitch_options *options,
                                struct dp_prepared *prepared, struct dotpitch_error *error);

void dp_prepared_free(struct dp_prepared *prepared);

#endif
