/*
 * Telling a job in a printer's language from a text, which may well talk about one. A text that is taken for printer
 * code is lost without a trace, so a command counts only if its parameters have the form that its language demands.
 */
#include "job/formats.h"

#include "base/buffer.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#define BLANK " \t\r\n"
#define DIGITS "0123456789"

enum { LINES_SAMPLED = 16 };

static bool starts_with(const char *text, const char *start)
{
    return strncasecmp(text, start, strlen(start)) == 0;
}

static size_t line_length(const char *line)
{
    return strcspn(line, "\r\n");
}

static const char *next_line(const char *line)
{
    line += line_length(line);
    return line + strspn(line, BLANK);
}

/* Some Windows drivers mark their pages with <xpml> elements, which the printer skips. Blanks take their place. */
static void blank_xpml(struct excerpt *excerpt)
{
    static const char end_tag[] = "</xpml>";
    for (const char *start, *end; (start = excerpt_find(excerpt, "<xpml>")) && (end = strstr(start, end_tag));)
        memset(excerpt->bytes + (start - excerpt->bytes), '\n', (size_t)(end - start) + strlen(end_tag));
}

/* ---- ZPL ---- */

static bool is_zpl_prefix(char c)
{
    return c == '^' || c == '~';
}

/* Skips white space, and the \r, \n and \t that a program wrote out as two characters by mistake. */
static const char *skip_zpl_blanks(const char *at)
{
    for (at += strspn(at, BLANK); at[0] == '\\' && at[1] && strchr("rnt", at[1]);)
        at += 2 + strspn(at + 2, BLANK);
    return at;
}

/* ^XA takes no parameter, so in a job another command follows it, and in prose a word does. */
static bool starts_format(const char *at)
{
    return starts_with(at, "^XA") && is_zpl_prefix(*skip_zpl_blanks(at + 3));
}

/* ~JC, ~SD20, ~DGR:LOGO.GRF,...: two capitals, and parameters without a space. */
static bool is_zpl_control(const char *at)
{
    if (at[0] != '~' || !at[1] || !strchr("CDEHJKNPRSTW", at[1]) || !isupper((unsigned char)at[2]))
        return false;
    if (at[1] == 'D' && strchr("BGSTUY", at[2]))
        return memchr(at, ',', strcspn(at, BLANK));
    const size_t query = strncmp(at, "~HQ", 3) == 0 ? strspn(at + 3, "ABCDEFGHIJKLMNOPQRSTUVWXYZ") : 0;
    const size_t length = 3 + query + strspn(at + 3 + query, DIGITS ".,+-");
    return !at[length] || strchr("^~\r\n\\", at[length]) || (at[length] == ' ' && is_zpl_prefix(at[length + 1]));
}

static bool opens_as_zpl(const char *at)
{
    /* What label designers put first: a reset of the prefix characters, or the pass-through mark of a driver. */
    static const char *const openings[] = {"\x10", "\x02", "CT~~CD,~CC^~CT~", "${"};
    for (size_t i = 0; i < COUNT(openings); i++)
        if (starts_with(at, openings[i]))
            at = skip_zpl_blanks(at + strlen(openings[i]));
    if (is_zpl_control(at))
        return true;
    /* Comments and settings may come before the first format. */
    while (at && at[0] == '^' && isalpha((unsigned char)at[1]) && !starts_format(at))
        at = strchr(at + 1, '^');
    return at && starts_format(at);
}

/*
 * A printer skips whatever stands outside its commands, so people leave remarks there. Such a job has a ^XA at the
 * start of a line, a field and a ^XZ; and its lines of prose, if it has any, are short beside its code.
 */
static bool is_annotated_zpl(const char *at, const struct excerpt *tail)
{
    size_t code = 0, prose = 0;
    bool opened = false, has_field = false;
    for (; *at; at = next_line(at)) {
        const char *line = skip_zpl_blanks(at + (*at == '"' || *at == '\''));
        const size_t length = line_length(at);
        opened |= starts_with(line, "^XA");
        has_field |= opened && (memmem(at, length, "^FS", 3) || memmem(at, length, "^GF", 3));
        if (is_zpl_prefix(*line) || (opened && !memchr(at, ' ', length)))
            code += length;
        else if (memmem(at, length, "[[", 2))
            return false;
        else if (!strchr("/#;*<-%", *at) && !starts_with(at, "REM "))
            prose += length;
    }
    return has_field && 2 * prose <= code && excerpt_find(tail, "^XZ");
}

