/* The text of a run, and the reasons not to trust it. */
#ifndef JOB_PDF_SPELL_H
#define JOB_PDF_SPELL_H

#include "job/pdf/lines.h"

/* Replaces `text` with the run in UTF-8, with a space for a gap and '\n' for a new line; sets the items' offsets. */
void run_spell(fz_context *context, struct glyph_run *run, struct buffer *text);

/* Why the data may not be what was typed, with the cure; or NULL. In words, a space more or less does no harm. */
const char *run_doubt(fz_context *context, const struct glyph_run *run, const struct content *content, bool is_words);

/* Whether the glyph's character is unknown, or only MuPDF's guess. */
bool glyph_is_unreadable(fz_context *context, const struct glyphs *glyphs, const struct page_glyph *glyph,
                         const struct content *content);

#endif
