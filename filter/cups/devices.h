/* The printers that CUPS' backends find. */
#ifndef CUPS_DEVICES_H
#define CUPS_DEVICES_H

#include "base/fault.h"

#include <stddef.h>

enum { MOST_DEVICES = 40 };

struct device {
    char uri[1024];
    char name[256]; /* its make and model */
    char id[1024];  /* its IEEE 1284 device id, which may be empty */
};

struct devices {
    struct device items[MOST_DEVICES];
    size_t count;
};

/* Takes some seconds. With a `scheme`, such as "usb", only that backend is asked. */
bool devices_find(const char *scheme, struct devices *devices, struct fault *fault);

#endif
