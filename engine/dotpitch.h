/*
 * libdotpitch: bytes and options in, a grid of modules out.
 *
 *     struct dotpitch_options options = {.type = DOTPITCH_AZTEC};
 *     struct dotpitch_message message = {.bytes = (const uint8_t *)"ORDER-1042", .length = 10};
 *     struct dotpitch_symbol *symbol;
 *     struct dotpitch_error error;
 *
 *     if (dotpitch_encode(&message, &options, &symbol, &error) != DOTPITCH_OK)
 *         fprintf(stderr, "%s\n", error.message);
 *     ... symbol->modules[row * symbol->columns + column] ...
 *     dotpitch_symbol_free(symbol);
 *
 * Zero is the default of every option, so name only the fields you need. The library keeps no state:
 * any number of threads may call it at once. Every `error` argument may be NULL.
 */
#ifndef DOTPITCH_H
#define DOTPITCH_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* ---- Errors ---- */

enum dotpitch_status {
    DOTPITCH_OK,
    DOTPITCH_ERROR_OPTION,      /* an option is unknown, out of range, or conflicts with another */
    DOTPITCH_ERROR_DATA,        /* the symbology cannot hold this data, or the data breaks its rules */
    DOTPITCH_ERROR_CHECK_DIGIT, /* a check digit in the data is wrong */
    DOTPITCH_ERROR_TOO_LONG,    /* the data exceeds the capacity; the message gives need and limit */
    DOTPITCH_ERROR_UNSUPPORTED, /* the symbology, or its readers, lack the feature */
    DOTPITCH_ERROR_MEMORY
};

#define DOTPITCH_ERROR_SIZE 320

struct dotpitch_error {
    enum dotpitch_status code;
    char message[DOTPITCH_ERROR_SIZE]; /* one English sentence, without a final stop */
};

/* ---- Symbologies ---- */

enum dotpitch_type {
    DOTPITCH_AZTEC,
    DOTPITCH_AZTEC_RUNE, /* data: a decimal number from 0 to 255 */
    DOTPITCH_DATAMATRIX,
    DOTPITCH_JAB,
    DOTPITCH_QR,
    DOTPITCH_PDF417,
    DOTPITCH_MAXICODE,
    DOTPITCH_CODE128,
    DOTPITCH_GS1_128,
    DOTPITCH_CODE39,
    DOTPITCH_CODE93,
    DOTPITCH_CODABAR,
    DOTPITCH_ITF,
    DOTPITCH_ITF14,
    DOTPITCH_EAN13, /* the four retail types take an add-on after a plus sign: "9781234567897+51299" */
    DOTPITCH_EAN8,
    DOTPITCH_UPCA,
    DOTPITCH_UPCE,
    DOTPITCH_DATABAR, /* data, here and in the next: a GTIN, as digits or as "(01)..." */
    DOTPITCH_DATABAR_LIMITED,
    DOTPITCH_DATABAR_EXPANDED,
    DOTPITCH_MICROQR,
    DOTPITCH_RMQR,
    DOTPITCH_PDF417_COMPACT, /* the option "compact" makes this type of DOTPITCH_PDF417 */
    DOTPITCH_MICROPDF417,
    DOTPITCH_IMB,
    DOTPITCH_RM4SCC,
    DOTPITCH_KIX,
    DOTPITCH_MSI
};

