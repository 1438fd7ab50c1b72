/* Everything that the queue and the job's options say about making labels. filter/cups/ fills it in. */
#ifndef BASE_SETTINGS_H
#define BASE_SETTINGS_H

#include "base/geometry.h"

#include <stddef.h>

enum barcode_size { BARCODE_SIZE_NORMAL, BARCODE_SIZE_SMALL, BARCODE_SIZE_LARGE };
enum halftone { HALFTONE_AUTO, HALFTONE_THRESHOLD, HALFTONE_DITHER };
enum scaling { SCALING_AUTO, SCALING_FIT, SCALING_FILL, SCALING_NONE };
enum page_set { PAGE_SET_ALL, PAGE_SET_ODD, PAGE_SET_EVEN };

struct media {
    struct pitch pitch;
    double width, height; /* of the whole label, in points; on continuous media the height is nominal */
    struct point margin;  /* from the label's top left corner to the raster's, in points */
    int columns, rows;    /* of the raster, which covers the printable area */
    bool continuous;
    int least_rows, most_rows; /* on continuous media */
    bool color;
    bool red;  /* a black and red roll */
    bool tape; /* so narrow that text runs along it */
};

struct barcode_settings {
    struct pitch pitch;
    bool color;      /* the printer has colour */
    bool fills_tape; /* A two-dimensional symbol without a size is as large as its room. */
    enum barcode_size size;
    int bar_reduction; /* dots taken off each bar */
};

struct text_settings {
    char charset[64]; /* as the user stated it; "" to find it out */
    double cpi, lpi;  /* characters and lines per inch; 0 if not stated */
    struct {
        double left, right, top, bottom;
    } margin; /* from the label's edges, in points; negative if not stated */
    bool wrap;
};

enum sheet_rest { REST_AUTO, REST_PRINT, REST_DROP };

struct sheet_settings {
    bool crop;            /* CropToLabel */
    enum sheet_rest rest; /* SheetRest */
    struct rect box;      /* CropBox in points, or empty */
    int columns, rows;    /* SheetGrid, or 0 */
};

enum date_order { DATES_UNSTATED, DATES_DMY, DATES_MDY, DATES_YMD };

/* A text is "" if its option is not given. */
struct merge_settings {
    char template_name[256];
    const char *template_path; /* Only the command can give one. Pictures are then looked for beside it. */
    bool is_own_template;      /* The job has serial= and names no template. */
    char serial[256], copies_from[256], sheet[256];
    enum date_order date_order;
};

/* In points. A page this close to the label's size was made for it. */
#define LABEL_MATCH_POINTS (2 * POINTS_PER_MM)

struct page_range {
    size_t first, last; /* from 1 */
};

enum { MOST_PAGE_RANGES = 100 };

/* number-up-layout */
struct cell_order {
    bool down_first, leftwards, upwards;
};

struct settings {
    struct media media;
    struct barcode_settings barcode;
    struct text_settings text;
    char language[16]; /* of the printer: "zpl", "epl2", "tspl", ...; "" behind another driver */

    bool directives;  /* BarcodeDirectives */
    bool mark_errors; /* BarcodeErrors=Mark */
    bool snap;        /* SnapBarcodes */
    struct sheet_settings sheet;
    struct merge_settings merge;
    enum halftone halftone;
    int offset_x, offset_y; /* dots */

    bool turn_stated; /* by `orientation-requested` or `landscape` */
    enum turn turn;   /* of the page on the label */
    enum scaling scaling;
    bool mirror;
    int number_up;
    struct cell_order cell_order;

    size_t range_count; /* 0: every page */
    struct page_range ranges[MOST_PAGE_RANGES];
    enum page_set page_set;
    bool reverse;
    unsigned copies;
    bool collate;

    /* The names of the job's options that have no effect, with commas between, for a warning. */
    char size_note[160];               /* why the label is not the size that the job asked for */
    char ignored[160];                 /* on any job */
    char ignored_by_printer_code[256]; /* on a job that is in the printer's language */
};

#endif
