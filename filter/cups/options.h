/*
 * The one table of job options: their names, their choices with the value that each stands for, and their help. The
 * tests hold the PPDs and the manual to it.
 */
#ifndef CUPS_OPTIONS_H
#define CUPS_OPTIONS_H

#include "base/buffer.h"

enum option_id {
    /* Ours, which every queue has. */
    OPTION_BARCODE_DIRECTIVES,
    OPTION_BARCODE_ERRORS,
    OPTION_BARCODE_SIZE,
    OPTION_BAR_REDUCTION,
    OPTION_SNAP_BARCODES,
    OPTION_CROP_TO_LABEL,
    OPTION_SHEET_REST,
    OPTION_SHEET_GRID,
    OPTION_CROP_BOX,
    OPTION_HALFTONE,
    OPTION_OFFSET_X,
    OPTION_OFFSET_Y,
    /* Those of templates, which no PPD lists. */
    OPTION_TEMPLATE,
    OPTION_SERIAL,
    OPTION_COPIES_FROM,
    OPTION_SHEET,
    OPTION_DATE_ORDER,
    /* Those of CUPS and IPP. */
    OPTION_ORIENTATION,
    OPTION_LANDSCAPE,
    OPTION_PRINT_SCALING,
    OPTION_FIT_TO_PAGE,
    OPTION_FITPLOT,
    OPTION_MIRROR,
    OPTION_NUMBER_UP,
    OPTION_NUMBER_UP_LAYOUT,
    OPTION_PAGE_RANGES,
    OPTION_PAGE_SET,
    OPTION_OUTPUT_ORDER,
    OPTION_COPIES,
    OPTION_COLLATE,
    OPTION_DOCUMENT_HANDLING,
    OPTION_CHARSET,
    OPTION_DOCUMENT_CHARSET,
    OPTION_CPI,
    OPTION_LPI,
    OPTION_PAGE_LEFT,
    OPTION_PAGE_RIGHT,
    OPTION_PAGE_TOP,
    OPTION_PAGE_BOTTOM,
    OPTION_WRAP,
    /* Those of CUPS' own filters that we lack. */
    OPTION_SCALING,
    OPTION_NATURAL_SCALING,
    OPTION_PPI,
    OPTION_POSITION,
    OPTION_PAGE_BORDER,
    OPTION_PAGE_LABEL,
    OPTION_PRETTYPRINT,
    OPTION_COLUMNS,
    OPTION_BRIGHTNESS,
    OPTION_GAMMA,
    OPTION_BOOKLET,
    /* The printer's. Each model's PPD says which of them it has, and which is the default. */
    OPTION_DARKNESS,
    OPTION_CUPS_DARKNESS,
    OPTION_PRINT_RATE,
    OPTION_LABEL_TOP,
    OPTION_TEAR_OFF,
    OPTION_MEDIA_TRACKING,
    OPTION_MEDIA_TYPE,
    OPTION_INPUT_SLOT,
    OPTION_PRINT_MODE,
    OPTION_CUT_INTERVAL,
    OPTION_ERROR_REPRINT,
    OPTION_PRINT_DIRECTION,
    OPTION_DYMO_QUALITY,
    OPTION_DYMO_SPEED,
    OPTION_BITMAP_ENCODING,
    OPTION_REUSE_BACKGROUND,
    OPTION_HALF_CUT,
    OPTION_CHAIN_PRINTING,
    OPTION_PRINTER_STATUS,
    OPTION_COUNT
};

enum option_scope {
    SCOPE_JOB,     /* It applies to any job, or is harmless on one that it does not apply to. */
    SCOPE_PAGES,   /* It needs pages, so on a job in the printer's language it gets a warning. */
    SCOPE_LACKING, /* It gets a warning on any job. */
    SCOPE_PRINTER
};

struct choice {
    const char *word;
    int value;
    bool alias; /* It is accepted, but not listed. */
};

struct job_option {
    const char *name;
    enum option_scope scope;
    const struct choice *choices; /* They end with a NULL word, and the first is the default. */
    const char *takes;            /* It says what else the option takes, for messages; or it is NULL. */
    const char *help;
};

const struct job_option *option_of(enum option_id id);

/* Letter case does not matter. Returns NULL if the word is none of the option's choices. */
const struct choice *option_choice(enum option_id id, const char *word);

/* Adds what the option takes to `text`, such as "Stop or Mark", and a NUL. */
void option_describe(enum option_id id, struct buffer *text);

/* The bits in the values of number-up-layout. */
enum { CELLS_UPWARDS = 1, CELLS_LEFTWARDS = 2, CELLS_DOWN_FIRST = 4 };

/* The value of orientation-requested=none; the others are an enum turn. */
enum { ORIENTATION_UNSTATED = -1 };

#endif
