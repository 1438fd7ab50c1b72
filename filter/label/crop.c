#include "label/crop.h"

bool crop_find(const struct page *page, const struct media *media, struct crop *crop, struct fault *fault)
{
    (void)page, (void)media, (void)fault;
    *crop = (struct crop){0};
    return true;
}
