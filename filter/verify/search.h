/* Finding, reading and grading every symbol in a scan. */
#ifndef VERIFY_SEARCH_H
#define VERIFY_SEARCH_H

#include "verify/scan.h"
#include "verify/symbols.h"

/* Gives them from top to bottom. Returns false if memory is short. Call symbols_free() whatever the result. */
bool verify_scan(const struct scan *scan, struct scanned_symbols *symbols);

#endif