enum dotpitch_feature {
    DOTPITCH_FEATURE_LINEAR = 1 << 0,        /* bars of any height, in one row unless they are stacked */
    DOTPITCH_FEATURE_COLOR = 1 << 1,         /* needs a colour printer */
    DOTPITCH_FEATURE_ECI = 1 << 2,           /* takes DOTPITCH_MARK_ECI */
    DOTPITCH_FEATURE_FNC1 = 1 << 3,          /* takes DOTPITCH_MARK_FNC1 */
    DOTPITCH_FEATURE_GS1 = 1 << 4,           /* takes the `gs1` option */
    DOTPITCH_FEATURE_READER_INIT = 1 << 5,   /* takes the `reader_init` option */
    DOTPITCH_FEATURE_NO_SPACE = 1 << 6,      /* its data never holds a space */
    DOTPITCH_FEATURE_FIXED_SIZE = 1 << 7,    /* the standard fixes its size on paper */
    DOTPITCH_FEATURE_RETAIL = 1 << 8,        /* always a GS1 symbol, so GS1's size range applies */
    DOTPITCH_FEATURE_KANJI = 1 << 9,         /* takes DOTPITCH_MARK_KANJI */
    DOTPITCH_FEATURE_HIBC = 1 << 10,         /* takes DOTPITCH_HIBC */
    DOTPITCH_FEATURE_DIGITAL_LINK = 1 << 11, /* takes DOTPITCH_DIGITAL_LINK */
    DOTPITCH_FEATURE_POSTAL = 1 << 12        /* its symbols have DOTPITCH_LAYOUT_FOUR_STATE */
};

/* What a reader takes the bytes for when there is no ECI. */
enum dotpitch_charset {
    DOTPITCH_CHARSET_ASCII,  /* also where readers disagree about the bytes above 127 */
    DOTPITCH_CHARSET_LATIN1, /* ISO 8859-1 */
    DOTPITCH_CHARSET_LATIN9  /* ISO 8859-15 */
};

struct dotpitch_type_info {
    enum dotpitch_type type;
    const char *name;    /* "datamatrix" */
    const char *title;   /* "Data Matrix" */
    const char *aliases; /* other names, separated by spaces */
    unsigned features;   /* of enum dotpitch_feature */
    enum dotpitch_charset charset;
    unsigned most_parts; /* of a Structured Append; 0 if the type has none */
    struct {
        unsigned least, small, normal, large; /* `least` is the smallest that scans safely */
    } module_um;                              /* advised module sizes, in micrometres */
    struct {
        unsigned least, most;
    } gs1_module_um; /* the range GS1 allows over all its applications; 0 if GS1 gives none */
};

struct dotpitch_option_info {
    const char *name;   /* "ecc" */
    const char *values; /* "l|m|q|h"; NULL for an option without a value */
    const char *help;   /* one line */
};

/* Returns NULL past the last type, so counting up from 0 lists them all. */
const struct dotpitch_type_info *dotpitch_type_info(enum dotpitch_type type);

/* Finds a type by name or alias, ignoring letter case, '-' and '_'. Returns NULL if there is none. */
const struct dotpitch_type_info *dotpitch_type_find(const char *name);

/* The options that dotpitch_set_option() takes for a type. Returns NULL past the last. */
const struct dotpitch_option_info *dotpitch_option_info(enum dotpitch_type type, size_t index);

/* ---- Options ---- */

/* The standard that the data follows, if any. */
enum dotpitch_gs1 {
    DOTPITCH_GS1_OFF,
    DOTPITCH_GS1_CHECKED,   /* the bytes are "(01)..." or "[01]..."; FNC1 and separators are put in */
    DOTPITCH_GS1_UNCHECKED, /* the same, but unknown Application Identifiers and list codes pass, and any length */
    DOTPITCH_DIGITAL_LINK,  /* the bytes are GS1 data too, and the symbol holds their URI; see `link` */
    DOTPITCH_HIBC           /* the bytes are HIBC data; the '+' and the check character are put in */
};

/* Structured Append: this symbol is part `index` (from 1) of `count`. */
struct dotpitch_part {
    unsigned index, count;
    char id[33]; /* names the whole message; its form depends on the type; "" for the default */
};

enum dotpitch_aztec_format { DOTPITCH_AZTEC_ANY, DOTPITCH_AZTEC_COMPACT, DOTPITCH_AZTEC_FULL };

