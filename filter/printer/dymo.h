/* What the two generations of DYMO LabelWriter share. */
#ifndef PRINTER_DYMO_H
#define PRINTER_DYMO_H

#include "printer/language.h"

enum { DYMO_CONTINUOUS = 0xFFFF /* as a label's length */ };

static inline void dymo_put_shade(struct buffer *out, enum shade shade)
{
    static const uint8_t codes[] = {
        [SHADE_LIGHT] = 'c', [SHADE_MEDIUM] = 'd', [SHADE_NORMAL] = 'e', [SHADE_DARK] = 'g'};
    if (shade)
        PUT(out, ESC, codes[shade]);
}

#endif
