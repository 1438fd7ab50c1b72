#include "base/heap.h"

#include <malloc.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>

enum { HUGE_PAGE = 2 << 20, RESERVED = 8 * HUGE_PAGE };

/* Takes up the heap as far as its first huge page, and is never touched. */
static void *volatile filler;

void heap_use_huge_pages(void)
{
    if (!mallopt(M_MMAP_THRESHOLD, 2 * RESERVED) || !mallopt(M_TRIM_THRESHOLD, 2 * RESERVED))
        return;
    /* Freed again, this leaves address space at the top of the heap. It costs memory only once it is used. */
    uint8_t *room = malloc(RESERVED);
    const size_t skipped = -(uintptr_t)room % HUGE_PAGE;
    const bool advised = room && madvise(room + skipped, RESERVED - HUGE_PAGE, MADV_HUGEPAGE) == 0;
    free(room);
    if (advised)
        filler = malloc(skipped);
}