struct dotpitch_aztec_options {
    unsigned ecc_percent; /* 5 to 95, plus 3 codewords; default 23 */
    unsigned layers;      /* 1 to 4 compact, 1 to 32 full; default: the fewest */
    enum dotpitch_aztec_format format;
};

enum dotpitch_datamatrix_shape { DOTPITCH_SHAPE_SQUARE, DOTPITCH_SHAPE_RECT, DOTPITCH_SHAPE_ANY };

enum dotpitch_datamatrix_mode {
    DOTPITCH_DATAMATRIX_SHORTEST,
    DOTPITCH_DATAMATRIX_ASCII,
    DOTPITCH_DATAMATRIX_C40,
    DOTPITCH_DATAMATRIX_TEXT,
    DOTPITCH_DATAMATRIX_X12,
    DOTPITCH_DATAMATRIX_EDIFACT,
    DOTPITCH_DATAMATRIX_BASE256
};

struct dotpitch_datamatrix_options {
    unsigned rows, columns; /* a fixed size; default: the smallest of `shape` */
    enum dotpitch_datamatrix_shape shape;
    enum dotpitch_datamatrix_mode mode;
    bool dmre;   /* let `shape` choose DMRE rectangles, which older readers lack */
    bool iso144; /* the other order of 144x144's check codewords */
    bool invert; /* light on dark */
};

#define DOTPITCH_JAB_MOST_SYMBOLS 61

struct dotpitch_jab_symbol {
    unsigned position;             /* 0 (the primary symbol) to 60 */
    unsigned version_x, version_y; /* side versions, 1 to 32; default: the code's, or else the smallest */
    unsigned level;                /* 1 to 10; default: the code's level */
};

struct dotpitch_jab_options {
    unsigned colors;               /* 4 or 8; default 8 */
    unsigned level;                /* error correction, 1 to 10; default 3 */
    unsigned version_x, version_y; /* a fixed size for a single symbol, 1 to 32 */
    bool fixed_mask;
    unsigned mask;       /* 0 to 7, with `fixed_mask` */
    size_t symbol_count; /* of an explicit cascade */
    struct dotpitch_jab_symbol symbols[DOTPITCH_JAB_MOST_SYMBOLS];
};

enum dotpitch_qr_level { DOTPITCH_QR_DEFAULT, DOTPITCH_QR_L, DOTPITCH_QR_M, DOTPITCH_QR_Q, DOTPITCH_QR_H };

/* Also for Micro QR, which has the versions 1 to 4 and the masks 0 to 3. Its default level is the highest that fits. */
struct dotpitch_qr_options {
    enum dotpitch_qr_level level; /* default M */
    unsigned version;             /* 1 to 40; default: the smallest */
    bool fixed_mask;
    unsigned mask; /* 0 to 7, with `fixed_mask` */
};

struct dotpitch_rmqr_options {
    enum dotpitch_qr_level level; /* M or H; default: H if it fits the size that M needs */
    unsigned rows, columns;       /* in modules; either or both may be fixed; default: the least area */
};

/* Also for Compact PDF417 and MicroPDF417. The latter has 1 to 4 columns, no level, and lower rows. */
struct dotpitch_pdf417_options {
    unsigned columns; /* of data, 1 to 30 */
    unsigned rows;    /* 3 to 90 */
    bool fixed_level;
    unsigned level;      /* 0 to 8, with `fixed_level`; default: the standard's advice for the length */
    unsigned row_height; /* in modules; default 3 */
};

struct dotpitch_maxicode_options {
    unsigned mode;     /* 2 to 6; default: 2 or 3 with a postcode, else 4 */
    char postcode[10]; /* modes 2 and 3 */
    unsigned country;  /* ISO 3166 number */
    unsigned service;  /* class of service, 0 to 999 */
};

enum dotpitch_bearer { DOTPITCH_BEARER_DEFAULT, DOTPITCH_BEARER_NONE, DOTPITCH_BEARER_BARS, DOTPITCH_BEARER_BOX };

