#include "cups/destination.h"

#include "cups/ipp_request.h"

#include <stdio.h>
#include <string.h>

static void add_option(struct buffer *options, const cups_option_t *option)
{
    buffer_printf(options, "%s=", option->name);
    for (const char *c = option->value; *c; c++)
        buffer_printf(options, "%s%c", strchr(" \t\r\n\\\"'{", *c) ? "\\" : "", *c);
    buffer_add_byte(options, ' ');
}

/* `name` may go on with "/INSTANCE". */
static bool describe(const char *name, struct destination *destination, struct fault *fault)
{
    (void)snprintf(destination->queue, sizeof destination->queue, "%.*s", (int)strcspn(name, "/"), name);
    ipp_t *reply =
        cupsDoRequest(CUPS_HTTP_DEFAULT, ipp_request_for_queue(IPP_OP_GET_PRINTER_ATTRIBUTES, destination->queue), "/");
    const char *member = ippGetString(ippFindAttribute(reply, "member-names", IPP_TAG_NAME), 0, NULL);
    (void)snprintf(destination->printer, sizeof destination->printer, "%s", member ? member : destination->queue);
    destination->stopped =
        ippGetInteger(ippFindAttribute(reply, "printer-state", IPP_TAG_ENUM), 0) == IPP_PSTATE_STOPPED;
    ippDelete(reply);
    if (cupsLastError() == IPP_STATUS_ERROR_NOT_FOUND)
        return FAIL(fault, "there is no queue '%.60s'; lpstat -p lists them, and dotpitch setup makes one", name);
    return ipp_request_succeeded(fault);
}

bool destination_find(const char *name, struct destination *destination, struct buffer *options, struct fault *fault)
{
    /* libcups would search the network for a name that cupsd does not know, so cupsd is asked first. */
    if (name && !describe(name, destination, fault))
        return false;
    const char *slash = name ? strchr(name, '/') : NULL;
    cups_dest_t *found =
        cupsGetNamedDest(CUPS_HTTP_DEFAULT, name ? destination->queue : NULL, slash ? slash + 1 : NULL);
    if (!found)
        return FAIL(fault, name ? "CUPS cannot describe that queue" : "there is no default queue; name one with -d");
    for (int i = 0; i < found->num_options; i++)
        add_option(options, &found->options[i]);
    const bool ok = name || describe(found->name, destination, fault);
    cupsFreeDests(1, found);
    return ok;
}
