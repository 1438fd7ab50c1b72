/* Which way up a picture's text is, as far as its ink shows. */
#ifndef SHEET_UPRIGHT_H
#define SHEET_UPRIGHT_H

#include "sheet/ink.h"

/* Returns whether there is evidence, and if so the turn that makes `region` upright. */
bool upright_by_ink(struct ink *ink, struct rect region, enum turn *turn);

#endif