struct dotpitch_linear_options {
    bool check;            /* add the optional check character (Code 39, Codabar, ITF) */
    bool full_ascii;       /* Code 39 */
    unsigned ratio_tenths; /* wide to narrow, 20 to 30 (Code 39, Codabar, ITF, ITF-14) */
    enum dotpitch_bearer bearer;
};

struct dotpitch_databar_options {
    bool stacked;         /* DataBar in two rows; DataBar Expanded in rows of `segments` */
    bool omnidirectional; /* with `stacked`: the high rows that a shop's scanner needs */
    bool truncated;       /* DataBar in one row of 13 modules' height, not 33 */
    unsigned rows;        /* the most rows: 1 or 2, and in DataBar Expanded up to 11 */
    unsigned segments;    /* DataBar Expanded: symbol characters in a row, even, 2 to 22; default 4 if it is stacked */
};

enum dotpitch_msi_check {
    DOTPITCH_MSI_NONE,
    DOTPITCH_MSI_MOD10,
    DOTPITCH_MSI_MOD1010,
    DOTPITCH_MSI_MOD11, /* with IBM's weights, 2 to 7 */
    DOTPITCH_MSI_MOD1110,
    DOTPITCH_MSI_NCR11, /* with NCR's weights, 2 to 9 */
    DOTPITCH_MSI_NCR1110
};

struct dotpitch_msi_options {
    enum dotpitch_msi_check check;
};

/* Read only with DOTPITCH_DIGITAL_LINK. */
struct dotpitch_link_options {
    char host[256]; /* "example.org" or "example.org/products"; "" for id.gs1.org */
    bool unchecked; /* as DOTPITCH_GS1_UNCHECKED */
};

/*
 * Only the group that belongs to `type` is read. Callers allocate this structure, so its size never changes: newer
 * groups share the memory of `jab`. Clear it before you use it for another type.
 */
struct dotpitch_options {
    enum dotpitch_type type;
    enum dotpitch_gs1 gs1;
    bool reader_init; /* the symbol programs the reader */
    struct dotpitch_part part;
    struct dotpitch_aztec_options aztec;
    struct dotpitch_datamatrix_options datamatrix;
    union {
        struct dotpitch_jab_options jab;
        struct dotpitch_rmqr_options rmqr;
        struct dotpitch_databar_options databar;
        struct dotpitch_msi_options msi;
        struct dotpitch_link_options link;
    };
    struct dotpitch_qr_options qr;
    struct dotpitch_pdf417_options pdf417;
    struct dotpitch_maxicode_options maxicode;
    struct dotpitch_linear_options linear;
};

/*
 * Sets an option of options->type from its text, as a directive does: ("ecc", "q"), ("gs1", NULL).
 * Letter case is ignored.
 */
enum dotpitch_status dotpitch_set_option(struct dotpitch_options *options, const char *name, const char *value,
                                         struct dotpitch_error *error);

/* ---- Messages ---- */

enum dotpitch_mark_kind {
    DOTPITCH_MARK_FNC1,
    DOTPITCH_MARK_ECI,
    /*
     * The first mark, at offset 0, in a message without ECI: the bytes are ASCII and Shift JIS characters of two bytes.
     * The QR family puts each of those in Kanji mode, which tells a reader their character set.
     */
    DOTPITCH_MARK_KANJI
};

/* Something in a message that is not a byte. It stands before bytes[offset]. */
struct dotpitch_mark {
    size_t offset;
    enum dotpitch_mark_kind kind;
    uint32_t eci; /* 0 to 999999 */
};

/* The most bytes, and the most marks, in a message. Every symbology's own capacity is lower. */
#define DOTPITCH_MOST_BYTES 262144

/* The bytes are encoded as they stand: converting text to a character set is the caller's job. */
struct dotpitch_message {
    const uint8_t *bytes;
    size_t length;
    const struct dotpitch_mark *marks; /* in order of offset */
    size_t mark_count;
};

/* ---- Symbols ---- */

