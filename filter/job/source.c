#include "job/formats.h"

#include "base/buffer.h"

#include <string.h>

typedef struct source *source_opener(const struct source_request *request, struct fault *fault);

static const struct {
    const char *signature;
    source_opener *open;
} binary_formats[] = {
    {"\x89PNG\r\n\x1A\n", picture_source_open},
    {"\xFF\xD8\xFF", picture_source_open},
    {"GIF8", picture_source_open},
    {"BM", picture_source_open},
    {"II*", picture_source_open}, /* TIFF */
    {"MM", picture_source_open},
    {"P4\n", picture_source_open}, /* PNM */
    {"P5\n", picture_source_open},
    {"P6\n", picture_source_open},
    {"\xC5\xD0\xD3\xC6", postscript_source_open}, /* EPS with a preview */
    {"RaSt", raster_source_open},
    {"tSaR", raster_source_open},
    {"RaS2", raster_source_open},
    {"2SaR", raster_source_open},
    {"RaS3", raster_source_open},
    {"3SaR", raster_source_open},
    {"UNIRAST", raster_source_open},
};

static bool starts_with(const char *text, const char *start)
{
    return strncmp(text, start, strlen(start)) == 0;
}

/* Viewers allow a kilobyte of anything before the header, and web applications do leave stray output there. */
static bool is_pdf(const struct excerpt *head)
{
    if (starts_with(excerpt_document(head), "%PDF-"))
        return true;
    const char *header = excerpt_find(head, "%PDF-");
    return header && header - head->bytes < 1024 && excerpt_find(head, " 0 obj");
}

static source_opener *recognise(const struct excerpt *head)
{
    /* Some of the signatures could start a text. */
    const bool binary = strlen(head->bytes) < head->length || strstr(head->bytes, "\xFF\xFF");
    for (size_t i = 0; i < COUNT(binary_formats) && binary; i++)
        if (starts_with(head->bytes, binary_formats[i].signature))
            return binary_formats[i].open;
    if (starts_with(excerpt_document(head), "%!"))
        return postscript_source_open;
    return is_pdf(head) ? pdf_source_open : text_source_open;
}

struct source *source_open(const struct source_request *request, struct fault *fault)
{
    struct excerpt head;
    return excerpt_head(request->fd, request->size, &head, fault) ? recognise(&head)(request, fault) : NULL;
}
