/* PDF417's symbol characters. */
#ifndef DP_PDF417_CLUSTERS_H
#define DP_PDF417_CLUSTERS_H

#include <stdint.h>

enum { DP_PDF417_CLUSTERS = 3, DP_PDF417_VALUES = 929 };

/* For the clusters 0, 3 and 6: the first 16 modules of each codeword, from the top bit. The 17th is always light. */
extern const uint16_t dp_pdf417_patterns[DP_PDF417_CLUSTERS][DP_PDF417_VALUES];

#endif
