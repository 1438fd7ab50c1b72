/* GS1 Digital Link: element strings as a URI. */
#ifndef DP_GS1_DIGITAL_LINK_H
#define DP_GS1_DIGITAL_LINK_H

#include "message.h"

#define DP_LINK_HOST_ADVICE "write it as example.org or example.org/products, without https://"

/* Returns false if the text is not a host's name, with or without a path. */
bool dp_link_set_host(struct dotpitch_link_options *options, const char *text);

/* Checks "(01)..." or "[01]...". The tokens are then the URI, and the text is the element strings. */
enum dotpitch_status dp_link_parse(const struct dotpitch_message *message, const struct dotpitch_link_options *options,
                                   struct dp_prepared *prepared, struct dotpitch_error *error);

#endif
