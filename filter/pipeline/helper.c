/* The journal has an entry and its notes for each commit. A note is its level in a byte, its text and a NUL. */
#include "pipeline/helper.h"

#include "base/child.h"
#include "base/heap.h"
#include "base/io.h"

#include <fcntl.h>
#include <sched.h>
#include <string.h>
#include <unistd.h>

struct entry {
    size_t next_page, labels;
    off_t labels_size;
    size_t notes_size;
};

void helper_exit(void)
{
    _exit(0);
}

static bool has_second_core(void)
{
    cpu_set_t cores;
    return sched_getaffinity(0, sizeof cores, &cores) == 0 && CPU_COUNT(&cores) > 1;
}

/* If memory runs out, it is the one to go. */
static void become_expendable(void)
{
    static const char first_to_go[] = "1000";
    const int score = open("/proc/self/oom_score_adj", O_WRONLY | O_CLOEXEC);
    struct fault unread;
    if (score >= 0) {
        (void)io_write(score, first_to_go, strlen(first_to_go), &unread);
        (void)close(score);
    }
}

static void close_files(struct helper *helper)
{
    if (helper->labels_fd >= 0)
        (void)close(helper->labels_fd);
    if (helper->journal_fd >= 0)
        (void)close(helper->journal_fd);
    buffer_free(&helper->notes);
    *helper = (struct helper){0};
}

bool helper_start(struct helper *helper, struct spool *spool)
{
    if (!spool_can_adopt(spool) || !has_second_core())
        return false;
    struct fault unread;
    helper->labels_fd = io_temporary(&unread);
    helper->journal_fd = io_temporary(&unread);
    helper->process = helper->labels_fd >= 0 && helper->journal_fd >= 0 ? child_fork() : -1;
    if (helper->process < 0) {
        close_files(helper);
        return false;
    }
    /* The memory in use is shared now, and would be copied 4 KiB at a time. */
    heap_use_huge_pages();
    if (helper->process > 0)
        return true;
    helper->itself = true;
    become_expendable();
    spool_free(spool);
    if (!spool_adopt(spool, (struct spool_file){helper->labels_fd, 0}, 0, &unread))
        helper_exit();
    return true;
}

void helper_note(struct helper *helper, enum report_level level, const char *text)
{
    buffer_add_byte(&helper->notes, (uint8_t)level);
    buffer_add(&helper->notes, text, strlen(text) + 1);
}

void helper_commit(struct helper *helper, struct spool *spool, size_t next_page)
{
    struct fault unread;
    if (helper->notes.failed || !spool_store(spool, &unread))
        helper_exit();
    const struct entry entry = {next_page, spool->count, spool->stored, helper->notes.length};
    if (!io_write(helper->journal_fd, &entry, sizeof entry, &unread) ||
        !io_write(helper->journal_fd, helper->notes.bytes, entry.notes_size, &unread))
        helper_exit();
    helper->notes.length = 0;
}

static bool tell_notes(struct helper *helper, off_t offset, size_t size, const struct report *notes,
                       struct fault *fault)
{
    const char *bytes = (const char *)buffer_reuse(&helper->notes, size);
    if (!bytes)
        return FAIL_MEMORY(fault);
    if (!io_read_at(helper->journal_fd, helper->notes.bytes, size, offset, fault))
        return false;
    for (const char *note = bytes; note < bytes + size; note += strlen(note + 1) + 2)
        notes->emit(notes->context, (enum report_level)note[0], note + 1);
    return true;
}

/*
 * Leaves in `last` the last entry that is whole, as the helper may have been stopped in the middle of one,
 * and that the spool has room for, so that the job meets its limit on the same page as it would alone.
 */
static bool read_journal(struct helper *helper, const struct spool *spool, const struct report *notes,
                         struct entry *last, struct fault *fault)
{
    const off_t end = lseek(helper->journal_fd, 0, SEEK_END);
    struct entry entry;
    for (off_t at = 0; at + (off_t)sizeof entry <= end; at += (off_t)entry.notes_size) {
        if (!io_read_at(helper->journal_fd, &entry, sizeof entry, at, fault))
            return false;
        at += (off_t)sizeof entry;
        if (at + (off_t)entry.notes_size > end || !spool_has_room(spool, entry.labels_size))
            break;
        if (!tell_notes(helper, at, entry.notes_size, notes, fault))
            return false;
        *last = entry;
    }
    return true;
}

bool helper_collect(struct helper *helper, struct spool *spool, const struct report *notes, size_t *next_page,
                    struct fault *fault)
{
    child_kill(helper->process);
    struct entry last = {.next_page = *next_page};
    bool ok = read_journal(helper, spool, notes, &last, fault);
    if (ok && last.labels > 0) {
        ok = spool_adopt(spool, (struct spool_file){helper->labels_fd, last.labels_size}, last.labels, fault);
        helper->labels_fd = ok ? -1 : helper->labels_fd;
    }
    *next_page = last.next_page;
    close_files(helper);
    return ok;
}

void helper_dismiss(struct helper *helper)
{
    if (helper->process > 0) {
        child_kill(helper->process);
        close_files(helper);
    }
}
