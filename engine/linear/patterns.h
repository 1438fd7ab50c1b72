/* The widths of bars and spaces in the types with several widths, as digits. */
#ifndef DP_PATTERNS_H
#define DP_PATTERNS_H

/* By value (ISO/IEC 15417, Table 1): 103 to 105 start, and 106 stops with a seventh element. */
extern const char dp_code128_patterns[107][8];

/* The characters of Code 39; the shifts ($), (%), (/) and (+); and the start and stop character. */
extern const char dp_code93_patterns[48][7];

/* EAN/UPC number set A, a space first. Set C has the same widths with a bar first; set B has them in reverse. */
extern const char dp_retail_patterns[10][5];

/* The number sets of the left half, by EAN-13's first digit. */
extern const char dp_ean13_sets[10][7];

/* By UPC-E's check digit; a leading 1 exchanges A and B. The last five of each serve the five-digit add-on. */
extern const char dp_upce_sets[10][7];

#endif
