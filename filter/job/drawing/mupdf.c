#include "job/drawing/mupdf.h"

#include "base/buffer.h"
#include "base/cancel.h"

#include <malloc.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

enum {
    MOST_MEBIBYTES = 640,  /* holds the largest picture allowed, and a grey copy of it */
    CACHE_BYTES = 12 << 20 /* fonts and decoded pictures, kept from page to page */
};

/*
 * Most damage shows without reading MuPDF's words: as an exception, as an error that its interpreter counts, as any
 * error at all while a page is painted or Type 3 glyphs are read, or in our own checks of JPEG and Flate data. For the
 * cases below MuPDF only prints a warning and draws what it has. Each has a test in tests/e2e/test_pdf_faults.py, which
 * fails if a new version words it differently. Its other warnings are about faults of form.
 */
static const char *const signs_of_loss[] = {
    "premature end",
    "truncated",
    "read error",
    "zlib error",
    "png predictor",
    "jbig2dec error",
    "content stream",
    "unknown filter",
    "embedded font",
    "cannot render glyph",
    "cannot load object",
    "cannot draw text",
    "cannot encode character",
    "invalid character in hex",
    "cannot create appearance",
};

/* Common in sound files: a surplus Q, and a graphics state that is named but was never written. */
static const char harmless_warning[] = "gstate underflow";
static const char harmless_error[] = "cannot find ExtGState";

/* jpeg_check() has judged every JPEG before MuPDF decodes it. */
static const char jpeg_warning[] = "in jpeg";

static void note_warning(void *user, const char *message)
{
    struct mupdf *mupdf = user;
    if (strstr(message, harmless_warning) || strstr(message, jpeg_warning))
        return;
    if (mupdf->lacks_only_checksums && strstr(message, "flate filter")) {
        mupdf->flate_ended_early = true;
        return;
    }
    for (size_t i = 0; i < COUNT(signs_of_loss) && !mupdf->damage.text[0]; i++)
        if (strstr(message, signs_of_loss[i]))
            fault_describe(&mupdf->damage, "%s", message);
}

static void note_error(void *user, const char *message)
{
    struct mupdf *mupdf = user;
    if (strstr(message, harmless_error))
        mupdf->harmless_errors++;
    else if (!mupdf->error.text[0])
        fault_describe(&mupdf->error, "%s", message);
}

static void *reallocate(void *user, void *block, size_t size)
{
    struct mupdf *mupdf = user;
    const size_t most = (size_t)MOST_MEBIBYTES << 20;
    const size_t others = mupdf->allocated - malloc_usable_size(block);
    void *moved = size <= most && others + size <= most ? realloc(block, size) : NULL;
    if (moved)
        mupdf->allocated = others + malloc_usable_size(moved);
    else
        mupdf->exhausted = true;
    return moved;
}

static void *allocate(void *user, size_t size)
{
    return reallocate(user, NULL, size);
}

static void release(void *user, void *block)
{
    struct mupdf *mupdf = user;
    mupdf->allocated -= malloc_usable_size(block);
    free(block);
}

bool mupdf_open(struct mupdf *mupdf, const char *format, const struct report *report, struct fault *fault)
{
    *mupdf = (struct mupdf){.format = format};
    const fz_alloc_context allocator = {mupdf, allocate, reallocate, release};
    mupdf->context = fz_new_context(&allocator, NULL, CACHE_BYTES);
    if (!mupdf->context)
        return FAIL_MEMORY(fault);
    fz_set_user_context(mupdf->context, mupdf);
    fz_set_warning_callback(mupdf->context, note_warning, mupdf);
    fz_set_error_callback(mupdf->context, note_error, mupdf);
    fz_disable_icc(mupdf->context);
    return watchdog_start(&mupdf->watchdog, &mupdf->cookie.abort, report, fault);
}

