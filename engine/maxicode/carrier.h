/* The structured carrier message of MaxiCode's modes 2 and 3: postcode, country and class of service. */
#ifndef DP_MAXICODE_CARRIER_H
#define DP_MAXICODE_CARRIER_H

#include "engine.h"

enum { DP_MAXICODE_PRIMARY_WORDS = 10 };

/*
 * Settles the mode, and in modes 2 and 3 the three fields, which come from the options or else from the data.
 * Fields that it finds in the data are taken out of `tokens`, since a reader puts them back.
 */
enum dotpitch_status dp_maxicode_settle(const struct dotpitch_options *options, dp_token *tokens, size_t *count,
                                        struct dotpitch_maxicode_options *settled, struct dotpitch_error *error);

/* The primary message of mode 2 or 3. */
void dp_maxicode_pack(const struct dotpitch_maxicode_options *settled, uint16_t words[DP_MAXICODE_PRIMARY_WORDS]);

#endif
