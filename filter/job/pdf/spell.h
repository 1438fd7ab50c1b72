/* The text of a trail, and the reasons not to trust it. */
#ifndef JOB_PDF_SPELL_H
#define JOB_PDF_SPELL_H

#include "job/pdf/lines.h"

/* Replaces `text` with the trail in UTF-8, with a space for a gap and '\n' for a new line; sets the links' offsets. */
void trail_spell(fz_context *context, struct trail *trail, struct buffer *text);

/* Why the data may not be what was typed, with the cure; or NULL. */
const char *trail_doubt(fz_context *context, const struct trail *trail, const struct content *content);

/* Whether the glyph's character is unknown, or only MuPDF's guess. */
bool glyph_is_unreadable(fz_context *context, const struct glyphs *glyphs, const struct page_glyph *glyph,
                         const struct content *content);

#endif
