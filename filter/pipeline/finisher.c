#include "pipeline/finisher.h"

#include "base/cancel.h"

/* A thread is not worth starting for a few labels, nor a second canvas worth having if it is large. */
enum { LABELS_WITHOUT_THREAD = 8, MOST_CANVAS_BYTES = 8 << 20 };

static void finish(struct finisher *finisher, struct sheet *sheet)
{
    struct raster label;
    finisher->failed = !finish_label(sheet, finisher->settings, &finisher->bits, &label, &finisher->fault) ||
                       !spool_add(finisher->spool, &label, &finisher->fault);
}

/* Waits until `busy` is as given, or the finisher closes. Returns `busy`. */
static bool await(struct finisher *finisher, bool busy)
{
    (void)pthread_mutex_lock(&finisher->mutex);
    while (finisher->busy != busy && !finisher->closing)
        (void)pthread_cond_wait(&finisher->changed, &finisher->mutex);
    busy = finisher->busy;
    (void)pthread_mutex_unlock(&finisher->mutex);
    return busy;
}

static void announce(struct finisher *finisher, bool *flag, bool value)
{
    (void)pthread_mutex_lock(&finisher->mutex);
    *flag = value;
    (void)pthread_mutex_unlock(&finisher->mutex);
    (void)pthread_cond_signal(&finisher->changed);
}

static void *work(void *argument)
{
    struct finisher *finisher = argument;
    while (await(finisher, true)) {
        finish(finisher, &finisher->sheet);
        announce(finisher, &finisher->busy, false);
    }
    return NULL;
}

static bool check(const struct finisher *finisher, struct fault *fault)
{
    if (finisher->failed)
        *fault = finisher->fault;
    return !finisher->failed;
}

bool finisher_add(struct finisher *finisher, struct sheet *sheet, struct fault *fault)
{
    if (finisher->labels++ == LABELS_WITHOUT_THREAD) {
        finisher->mutex = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER;
        finisher->changed = (pthread_cond_t)PTHREAD_COND_INITIALIZER;
        finisher->running = cancel_start_thread(&finisher->thread, work, finisher) == 0;
    }
    if (finisher->running)
        (void)await(finisher, false);
    if (!check(finisher, fault))
        return false;
    if (!finisher->running || sheet->canvas.capacity > MOST_CANVAS_BYTES) {
        finish(finisher, sheet);
        return check(finisher, fault);
    }
    const struct sheet spare = finisher->sheet;
    finisher->sheet = *sheet;
    *sheet = spare;
    announce(finisher, &finisher->busy, true);
    return true;
}

bool finisher_close(struct finisher *finisher, struct fault *fault)
{
    if (finisher->running) {
        announce(finisher, &finisher->closing, true);
        (void)pthread_join(finisher->thread, NULL);
    }
    canvas_free(&finisher->sheet.canvas);
    buffer_free(&finisher->bits);
    return check(finisher, fault);
}
