#include "job/pdf/checksums.h"

#include <stdlib.h>
#include <string.h>
#include <zlib.h>

enum {
    DEEPEST = 64,
    ZLIB_HEADER = 2,  /* RFC 1950 puts two bytes before the Deflate data */
    ZLIB_CHECKSUM = 4 /* and an Adler-32 checksum after it. */
};

enum ending { WHOLE, SHORT_CHECKSUM, BROKEN };

struct walk {
    bool *seen; /* by object number */
    int object_count;
    enum ending worst;
};

/* A wrong /Length leaves the line end before "endstream" in the data. */
static enum ending judge_checksum(const unsigned char *bytes, size_t length, uLong checksum)
{
    size_t right = 0;
    while (right < ZLIB_CHECKSUM && right < length && bytes[right] == (unsigned char)(checksum >> (24 - 8 * right)))
        right++;
    if (right == ZLIB_CHECKSUM)
        return WHOLE;
    for (size_t i = right; i < length; i++)
        if (bytes[i] != '\r' && bytes[i] != '\n')
            return BROKEN;
    return SHORT_CHECKSUM;
}

static enum ending inflate_to_end(const struct mupdf *mupdf, const fz_buffer *data)
{
    if (data->len <= ZLIB_HEADER)
        return data->len == 0 ? WHOLE : BROKEN;
    z_stream inflater = {.next_in = data->data + ZLIB_HEADER, .avail_in = (uInt)(data->len - ZLIB_HEADER)};
    if (inflateInit2(&inflater, -MAX_WBITS) != Z_OK)
        return BROKEN;
    uLong checksum = adler32(0, NULL, 0);
    int status = Z_OK;
    while (status == Z_OK && !mupdf->cookie.abort) {
        unsigned char block[16384];
        inflater.next_out = block;
        inflater.avail_out = sizeof block;
        status = inflate(&inflater, Z_NO_FLUSH);
        checksum = adler32(checksum, block, (uInt)(sizeof block - inflater.avail_out));
    }
    (void)inflateEnd(&inflater);
    return status == Z_STREAM_END ? judge_checksum(inflater.next_in, inflater.avail_in, checksum) : BROKEN;
}

/* Gives the stream's bytes as its Flate filter gets them, or NULL if it has none. Only ASCII filters come before it. */
static fz_buffer *load_deflated(fz_context *context, pdf_obj *object)
{
    pdf_obj *filters = pdf_dict_get(context, object, PDF_NAME(Filter));
    const bool several = pdf_is_array(context, filters);
    pdf_obj *first = several ? pdf_array_get(context, filters, 0) : filters;
    const bool base85 = pdf_name_eq(context, first, PDF_NAME(ASCII85Decode));
    const bool hex = pdf_name_eq(context, first, PDF_NAME(ASCIIHexDecode));
    if (!pdf_name_eq(context, base85 || hex ? pdf_array_get(context, filters, 1) : first, PDF_NAME(FlateDecode)))
        return NULL;
    fz_stream *raw = pdf_open_raw_stream(context, object), *decoded = NULL;
    fz_buffer *data = NULL;
    fz_var(decoded);
    fz_var(data);
    fz_try(context) {
        decoded = base85 ? fz_open_a85d(context, raw) : hex ? fz_open_ahxd(context, raw) : fz_keep_stream(context, raw);
        data = fz_read_all(context, decoded, 0);
    }
    fz_always(context) {
        fz_drop_stream(context, decoded);
        fz_drop_stream(context, raw);
    }
    fz_catch(context) {
        fz_rethrow(context);
    }
    return data;
}

static void check_object(fz_context *context, struct walk *walk, pdf_obj *object, int depth)
{
    const int number = pdf_to_num(context, object);
    mupdf_poll(context);
    if (depth > DEEPEST || number >= walk->object_count)
        walk->worst = BROKEN;
    if (walk->worst == BROKEN || (number > 0 && walk->seen[number]))
        return;
    walk->seen[number] = true;
    /* Links and annotations lead to other pages, which are not this page's concern. */
    if (pdf_name_eq(context, pdf_dict_get(context, object, PDF_NAME(Type)), PDF_NAME(Page)))
        return;
    fz_buffer *data = pdf_is_stream(context, object) ? load_deflated(context, object) : NULL;
    const enum ending ending = data ? inflate_to_end(fz_user_context(context), data) : WHOLE;
    fz_drop_buffer(context, data);
    walk->worst = ending > walk->worst ? ending : walk->worst;
    for (int i = 0; i < pdf_array_len(context, object); i++)
        check_object(context, walk, pdf_array_get(context, object, i), depth + 1);
    for (int i = 0; i < pdf_dict_len(context, object); i++)
        check_object(context, walk, pdf_dict_get_val(context, object, i), depth + 1);
}

bool page_lacks_only_checksums(fz_context *context, pdf_obj *page)
{
    struct walk walk = {.object_count = pdf_xref_len(context, pdf_get_bound_document(context, page))};
    walk.seen = fz_calloc(context, (size_t)walk.object_count + 1, sizeof *walk.seen);
    fz_var(walk);
    fz_try(context) {
        check_object(context, &walk, pdf_dict_get(context, page, PDF_NAME(Contents)), 0);
        check_object(context, &walk, pdf_dict_get_inheritable(context, page, PDF_NAME(Resources)), 0);
        check_object(context, &walk, pdf_dict_get(context, page, PDF_NAME(Annots)), 0);
    }
    fz_always(context) {
        fz_free(context, walk.seen);
    }
    fz_catch(context) {
        fz_rethrow(context);
    }
    return walk.worst == SHORT_CHECKSUM;
}
