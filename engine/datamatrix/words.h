/* The codewords and values that have a meaning of their own, for the encoder and the decoder. */
#ifndef DP_DATAMATRIX_WORDS_H
#define DP_DATAMATRIX_WORDS_H

/* Table 2. */
enum {
    PAD = 129,
    FIRST_PAIR = 130,
    LATCH_C40 = 230,
    LATCH_BASE256 = 231,
    FNC1 = 232,
    STRUCTURED_APPEND = 233,
    READER_PROGRAMMING = 234,
    UPPER_SHIFT = 235,
    MACRO_05 = 236,
    LATCH_X12 = 238,
    LATCH_TEXT = 239,
    LATCH_EDIFACT = 240,
    ECI = 241,
    UNLATCH = 254
};

/* Values inside C40 and Text (Annex C), and inside EDIFACT. */
enum { SHIFT_1, SHIFT_2, SHIFT_3, VALUE_FNC1 = 27, VALUE_UPPER_SHIFT = 30, EDIFACT_UNLATCH = 31 };

#endif
