/* What a job may ask for. doc/limits.md lists these for users. */
#ifndef BASE_JOB_LIMITS_H
#define BASE_JOB_LIMITS_H

/* The tests build a filter with larger ones, so as not to wait out the real limits or fill the disk. */
#ifndef LIMIT_TIME_DIVISOR
#define LIMIT_TIME_DIVISOR 1
#endif
#ifndef LIMIT_SPOOL_DIVISOR
#define LIMIT_SPOOL_DIVISOR 1
#endif

enum {
    LIMIT_JOB_BYTES = 512 * 1024 * 1024,
    LIMIT_PAGES = 200000,
    LIMIT_COPIES = 9999,
    LIMIT_PAGE_MM = 5080, /* either side of a document's page: PDF's own 200 inches */
    LIMIT_LABEL_MM = 3000,
    LIMIT_LABEL_DOTS = 64 * 1024 * 1024,
    LIMIT_DIRECTIVES_PER_PAGE = 1000,
    LIMIT_DIRECTIVE_BYTES = 256 * 1024,
    LIMIT_MARKS_PER_PAGE = 1000000, /* glyphs, shapes and pictures */
    LIMIT_PICTURE_PIXELS = 100 * 1000 * 1000,
    LIMIT_POSTSCRIPT_SECONDS = 60 / LIMIT_TIME_DIVISOR, /* for the whole job */
    LIMIT_PAGE_SECONDS = 20 / LIMIT_TIME_DIVISOR,       /* for reading or drawing one page */
    LIMIT_SPOOL_MEGABYTES = 4096 / LIMIT_SPOOL_DIVISOR, /* finished labels waiting for the end of the check */
    LIMIT_FAULTS_LISTED = 20,

    LIMIT_TEMPLATE_PAGES = 32,
    LIMIT_TEMPLATE_FIELDS = 1000,
    LIMIT_TEMPLATE_MARKS = 50000, /* on a page that has fields outside its directives */
    LIMIT_TEMPLATE_TEXT_BYTES = 512 * 1024,
    LIMIT_FILLED_BYTES = 1024 * 1024, /* a directive, a line or a text template with a row's values in it */
    LIMIT_TEXT_CHARACTERS = 20000,    /* in one text directive or one line with fields */
    LIMIT_ROWS = 200000,
    LIMIT_COLUMNS = 1024,
    LIMIT_CELL_BYTES = 64 * 1024,
    LIMIT_UNPACKED_BYTES = 512 * 1024 * 1024 /* each part of a spreadsheet, and all its cells together */
};

#endif
