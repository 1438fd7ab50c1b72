#include "job/formats.h"

#include "base/buffer.h"

#include <string.h>

static const struct {
    const char *signature;
    enum source_format format;
} binary_formats[] = {
    {"\x89PNG\r\n\x1A\n", FORMAT_OF_PICTURE},
    {"\xFF\xD8\xFF", FORMAT_OF_PICTURE},
    {"GIF8", FORMAT_OF_PICTURE},
    {"BM", FORMAT_OF_PICTURE},
    {"II*", FORMAT_OF_PICTURE}, /* TIFF */
    {"MM", FORMAT_OF_PICTURE},
    {"P4\n", FORMAT_OF_PICTURE}, /* PNM */
    {"P5\n", FORMAT_OF_PICTURE},
    {"P6\n", FORMAT_OF_PICTURE},
    {"\xC5\xD0\xD3\xC6", FORMAT_OF_POSTSCRIPT}, /* EPS with a preview */
    {"RaSt", FORMAT_OF_RASTER},
    {"tSaR", FORMAT_OF_RASTER},
    {"RaS2", FORMAT_OF_RASTER},
    {"2SaR", FORMAT_OF_RASTER},
    {"RaS3", FORMAT_OF_RASTER},
    {"3SaR", FORMAT_OF_RASTER},
    {"UNIRAST", FORMAT_OF_RASTER},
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

static enum source_format recognise(const struct excerpt *head)
{
    /* Some of the signatures could start a text. */
    const bool binary = strlen(head->bytes) < head->length || strstr(head->bytes, "\xFF\xFF");
    for (size_t i = 0; i < COUNT(binary_formats) && binary; i++)
        if (starts_with(head->bytes, binary_formats[i].signature))
            return binary_formats[i].format;
    if (starts_with(excerpt_document(head), "%!"))
        return FORMAT_OF_POSTSCRIPT;
    return is_pdf(head) ? FORMAT_OF_PDF : FORMAT_OF_TEXT;
}

bool source_find_format(int fd, off_t size, enum source_format *format, struct fault *fault)
{
    struct excerpt head;
    if (!excerpt_head(fd, size, &head, fault))
        return false;
    *format = recognise(&head);
    return true;
}

struct source *source_open(const struct source_request *request, struct fault *fault)
{
    static struct source *(*const openers[])(const struct source_request *,
                                             struct fault *) = {[FORMAT_OF_TEXT] = text_source_open,
                                                                [FORMAT_OF_PDF] = pdf_source_open,
                                                                [FORMAT_OF_POSTSCRIPT] = postscript_source_open,
                                                                [FORMAT_OF_PICTURE] = picture_source_open,
                                                                [FORMAT_OF_RASTER] = raster_source_open};
    enum source_format format;
    return source_find_format(request->fd, request->size, &format, fault) ? openers[format](request, fault) : NULL;
}