/* The value of a module in a JAB Code cascade where there is no symbol. */
#define DOTPITCH_NO_MODULE 255

enum dotpitch_layout {
    DOTPITCH_LAYOUT_MATRIX,   /* rectangles, one module wide and `row_height` modules high */
    DOTPITCH_LAYOUT_LINEAR,   /* one row, drawn to any height */
    DOTPITCH_LAYOUT_HEXAGONS, /* MaxiCode: odd rows sit half a module to the right; the bull's eye is not in the grid */
    DOTPITCH_LAYOUT_STACKED,  /* rows of bars and the separators between them, each as high as `row_heights` says */
    DOTPITCH_LAYOUT_FOUR_STATE /* three rows: ascenders, trackers and descenders. Every other column is a gap */
};

/* The columns from `first` up to, but without, `end`. Below 0 and past the last lies the quiet zone. */
struct dotpitch_span {
    int first, end;
};

/* A piece of the human-readable line. */
struct dotpitch_caption {
    size_t offset, length;     /* in the symbol's `text` */
    struct dotpitch_span span; /* it is centred on these columns */
    bool above;                /* over the bars, which start lower there: an add-on */
    bool small;                /* in smaller type: the outer digits of UPC */
};

#define DOTPITCH_MOST_CAPTIONS 6
#define DOTPITCH_MOST_GUARDS 4
#define DOTPITCH_MOST_STACKED_ROWS 41

struct dotpitch_symbol {
    enum dotpitch_type type;
    enum dotpitch_layout layout;
    size_t rows, columns;
    uint8_t *modules; /* row by row, without quiet zone: 0 light, 1 dark, or an index into `palette` */
    unsigned row_height;
    struct {
        unsigned left, right, top, bottom;
    } quiet;               /* the standard's quiet zone, in modules */
    bool inverted;         /* `modules` is already inverted, and the quiet zone must be dark */
    unsigned colors;       /* entries in `palette`; 0 for black and white */
    uint8_t palette[8][3]; /* sRGB */
    char description[64];  /* the size chosen, for people: "compact, 2 layers" */

    char *text;           /* the human-readable line in UTF-8, for linear and GS1 symbols; else NULL */
    size_t caption_count; /* 0: `text` is centred under the whole symbol */
    struct dotpitch_caption captions[DOTPITCH_MOST_CAPTIONS];
    size_t guard_count;
    struct dotpitch_span guards[DOTPITCH_MOST_GUARDS]; /* bars that reach down between the digits */
    /*
     * Not 0 in a type with two element widths: a run of one module is narrow, a longer run is wide.
     * The grid has the ratio rounded to whole modules; a finer device can draw this one.
     */
    unsigned ratio_tenths;
    enum dotpitch_bearer bearer; /* BARS or BOX if there are bearer bars */
    /* In modules, as the standard gives them: for each row of a stacked or four-state symbol, and for any DataBar. */
    uint8_t row_heights[DOTPITCH_MOST_STACKED_ROWS];
};

/* On success *symbol is the caller's to free; on failure it is NULL. */
enum dotpitch_status dotpitch_encode(const struct dotpitch_message *message, const struct dotpitch_options *options,
                                     struct dotpitch_symbol **symbol, struct dotpitch_error *error);

/*
 * Spreads one message over `count` Structured Append symbols, from 2 to the type's `most_parts`.
 * Fills symbols[0] to symbols[count - 1], each the caller's to free; on failure all are NULL.
 */
enum dotpitch_status dotpitch_encode_split(const struct dotpitch_message *message,
                                           const struct dotpitch_options *options, size_t count,
                                           struct dotpitch_symbol **symbols, struct dotpitch_error *error);

/* Accepts NULL. */
void dotpitch_symbol_free(struct dotpitch_symbol *symbol);

/* The library's version, such as "1.0.0". */
const char *dotpitch_version(void);

#ifdef __cplusplus
}
#endif

#include "dotpitch_decode.h"

#endif
