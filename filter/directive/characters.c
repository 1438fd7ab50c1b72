/* The characters that word processors put in, or that nobody can see. */
#include "directive/grammar.h"

#include "base/utf8.h"

#include <stdio.h>

static bool within(uint32_t c, uint32_t first, uint32_t last)
{
    return c >= first && c <= last;
}

bool character_is_space(uint32_t c)
{
    if (c < 0x80)
        return c == ' ' || within(c, '\t', '\r');
    return c == 0x85 || c == 0xA0 || c == 0x1680 || within(c, 0x2000, 0x200A) || c == 0x2028 || c == 0x2029 ||
           c == 0x202F || c == 0x205F || c == 0x3000;
}

bool character_is_invisible(uint32_t c)
{
    return c == 0xAD || c == 0x34F || c == 0x61C || c == 0x180E || within(c, 0x200B, 0x200F) ||
           within(c, 0x202A, 0x202E) || within(c, 0x2060, 0x206F) || c == 0xFEFF || within(c, 0xE0000, 0xE007F);
}

static bool is_dash(uint32_t c)
{
    return within(c, 0x2010, 0x2015) || c == 0x2212;
}

uint32_t character_in_header(uint32_t c)
{
    if (character_is_space(c))
        return ' ';
    if (character_is_invisible(c))
        return 0;
    return is_dash(c) ? '-' : c;
}

struct character_name character_name(uint32_t c)
{
    struct character_name name;
    char bytes[UTF8_LONGEST];
    if (c < ' ' || within(c, 0x7F, 0x9F) || character_is_space(c) || character_is_invisible(c))
        (void)snprintf(name.text, sizeof name.text, "U+%04X", c);
    else if (c < 0x80)
        (void)snprintf(name.text, sizeof name.text, "'%c'", (char)c);
    else
        (void)snprintf(name.text, sizeof name.text, "'%.*s' (U+%04X)", (int)utf8_put(c, bytes), bytes, c);
    return name;
}

static const char *autocorrected_kind(uint32_t c)
{
    if (within(c, 0x2018, 0x201F))
        return "a curly quote";
    if (is_dash(c))
        return "a typographic dash";
    if (within(c, 0xFB00, 0xFB06))
        return "a ligature";
    return c == 0x2026 ? "an ellipsis" : NULL;
}

static const char *unseen_kind(uint32_t c)
{
    if (c == 0xAD)
        return "an invisible soft hyphen";
    if (c == 0xA0 || c == 0x202F)
        return "a no-break space";
    if (character_is_space(c) && c != 0x3000) /* the ordinary space of Chinese and Japanese */
        return "an unusual space";
    return character_is_invisible(c) ? "an invisible character" : NULL;
}

bool character_doubt(uint32_t c, struct fault *warning)
{
    if (c < 0x80)
        return false;
    const char *autocorrected = autocorrected_kind(c), *unseen = unseen_kind(c);
    if (autocorrected)
        fault_describe(warning, "the data holds %s, %s; if autocorrect put it there, turn that off and retype it",
                       autocorrected, character_name(c).text);
    else if (unseen)
        fault_describe(warning, "the data holds %s, %s; if it is not meant, retype the data", unseen,
                       character_name(c).text);
    return autocorrected || unseen;
}
