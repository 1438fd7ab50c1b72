/*
 * A record is a `struct heading`, its runs, and the heading again, so that it can be found from either end. A run is
 * a `struct run` for equal rows, and the span of their bytes in which they differ from the row above, if there is one.
 */
#include "pipeline/spool.h"

#include "base/job_limits.h"

#include <string.h>

struct heading {
    uint32_t size; /* of the runs */
    uint32_t format, width, height, copies;
};

struct run {
    uint32_t rows, first, length;
};

/* The rows differ. */
static struct run changed_span(const uint8_t *row, const uint8_t *above, size_t size)
{
    enum { WORD = 8 };
    size_t first = 0;
    while (first + WORD < size && memcmp(row + first, above + first, WORD) == 0)
        first += WORD;
    while (size > first + WORD && memcmp(row + size - WORD, above + size - WORD, WORD) == 0)
        size -= WORD;
    return (struct run){.first = (uint32_t)first, .length = (uint32_t)(size - first)};
}

bool spool_add(struct spool *spool, const struct raster *label, unsigned copies, struct fault *fault)
{
    struct buffer *out = &spool->records.pending;
    struct heading heading = {0, label->format, (uint32_t)label->width, (uint32_t)label->height, copies};
    const size_t start = out->length, size = raster_row_size(label);
    buffer_add(out, &heading, sizeof heading);
    for (size_t y = 0, end; y < label->height; y = end) {
        const uint8_t *row = raster_row(label, y);
        for (end = y + 1; end < label->height && memcmp(row, raster_row(label, end), size) == 0;)
            end++;
        struct run run = y ? changed_span(row, row - size, size) : (struct run){.length = (uint32_t)size};
        run.rows = (uint32_t)(end - y);
        buffer_add(out, &run, sizeof run);
        buffer_add(out, row + run.first, run.length);
    }
    heading.size = (uint32_t)(out->length - start - sizeof heading);
    buffer_add(out, &heading, sizeof heading);
    if (out->failed)
        return FAIL_MEMORY(fault);
    memcpy(out->bytes + start, &heading, sizeof heading);
    spool->count++;
    if (!scratch_end_record(&spool->records, fault))
        return false;
    return scratch_size(&spool->records) >> 20 < LIMIT_SPOOL_MEGABYTES ||
           FAIL(fault, "the job's labels are over the limit of %d MiB; print it in parts", LIMIT_SPOOL_MEGABYTES);
}

struct spool_cursor spool_start(const struct spool *spool, bool backwards)
{
    return (struct spool_cursor){backwards ? scratch_size(&spool->records) : 0, backwards};
}

static void expand(const uint8_t *runs, const struct raster *label, uint8_t *rows)
{
    const size_t size = raster_row_size(label);
    struct run run;
    for (size_t y = 0; y < label->height; y += run.rows, runs += run.length) {
        memcpy(&run, runs, sizeof run);
        runs += sizeof run;
        uint8_t *first = rows + y * size;
        if (y > 0)
            memcpy(first, first - size, size);
        memcpy(first + run.first, runs, run.length);
        for (size_t i = 1; i < run.rows; i++)
            memcpy(first + i * size, first, size);
    }
}

bool spool_next(struct spool *spool, struct spool_cursor *cursor, struct raster *label, unsigned *copies,
                struct fault *fault)
{
    struct heading heading;
    const off_t heading_size = sizeof heading;
    const uint8_t *bytes =
        scratch_fetch(&spool->records, cursor->offset - (cursor->backwards ? heading_size : 0), sizeof heading, fault);
    if (!bytes)
        return false;
    memcpy(&heading, bytes, sizeof heading);
    const off_t whole = heading.size + 2 * heading_size, start = cursor->offset - (cursor->backwards ? whole : 0);
    cursor->offset += cursor->backwards ? -whole : whole;
    bytes = scratch_fetch(&spool->records, start + heading_size, heading.size, fault);
    if (!bytes)
        return false;

    *label = (struct raster){(enum raster_format)heading.format, heading.width, heading.height, NULL};
    uint8_t *rows = buffer_reuse(&spool->rows, raster_row_size(label) * label->height);
    if (!rows)
        return FAIL_MEMORY(fault);
    expand(bytes, label, rows);
    label->bytes = rows;
    *copies = heading.copies;
    return true;
}

void spool_free(struct spool *spool)
{
    scratch_free(&spool->records);
    buffer_free(&spool->rows);
    *spool = (struct spool){0};
}
