#include "label/snap/snap.h"

#include <stdlib.h>

struct snapper {
    struct canvas view;
};

struct snapper *snapper_new(void)
{
    return calloc(1, sizeof(struct snapper));
}

void snapper_free(struct snapper *snapper)
{
    free(snapper);
}

bool snap_barcodes(struct snapper *snapper, const struct snap_request *request, struct canvas *canvas,
                   struct fault *fault)
{
    (void)snapper, (void)request, (void)canvas, (void)fault;
    return true;
}