/* ---- Languages with a command on each line ---- */

/* How much a line says for a language. */
enum evidence {
    FOREIGN,
    WEAK,    /* a text could hold it too: "N", "Q4", "SIZE 42" */
    PRINTS,  /* as weak, but it is the command that prints the label */
    DRAWS,   /* a command with the parameters that only it has, which is of no use unless the label is printed */
    STRONG,  /* the same, but of use by itself */
    PAYLOAD, /* the same, and binary data follows */
    NEUTRAL  /* a comment or a status query */
};

typedef enum evidence line_weigher(const char *line);

struct parameters {
    size_t count;
    size_t numbers; /* how many of the first are numbers, with or without a unit */
    bool prose;     /* one of them is several words */
};

static struct parameters read_parameters(const char *at)
{
    struct parameters found = {0};
    const char *const end = at + line_length(at);
    for (at += strspn(at, " \t"); at < end; at += *at == ',', at += strspn(at, " \t")) {
        const size_t length = strcspn(at, ",\r\n"), digits = strspn(at, DIGITS ".+-");
        const char *rest = at + digits + strspn(at + digits, " \t");
        rest += starts_with(rest, "mm") ? 2 : starts_with(rest, "dot") ? 3 : 0;
        found.count++;
        if (memchr(at, '"', length))
            break; /* A string is the last parameter that matters, and may hold anything. */
        const bool number = digits > 0 && rest + strspn(rest, " \t") == at + length;
        const size_t word = strcspn(at, " \t,\r\n");
        found.numbers += number && found.numbers + 1 == found.count;
        found.prose |= !number && word + strspn(at + word, " \t") < length;
        at += length;
    }
    return found;
}

static bool is_listed(const char *word, size_t length, const char *list)
{
    for (const char *at = list; *at; at += strspn(at, " ")) {
        const size_t size = strcspn(at, " ");
        if (size == length && strncmp(at, word, length) == 0)
            return true;
        at += size;
    }
    return false;
}

static enum evidence weigh_epl2(const char *line)
{
    if (line[0] == ';' || strncmp(line, "^ee", 3) == 0 || strncmp(line, "^@", 2) == 0)
        return NEUTRAL;
    size_t length = 0;
    while (isalpha((unsigned char)line[length]))
        length++;
    const char *rest = line + length;
    const struct parameters given = read_parameters(rest);
    if ((is_listed(line, length, "GW") && given.numbers >= 4) || (is_listed(line, length, "GM ES") && *rest == '"'))
        return PAYLOAD;
    if (is_listed(line, length, "GK FK FS FR EK") && *rest == '"')
        return STRONG;
    if (!given.prose && ((is_listed(line, length, "A B") && given.numbers >= 3 && given.count >= 8) ||
                         (is_listed(line, length, "b GG") && given.numbers >= 2 && given.count >= 3) ||
                         (is_listed(line, length, "LO LE LW LS X") && given.numbers >= 4)))
        return DRAWS;
    if (!strchr("\r\n", rest[strspn(rest, DIGITS ",+-ABN ")]))
        return FOREIGN;
    if (is_listed(line, length, "P PA"))
        return PRINTS;
    return is_listed(line, length, "N Q q R S D I O OD OC ODC OP OS ZT ZB JF JB US UN rN rY f FE xa") ? WEAK : FOREIGN;
}

/* DOWNLOAD "LOGO.BMP",... or DOWNLOAD F,"MAIN.BAS": a file's name has a dot and no space. */
static bool names_file(const char *rest)
{
    rest += rest[0] && rest[1] == ',' ? 2 + strspn(rest + 2, " ") : 0;
    const size_t length = *rest == '"' ? strcspn(rest + 1, "\"" BLANK) : 0;
    return length > 0 && rest[length + 1] == '"' && memchr(rest, '.', length) && strchr(",\r\n", rest[length + 2]);
}

