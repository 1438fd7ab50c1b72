/* The Health Industry Bar Code (ANSI/HIBC 2.6): a flag before the data, and a check character after it. */
#ifndef DP_HIBC_H
#define DP_HIBC_H

#include "message.h"

/* Checks the characters, and fills in the tokens and the human-readable text. */
enum dotpitch_status dp_hibc_parse(const struct dotpitch_message *message, struct dp_prepared *prepared,
                                   struct dotpitch_error *error);

#endif