void mupdf_close(struct mupdf *mupdf)
{
    watchdog_stop(&mupdf->watchdog);
    fz_drop_context(mupdf->context);
}

void mupdf_forgive(fz_context *context)
{
    struct mupdf *mupdf = fz_user_context(context);
    fz_flush_warnings(context); /* or the next warning is dropped if it equals the last */
    mupdf->cookie.errors = mupdf->harmless_errors = 0;
    mupdf->error.text[0] = mupdf->damage.text[0] = '\0';
    mupdf->flate_ended_early = false;
}

static bool attempt(fz_context *context, void (*work)(fz_context *, void *), void *argument)
{
    fz_try(context) {
        work(context, argument);
    }
    fz_catch(context) {
        return false;
    }
    return true;
}

static void describe_damage(const struct mupdf *mupdf, const char *detail, struct fault *fault)
{
    fault_describe(fault, "the %s is damaged or cut short (%s); save or download it again", mupdf->format, detail);
}

static void check_flate(fz_context *context, void *argument)
{
    struct mupdf *mupdf = argument;
    if (mupdf->flate_ended_early && !mupdf->lacks_only_checksums(context, mupdf->owner))
        fault_describe(&mupdf->damage, "compressed data ends early");
}

bool mupdf_run(struct mupdf *mupdf, void (*work)(fz_context *context, void *argument), void *argument,
               struct fault *fault)
{
    mupdf_forgive(mupdf->context);
    mupdf->refusal.text[0] = '\0';
    mupdf->exhausted = false;
    mupdf->cookie.abort = cancel_requested();
    watchdog_arm(&mupdf->watchdog);
    const bool finished =
        !mupdf->cookie.abort && attempt(mupdf->context, work, argument) && attempt(mupdf->context, check_flate, mupdf);
    watchdog_disarm(&mupdf->watchdog);

    if (mupdf->refusal.text[0])
        *fault = mupdf->refusal;
    else if (mupdf->cookie.abort)
        watchdog_explain(fault);
    else if (mupdf->exhausted)
        fault_describe(fault, "out of memory: a page may take up to %d MiB; simplify it", MOST_MEBIBYTES);
    else if (!finished || mupdf->cookie.errors > mupdf->harmless_errors)
        describe_damage(mupdf, mupdf->error.text, fault);
    else if (mupdf->damage.text[0])
        describe_damage(mupdf, mupdf->damage.text, fault);
    else
        return true;
    return false;
}

void mupdf_refuse(fz_context *context, const char *format, ...)
{
    struct mupdf *mupdf = fz_user_context(context);
    va_list arguments;
    va_start(arguments, format);
    if (!mupdf->refusal.text[0])
        (void)vsnprintf(mupdf->refusal.text, sizeof mupdf->refusal.text, format, arguments);
    va_end(arguments);
    mupdf->cookie.abort = 1;
    fz_throw(context, FZ_ERROR_ABORT, "refused");
}

void mupdf_damaged(fz_context *context, const char *detail)
{
    struct fault fault;
    describe_damage(fz_user_context(context), detail, &fault);
    mupdf_refuse(context, "%s", fault.text);
}

void mupdf_expect_no_error(fz_context *context)
{
    const struct mupdf *mupdf = fz_user_context(context);
    if (mupdf->error.text[0] && !mupdf->exhausted)
        mupdf_damaged(context, mupdf->error.text);
}

void mupdf_poll(fz_context *context)
{
    const struct mupdf *mupdf = fz_user_context(context);
    if (mupdf->cookie.abort)
        fz_throw(context, FZ_ERROR_ABORT, "stopped");
}

void *mupdf_reserve(fz_context *context, void *items, size_t *capacity, size_t wanted, size_t item_size)
{
    if (items && wanted <= *capacity)
        return items;
    void *moved = array_reserve(items, capacity, wanted ? wanted : 1, item_size);
    if (!moved)
        mupdf_refuse(context, "out of memory");
    return moved;
}
