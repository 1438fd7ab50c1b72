/* Telling a job in a printer's language from a text, which may well talk about one. */
#include "job/formats.h"

#include "base/buffer.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#define BLANK " \t\r\n"

enum { LINES_SAMPLED = 16 };

static bool is_zpl_prefix(char c)
{
    return c == '^' || c == '~';
}

/* ^XA takes no parameter, so in a job another command follows it, and in prose a word does. */
static bool starts_format(const char *at)
{
    return strncasecmp(at, "^XA", 3) == 0 && is_zpl_prefix(at[3 + strspn(at + 3, BLANK)]);
}

/* ~JC, ~SD20, ~DGR:LOGO.GRF,...: two capitals, and parameters without a space. */
static bool is_zpl_control(const char *at)
{
    if (at[0] != '~' || !at[1] || !strchr("CDEHJKNPRSTW", at[1]) || !isupper((unsigned char)at[2]))
        return false;
    if (at[1] == 'D' && strchr("BGSTUY", at[2]))
        return memchr(at, ',', strcspn(at, BLANK));
    const size_t query = strncmp(at, "~HQ", 3) == 0 ? strspn(at + 3, "ABCDEFGHIJKLMNOPQRSTUVWXYZ") : 0;
    const size_t length = 3 + query + strspn(at + 3 + query, "0123456789.,+-");
    return !at[length] || strchr("^~\r\n", at[length]) || (at[length] == ' ' && is_zpl_prefix(at[length + 1]));
}

static bool is_zpl(const char *at)
{
    /* What label designers put first: a reset of the prefix characters, or the pass-through mark of a driver. */
    static const char *const openings[] = {"\x10", "\x02", "CT~~CD,~CC^~CT~", "${"};
    for (size_t i = 0; i < COUNT(openings); i++)
        if (strncmp(at, openings[i], strlen(openings[i])) == 0)
            at += strlen(openings[i]) + strspn(at + strlen(openings[i]), BLANK);
    if (is_zpl_control(at))
        return true;
    /* Comments and settings may come before the first format. */
    while (at && at[0] == '^' && isalpha((unsigned char)at[1]) && !starts_format(at))
        at = strchr(at + 1, '^');
    return at && starts_format(at);
}

/* How much a line says for a language. */
enum evidence {
    FOREIGN,
    WEAK,    /* a text could hold it too: "N", "Q4", "SIZE 42" */
    STRONG,  /* a command with the parameters that only it has */
    PAYLOAD, /* the same, and binary data follows */
    NEUTRAL  /* a comment or a status query */
};

static size_t count_commas(const char *text)
{
    size_t count = 0;
    for (; *text && *text != '\r' && *text != '\n'; text++)
        count += *text == ',';
    return count;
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
    const bool numbers = isdigit((unsigned char)rest[*rest == ' ']);
    if ((is_listed(line, length, "GW") && numbers && count_commas(rest) >= 3) ||
        (is_listed(line, length, "GM ES") && *rest == '"'))
        return PAYLOAD;
    if ((is_listed(line, length, "A B b") && numbers && count_commas(rest) >= 3 && strpbrk(rest, "\"VC")) ||
        (is_listed(line, length, "LO LE LW LS X GG") && numbers && count_commas(rest) >= 2) ||
        (is_listed(line, length, "GK FK FS FR EK") && *rest == '"'))
        return STRONG;
    const char after = rest[strspn(rest, "0123456789,+-ABN ")];
    const bool plain = !after || after == '\r' || after == '\n';
    return plain && is_listed(line, length, "N P PA Q q R S D I O OD OC ODC OP OS ZT ZB JF JB US UN rN rY f FE xa")
               ? WEAK
               : FOREIGN;
}

static enum evidence weigh_tspl(const char *line)
{
    char word[16];
    size_t length = 0;
    for (; length < sizeof word && isalnum((unsigned char)line[length]); length++)
        word[length] = (char)toupper((unsigned char)line[length]);
    const char *rest = line + length + strspn(line + length, " \t");
    const bool numbers = isdigit((unsigned char)*rest);
    if (is_listed(word, length, "REM") || strncmp(line, "\033!", 2) == 0 || strncmp(line, "~!", 2) == 0)
        return NEUTRAL;
    if ((is_listed(word, length, "BITMAP") && numbers && count_commas(rest) >= 5) ||
        (is_listed(word, length, "DOWNLOAD") && memchr(rest, '"', strcspn(rest, "\r\n"))))
        return PAYLOAD;
    if ((is_listed(word, length, "CLS") && strchr("\r\n", *rest)) ||
        (is_listed(word, length, "GAP BLINE") && numbers && count_commas(rest) == 1) ||
        (numbers && count_commas(rest) >= 2 &&
         is_listed(word, length,
                   "TEXT BLOCK BARCODE QRCODE DMATRIX PDF417 AZTEC MAXICODE RSS BAR BOX CIRCLE ELLIPSE DIAGONAL "
                   "ERASE REVERSE PUTBMP PUTPCX")))
        return STRONG;
    return is_listed(word, length,
                     "SIZE GAP SPEED DENSITY DIRECTION REFERENCE OFFSET SHIFT CODEPAGE COUNTRY SET PRINT FEED "
                     "BACKFEED BACKUP FORMFEED HOME CUT SOUND LIMITFEED GAPDETECT AUTODETECT SELFTEST KILL EOJ EOP")
               ? WEAK
               : FOREIGN;
}

/*
 * A job starts with a command and has several, one of them of a kind that no text holds. A few lines may be commands
 * that we do not know.
 */
static bool is_written_in(enum evidence (*weigh)(const char *line), const char *at)
{
    size_t counts[NEUTRAL + 1] = {0};
    while (*at && counts[FOREIGN] + counts[STRONG] < LINES_SAMPLED && !counts[PAYLOAD]) {
        counts[weigh(at)]++;
        if (counts[FOREIGN] && !counts[WEAK] && !counts[STRONG])
            return false;
        at += strcspn(at, "\r\n");
        at += strspn(at, BLANK);
    }
    const size_t commands = counts[WEAK] + counts[STRONG] + counts[PAYLOAD];
    return counts[PAYLOAD] || (counts[STRONG] && commands >= 2 && commands >= 3 * counts[FOREIGN]);
}

const char *source_printer_language(int fd, off_t size)
{
    struct excerpt head;
    struct fault ignored; /* source_open() meets it again */
    if (!excerpt_head(fd, size, &head, &ignored))
        return NULL;
    /* Some programs flush the printer's input with NUL bytes first. */
    for (size_t i = 0; i < head.length && head.bytes[i] == '\0'; i++)
        head.bytes[i] = ' ';
    const char *start = excerpt_document(&head);
    if (is_zpl(start))
        return "zpl";
    if (is_written_in(weigh_epl2, start))
        return "epl2";
    return is_written_in(weigh_tspl, start) ? "tspl" : NULL;
}