static enum evidence weigh_tspl(const char *line)
{
    char word[16];
    size_t length = 0;
    for (; length < sizeof word && isalnum((unsigned char)line[length]); length++)
        word[length] = (char)toupper((unsigned char)line[length]);
    const char *rest = line + length + strspn(line + length, " \t");
    const struct parameters given = read_parameters(rest);
    const bool numeric = given.numbers == given.count;
    if (is_listed(word, length, "REM") || strncmp(line, "\033!", 2) == 0 || strncmp(line, "~!", 2) == 0)
        return NEUTRAL;
    if ((is_listed(word, length, "BITMAP") && given.numbers >= 5) ||
        (is_listed(word, length, "DOWNLOAD") && names_file(rest)))
        return PAYLOAD;
    if ((is_listed(word, length, "CLS") && given.count == 0) ||
        (is_listed(word, length, "GAP BLINE") && numeric && given.count == 2))
        return STRONG;
    if ((given.numbers >= 2 && !given.prose && memchr(rest, '"', line_length(rest)) &&
         is_listed(word, length, "TEXT BLOCK BARCODE QRCODE DMATRIX PDF417 AZTEC MAXICODE RSS PUTBMP PUTPCX")) ||
        (numeric && given.count >= 4 && is_listed(word, length, "BAR BOX CIRCLE ELLIPSE DIAGONAL ERASE REVERSE")))
        return DRAWS;
    if (is_listed(word, length, "PRINT") && numeric && given.count > 0)
        return PRINTS;
    if (is_listed(word, length, "SET CODEPAGE KILL"))
        return WEAK;
    return numeric && is_listed(word, length,
                                "SIZE GAP SPEED DENSITY DIRECTION REFERENCE OFFSET SHIFT COUNTRY FEED BACKFEED BACKUP "
                                "FORMFEED HOME CUT SOUND LIMITFEED GAPDETECT AUTODETECT SELFTEST EOJ EOP")
               ? WEAK
               : FOREIGN;
}

static bool prints_label(line_weigher *weigh, const struct excerpt *tail)
{
    for (const char *at = tail->bytes; at < tail->bytes + tail->length; at = *at ? next_line(at) : at + 1)
        if (weigh(at) == PRINTS)
            return true;
    return false;
}

/*
 * A job starts with a command and has several, one of them of a kind that no text holds. A few lines may be commands
 * that we do not know.
 */
static bool is_written_in(line_weigher *weigh, const char *at, const struct excerpt *tail)
{
    size_t counts[NEUTRAL + 1] = {0}, commands = 0;
    for (; *at && counts[FOREIGN] + counts[DRAWS] < LINES_SAMPLED && !counts[PAYLOAD]; at = next_line(at)) {
        const enum evidence evidence = weigh(at);
        if (evidence == FOREIGN && commands == 0)
            return false;
        counts[evidence]++;
        commands += evidence != FOREIGN && evidence != NEUTRAL;
    }
    return counts[PAYLOAD] || (commands >= 2 && commands >= 3 * counts[FOREIGN] &&
                               (counts[STRONG] || (counts[DRAWS] && prints_label(weigh, tail))));
}

/* A CPCL label opens with "!" and five numbers: offset, two resolutions, height and quantity. */
static bool is_cpcl(const char *at, const struct excerpt *tail)
{
    while (*at == ';')
        at = next_line(at);
    if (strncmp(at, "! U1 ", 5) == 0 || strncmp(at, "! UTILITIES\r", 12) == 0)
        return true;
    if (*at++ != '!')
        return false;
    for (int i = 0; i < 5; i++) {
        at += strspn(at, " ");
        if (!isdigit((unsigned char)*at))
            return false;
        at += strspn(at, DIGITS ".");
    }
    return strchr("\r\n", at[strspn(at, " ")]) && (excerpt_find(tail, "PRINT") || excerpt_find(tail, "END"));
}

const char *source_printer_language(int fd, off_t size)
{
    struct excerpt head, tail;
    struct fault ignored; /* source_open() meets it again */
    if (!excerpt_head(fd, size, &head, &ignored) || !excerpt_tail(fd, size, &tail, &ignored))
        return NULL;
    /* Some programs flush the printer's input with NUL bytes first. */
    for (size_t i = 0; i < head.length && head.bytes[i] == '\0'; i++)
        head.bytes[i] = ' ';
    blank_xpml(&head);
    blank_xpml(&tail);
    const char *start = skip_zpl_blanks(excerpt_document(&head));
    if (starts_with(start, "%!") || starts_with(start, "%PDF"))
        return NULL;
    if (opens_as_zpl(start) || is_annotated_zpl(start, &tail))
        return "zpl";
    if (is_cpcl(start, &tail))
        return "cpcl";
    if (is_written_in(weigh_epl2, start, &tail))
        return "epl2";
    return is_written_in(weigh_tspl, start, &tail) ? "tspl" : NULL;
}
