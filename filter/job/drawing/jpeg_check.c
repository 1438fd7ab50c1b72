#include "job/drawing/jpeg_check.h"

#include <setjmp.h>
#include <stdio.h>

#include <jpeglib.h>

#include <jerror.h>

enum { MOST_BYTES = 640 << 20, SMALLEST_SCALE = 8 };

struct decoding {
    struct jpeg_decompress_struct jpeg; /* first, so that the callbacks can find the rest */
    struct jpeg_error_mgr errors;
    jmp_buf end;
    char loss[JMSG_LENGTH_MAX];
};

/* MuPDF meets the same fatal error when it decodes the picture, and reports it. */
static _Noreturn void give_up(j_common_ptr jpeg)
{
    longjmp(((struct decoding *)jpeg)->end, 1);
}

/* A missing end marker loses nothing, unless further scans of a progressive picture were to come. */
static void note_message(j_common_ptr jpeg, int level)
{
    struct decoding *decoding = (struct decoding *)jpeg;
    const int code = jpeg->err->msg_code;
    if (level < 0 && (code == JWRN_HIT_MARKER || code == JWRN_HUFF_BAD_CODE || code == JWRN_MUST_RESYNC ||
                      (code == JWRN_JPEG_EOF && decoding->jpeg.progressive_mode))) {
        jpeg->err->format_message(jpeg, decoding->loss);
        give_up(jpeg);
    }
}

/* The smallest scale still reads every coefficient, and skips most of the other work. */
static void decode(struct decoding *decoding, const unsigned char *bytes, size_t size, const volatile int *abort)
{
    struct jpeg_decompress_struct *jpeg = &decoding->jpeg;
    if (setjmp(decoding->end) != 0)
        return;
    jpeg_create_decompress(jpeg);
    jpeg->mem->max_memory_to_use = MOST_BYTES;
    jpeg_mem_src(jpeg, bytes, size);
    (void)jpeg_read_header(jpeg, TRUE);
    jpeg->scale_num = 1;
    jpeg->scale_denom = SMALLEST_SCALE;
    (void)jpeg_start_decompress(jpeg);
    JSAMPARRAY row = jpeg->mem->alloc_sarray((j_common_ptr)jpeg, JPOOL_IMAGE,
                                             jpeg->output_width * (JDIMENSION)jpeg->output_components, 1);
    while (jpeg->output_scanline < jpeg->output_height && !*abort)
        (void)jpeg_read_scanlines(jpeg, row, 1);
}

bool jpeg_check(const unsigned char *bytes, size_t size, const volatile int *abort, struct fault *damage)
{
    struct decoding decoding = {.loss = ""};
    decoding.jpeg.err = jpeg_std_error(&decoding.errors);
    decoding.errors.error_exit = give_up;
    decoding.errors.emit_message = note_message;
    /* Some PDF writers leave a line end before the picture. */
    for (; size > 0 && (*bytes == '\r' || *bytes == '\n'); size--)
        bytes++;
    decode(&decoding, bytes, size, abort);
    jpeg_destroy_decompress(&decoding.jpeg);
    return !decoding.loss[0] || FAIL(damage, "%s", decoding.loss);
}
