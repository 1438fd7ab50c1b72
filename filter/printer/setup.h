/* The printer, its stock and the job's printer settings. Whatever is "saved" or SETTING_SAVED is not sent. */
#ifndef PRINTER_SETUP_H
#define PRINTER_SETUP_H

#include "base/settings.h"

#include <limits.h>

enum { SETTING_SAVED = INT_MIN, CUT_AFTER_JOB = INT_MAX };

enum tracking { TRACKING_SAVED, TRACKING_CONTINUOUS, TRACKING_GAP, TRACKING_MARK };
enum print_mode { MODE_SAVED, MODE_TEAR, MODE_PEEL, MODE_REWIND, MODE_APPLICATOR, MODE_CUT, MODE_PARTIAL_CUT };
enum toggle { TOGGLE_SAVED, TOGGLE_OFF, TOGGLE_ON };
enum feeder { FEEDER_SAVED, FEEDER_AUTOMATIC, FEEDER_LEFT, FEEDER_RIGHT };
enum shade { SHADE_SAVED, SHADE_LIGHT, SHADE_MEDIUM, SHADE_NORMAL, SHADE_DARK };

enum stock {
    STOCK_SAVED,
    STOCK_TRANSFER,
    STOCK_DIRECT,
    STOCK_STANDARD,
    STOCK_DURABLE,
    STOCK_BLACK_RED,
    STOCK_DIE_CUT,
    STOCK_CONTINUOUS_LABEL,
    STOCK_CONTINUOUS_PAPER
};

/* What only some models of a language understand. */
struct features {
    bool error_query; /* ZPL's ~HQES */
    bool mode_switch; /* Brother's ESC i a */
    bool packbits;    /* Brother's M 02 */
    bool cut_count;   /* A P-touch takes ESC i A. */
    bool last_page;   /* A P-touch wants the last page of a job marked. */
    bool two_colors;  /* Brother's black and red roll */
    bool tspl_clone;  /* It may drop a job at any TSPL command that its own driver does not send. */
};

/* A roll or a tape as the printer knows it. */
struct roll {
    int width_mm, length_mm; /* the length of continuous tape is 0 */
    int offset;              /* unused dots at the start of the head */
};

struct printer_setup {
    struct media media;
    size_t head_dots, most_rows;
    size_t least_rows; /* A shorter piece of tape is filled up. */
    struct features features;
    struct roll roll;
    bool z64;              /* ZPL bitmaps as Z64, not run-length */
    bool reuse_background; /* ReuseBackground */
    bool half_cut, chain;  /* HalfCut and ChainPrinting */
    bool ask_status;       /* PrinterStatus */

    int darkness;     /* 1 to 30 */
    enum shade shade; /* DYMO's darkness */
    int speed;        /* tenths of an inch a second, or of a level where the language has levels */
    int label_top;    /* dots */
    int tear_off;     /* dots */
    int cut_interval; /* labels, or CUT_AFTER_JOB; 0 unless `mode` cuts */
    enum tracking tracking;
    enum stock stock;
    enum print_mode mode;
    enum feeder feeder;
    enum toggle reprint, upside_down, graphics_mode, high_speed;
};

#endif
