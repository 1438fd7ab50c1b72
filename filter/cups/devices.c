#include "cups/devices.h"

#include "cups/ipp_request.h"

#include <cups/adminutil.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

/* CUPS 2 marks its search for printers as deprecated, and has no other. */
#pragma GCC diagnostic ignored "-Wdeprecated-declarations"

enum { SEARCH_SECONDS = 10, MOST_SEARCHES = 3 };

/* A backend also reports its bare scheme, to say that it takes addresses. That is no printer. */
static void add_device(const char *kind, const char *id, const char *info, const char *name, const char *uri,
                       const char *location, void *context)
{
    (void)kind, (void)location;
    struct devices *devices = context;
    if (devices->count == MOST_DEVICES || !strstr(uri, ":/") || strlen(uri) >= sizeof devices->items->uri)
        return;
    struct device *device = &devices->items[devices->count++];
    (void)snprintf(device->uri, sizeof device->uri, "%s", uri);
    (void)snprintf(device->name, sizeof device->name, "%s", *name && strcmp(name, "Unknown") != 0 ? name : info);
    (void)snprintf(device->id, sizeof device->id, "%s", id ? id : "");
}

bool devices_find(const char *scheme, struct devices *devices, struct fault *fault)
{
    devices->count = 0;
    /* CUPS sometimes misses the answer of a backend that ends at once, so a quick search that finds nothing is
     * repeated. */
    const time_t start = time(NULL);
    for (int i = 0; i < MOST_SEARCHES && devices->count == 0 && time(NULL) - start <= 1; i++)
        (void)cupsGetDevices(CUPS_HTTP_DEFAULT, SEARCH_SECONDS, scheme, CUPS_EXCLUDE_NONE, add_device, devices);
    return ipp_request_succeeded(fault);
}
