/* The pictures of image directives: installed, beside a template that was given by its path, or in the directive. */
#ifndef TEMPLATE_PICTURES_H
#define TEMPLATE_PICTURES_H

#include "job/source.h"

struct pictures;

/* Both outlive the pictures. Returns NULL if memory is short. */
struct pictures *pictures_new(const struct settings *settings, const struct report *report);
void pictures_free(struct pictures *pictures);

struct picture_shelf pictures_shelf(struct pictures *pictures);

#endif
