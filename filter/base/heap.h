/* Most of a short job's time would go to the kernel, in handing over memory 4 KiB at a time. */
#ifndef BASE_HEAP_H
#define BASE_HEAP_H

/* Has malloc() go on in fresh huge pages, where the system offers them, and keep what is freed. */
void heap_use_huge_pages(void);

#endif
