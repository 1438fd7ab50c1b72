/* CropBox and SheetGrid: dividing a page where the user says. */
#ifndef SHEET_BY_HAND_H
#define SHEET_BY_HAND_H

#include "base/settings.h"
#include "sheet/division.h"

/* What a cut that the user asked for goes through. */
enum cut_damage { CUTS_NOTHING, CUTS_PRINT, CUTS_BARCODE };

bool divide_by_hand(struct division *division, const struct sheet_settings *settings, enum cut_damage *damage,
                    struct fault *fault);

#endif
