/* Which model is meant: by a printer's own description, or by an id that a person got nearly right. */
#ifndef CLI_MODEL_MATCH_H
#define CLI_MODEL_MATCH_H

#include <stddef.h>

/* Ranks a model for a description such as a device id. A higher rank is a better match, and 0 is none. */
size_t model_rank_for_device(const char *id, const char *description);

/* The same for an id as it was typed. */
size_t model_rank_for_typed(const char *id, const char *typed);

#endif
