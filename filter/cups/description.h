/* What a PPD offers, as plain data that any number of threads may read. */
#ifndef CUPS_DESCRIPTION_H
#define CUPS_DESCRIPTION_H

#include "cups/queue.h"

/* Lengths are hundredths of a millimetre, as in IPP. */
struct size {
    int width, length;
};

enum { SIZE_NAME_SIZE = 64 };

/* Gives a size its name in IPP. */
void size_name(struct size size, char name[SIZE_NAME_SIZE]);

struct offered_stock {
    const char *name, *text;
    char pwg[SIZE_NAME_SIZE]; /* its name in IPP */
    struct size size;
    bool roll;
};

struct offered_choice {
    const char *word, *text;
};

struct offered_option {
    const char *name, *text, *preset;
    struct offered_choice *choices;
    size_t choice_count;
    bool custom; /* It also takes a value of the user's own. */
};

struct description {
    struct queue queue; /* It owns the texts. */
    const char *name, *device_id;
    const char *language; /* It is empty for another driver's PPD. */
    struct media media;   /* the default label */
    struct offered_stock *stock;
    size_t stock_count;
    const struct offered_stock *usual_stock; /* NULL if the default is a custom size */
    struct size smallest, largest;           /* of custom sizes; 0 if there are none */
    struct offered_option *options;          /* all but the size */
    size_t option_count;
};

/* Call description_close() whatever the result. */
bool description_open(struct description *description, const char *ppd_path, struct fault *fault);
void description_close(struct description *description);

/* Letter case does not matter. Returns NULL if the PPD lacks the option. */
const struct offered_option *description_option(const struct description *description, const char *name);

/* Finds stock by either of its names, or by its size. Returns NULL if there is none. */
const struct offered_stock *description_stock_named(const struct description *description, const char *name);
const struct offered_stock *description_stock_sized(const struct description *description, struct size size);

#endif
