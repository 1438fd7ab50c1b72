#include "spool/delivery.h"

#include "base/io.h"
#include "spool/rendering.h"

#include <dirent.h>
#include <inttypes.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

struct path picture_path(const struct state *state, int64_t job, int64_t label)
{
    return state_path(state, "previews/%" PRId64 "-%" PRId64 ".png", job, label);
}

bool pictures_fit(const struct record *job, struct fault *fault)
{
    return job->total <= MOST_PICTURES ||
           FAIL(fault,
                "the job has %" PRId64 " labels, and a preview printer keeps up to %d; choose fewer with "
                "page-ranges, or a real printer",
                job->total, MOST_PICTURES);
}

static int is_picture(const struct dirent *entry)
{
    return *entry->d_name != '.';
}

static void drop_oldest(const struct state *state, int64_t room)
{
    struct dirent **entries = NULL;
    const int count = scandir(state_path(state, "previews").text, &entries, is_picture, versionsort);
    for (int i = 0; i < count; i++) {
        if (count - i + room > MOST_PICTURES)
            (void)unlink(state_path(state, "previews/%s", entries[i]->d_name).text);
        free(entries[i]);
    }
    free(entries);
}

static bool keep_copies(struct station *station, struct record *job, const struct stream_label *label,
                        struct fault *fault)
{
    const struct state *state = &station->spool->state;
    struct buffer png = {0};
    bool ok = label_to_png(label, station->model.media.pitch, &png, fault);
    for (unsigned i = 0; ok && i < label->copies; i++) {
        struct draft draft;
        ok = draft_open(&draft, state, fault) && io_write(draft.fd, png.bytes, png.length, fault) &&
             draft_keep(&draft, picture_path(state, job->id, job->labels + 1), fault);
        draft_close(&draft);
        job->labels += ok;
    }
    buffer_free(&png);
    spool_publish(station, job);
    return ok;
}

/* A job that a crash cuts short is made again, and its pictures take the place of the first ones. */
void deliver_to_pictures(struct station *station, struct record *job, int labels)
{
    struct fault fault;
    struct label_stream stream = {0};
    bool ok = pictures_fit(job, &fault) && label_stream_open(&stream, labels, &fault) &&
              (stream.kind != STREAM_READY_MADE ||
               FAIL(&fault, "the job is in the printer's language already, and only a real printer can draw it"));
    if (ok) {
        drop_oldest(&station->spool->state, job->total);
        job->state = JOB_PROCESSING;
        job->started = time(NULL);
    }
    struct stream_label label;
    while (ok && stream.kind == STREAM_RASTER && !station->cancelled &&
           (ok = label_stream_header(&stream, &label, &fault)) && label.copies)
        ok = label_stream_pixels(&stream, &label, &fault) && keep_copies(station, job, &label, &fault);
    label_stream_close(&stream);
    if (ok)
        job->state = station->cancelled ? JOB_CANCELED : JOB_COMPLETED;
    else
        record_fail(job, fault.text);
}
