#include "ipp/message.h"

#include "text.h"

#include <string.h>

struct reading {
    const struct buffer *bytes;
    size_t at;
};

static ssize_t read_bytes(void *context, ipp_uchar_t *to, size_t length)
{
    struct reading *reading = context;
    if (length > reading->bytes->length - reading->at)
        return -1;
    memcpy(to, reading->bytes->bytes + reading->at, length);
    reading->at += length;
    return (ssize_t)length;
}

ipp_t *message_parse(const struct buffer *bytes)
{
    ipp_t *ipp = bytes->length ? ippNew() : NULL;
    if (ipp && ippReadIO(&(struct reading){bytes, 0}, read_bytes, 1, NULL, ipp) == IPP_STATE_DATA)
        return ipp;
    ippDelete(ipp);
    return NULL;
}

static ssize_t write_bytes(void *bytes, ipp_uchar_t *from, size_t length)
{
    buffer_add(bytes, from, length);
    return (ssize_t)length;
}

bool message_write(ipp_t *ipp, struct buffer *bytes)
{
    ippSetState(ipp, IPP_STATE_IDLE);
    return ippWriteIO(bytes, write_bytes, 1, NULL, ipp) == IPP_STATE_DATA && !bytes->failed;
}

bool message_refuse(struct message *message, ipp_status_t status, const char *text)
{
    char short_text[256];
    text_copy(short_text, sizeof short_text, text);
    ippSetStatusCode(message->response, status);
    ippAddString(message->response, IPP_TAG_OPERATION, IPP_TAG_TEXT, "status-message", NULL, short_text);
    return false;
}

bool message_refuse_attribute(struct message *message, ipp_status_t status, const char *name)
{
    struct fault fault;
    fault_describe(&fault, "that value of %s is not supported", name);
    (void)message_refuse(message, status, fault.text);
    ipp_attribute_t *copy =
        ippCopyAttribute(message->response, ippFindAttribute(message->request, name, IPP_TAG_ZERO), 0);
    ippSetGroupTag(message->response, &copy, IPP_TAG_UNSUPPORTED_GROUP);
    return false;
}

const char *message_text(const struct message *message, const char *name, const char *unset)
{
    const char *text = ippGetString(ippFindAttribute(message->request, name, IPP_TAG_ZERO), 0, NULL);
    return text ? text : unset;
}

void message_add_requested(struct message *message, ipp_t *attributes, ipp_tag_t group)
{
    ipp_attribute_t *requested = ippFindAttribute(message->request, "requested-attributes", IPP_TAG_KEYWORD);
    cups_array_t *names = ippCreateRequestedArray(message->request);
    const bool all = !names || ippContainsString(requested, "all");
    for (ipp_attribute_t *attribute = ippFirstAttribute(attributes); attribute;
         attribute = ippNextAttribute(attributes)) {
        const union {
            const char *given;
            char *taken;
        } name = {ippGetName(attribute)};
        /* The media are many, so they are sent only to a client that names them. */
        if (name.given && ippGetGroupTag(attribute) == group &&
            (strcmp(name.given, "media-col-database") == 0 ? ippContainsString(requested, name.given)
                                                           : all || cupsArrayFind(names, name.taken)))
            ippCopyAttribute(message->response, attribute, 0);
    }
    cupsArrayDelete(names);
}
