#include "cli/progress.h"

#include <stdbool.h>
#include <stdio.h>
#include <time.h>
#include <unistd.h>

enum { BAR_WIDTH = 24, FIRST_MILLISECONDS = 300, NEXT_MILLISECONDS = 100 };

/* There is one terminal. */
static struct {
    bool started, is_terminal, is_shown;
    long long due;
} bar;

static long long milliseconds(void)
{
    struct timespec now = {0};
    (void)clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec * 1000LL + now.tv_nsec / 1000000;
}

void progress_clear(void)
{
    if (bar.is_shown)
        (void)fputs("\r\033[K", stderr);
    bar.is_shown = false;
}

void progress_show(const char *step, size_t done, size_t total)
{
    if (!bar.started) {
        bar.started = true;
        bar.is_terminal = isatty(STDERR_FILENO);
        bar.due = milliseconds() + FIRST_MILLISECONDS;
    }
    if (done >= total)
        progress_clear();
    if (!bar.is_terminal || done >= total || milliseconds() < bar.due)
        return;
    char cells[BAR_WIDTH + 1] = "";
    for (size_t i = 0; i < BAR_WIDTH; i++)
        cells[i] = i * total < done * BAR_WIDTH ? '#' : '-';
    (void)fprintf(stderr, "\r%s [%s] %zu of %zu (%zu %%)\033[K", step, cells, done, total, done * 100 / total);
    bar.is_shown = true;
    bar.due = milliseconds() + NEXT_MILLISECONDS;
}
