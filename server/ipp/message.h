/* An IPP request and its response. */
#ifndef IPP_MESSAGE_H
#define IPP_MESSAGE_H

#include "http/exchange.h"

struct message {
    struct exchange *exchange; /* The position in its body is at the document. */
    ipp_t *request, *response;
    struct station *station;
    int64_t job_id; /* 0 if the request names no job */
};

/* Returns NULL if the bytes are no IPP message. */
ipp_t *message_parse(const struct buffer *bytes);
bool message_write(ipp_t *ipp, struct buffer *bytes);

/* Sets the response's status. It has the value false, so that a check can return it. */
bool message_refuse(struct message *message, ipp_status_t status, const char *text);

/* Refuses the request for one of its attributes, which the response repeats. */
bool message_refuse_attribute(struct message *message, ipp_status_t status, const char *name);

/* The first value of a request's attribute, or `unset`. */
const char *message_text(const struct message *message, const char *name, const char *unset);

/* Copies into the response those of `attributes` in `group` that the request asks for. */
void message_add_requested(struct message *message, ipp_t *attributes, ipp_tag_t group);

#endif
