/* The parts of `dotpitch verify`. */
#ifndef CLI_VERIFY_H
#define CLI_VERIFY_H

#include "verify/test_label.h"

/* One picture, or one page of a PDF, and what was found in it. */
struct verified {
    const char *file;
    size_t page; /* from 1 */
    const struct scan *scan;
    const struct scanned_symbols *symbols;
    double model_dpi;
    bool model_stated;
};

/* ---- verify_input.c ---- */

/* Gets each page in sRGB, with its resolution or 0. Returns false on failure. */
typedef bool scan_receiver(void *context, struct canvas *canvas, double dpi, size_t page, struct fault *fault);

/* `path` is NULL for standard input. `dpi` is 0 unless the user gave one. */
bool verify_read_file(const char *path, double dpi, scan_receiver *receive, void *context, struct fault *fault);

/* ---- verify_report.c ---- */

extern const char verify_notice[];

void verify_write_symbol(struct buffer *out, const struct verified *verified, const struct scanned_symbol *symbol);
void verify_write_symbol_json(struct buffer *out, const struct verified *verified, const struct scanned_symbol *symbol);

/* Adds text that is safe to show in a line on a terminal. */
void verify_write_safely(struct buffer *out, const char *text, size_t length);

/* ---- verify_advice.c ---- */

void verify_write_test_label(struct buffer *out, const struct verified *verified, const struct test_label *label);
void verify_write_test_label_json(struct buffer *out, const struct verified *verified, const struct test_label *label);

#endif
