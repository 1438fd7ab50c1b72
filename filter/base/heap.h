/* Most of a short job's time would go to the kernel, in handing over memory 4 KiB at a time. */
#ifndef BASE_HEAP_H
#define BASE_HEAP_H

/* Has malloc() draw on huge pages where the system offers them, and keep what is freed. For the start of main(). */
void heap_prepare(void);

#endif
