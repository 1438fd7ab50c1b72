#include "cups/dialogs.h"

#include "base/buffer.h"
#include "base/geometry.h"

#include <math.h>
#include <string.h>
#include <strings.h>

bool dialog_value_is_blank(const char *value)
{
    return !*value || strcasecmp(value, "Custom") == 0 || strcasecmp(value, "Custom.") == 0;
}

/* They have variants, which IPP writes as labels-glossy or tray-1, and a PPD as LabelsGlossy or Tray1. */
bool dialog_word_is_paper(const char *word)
{
    static const char *const families[] = {"auto",       "by-pass",      "bypass", "cardstock", "continuous",
                                           "default",    "envelope",     "labels", "main",      "manual",
                                           "other",      "photographic", "plain",  "roll",      "self-adhesive",
                                           "stationery", "tray",         "unknown"};
    for (size_t i = 0; i < COUNT(families); i++) {
        const size_t length = strlen(families[i]);
        if (strncasecmp(word, families[i], length) == 0 && (word[length] < 'a' || word[length] > 'z'))
            return true;
    }
    return false;
}

bool dialog_size_is_office(double width, double height)
{
    /* In millimetres: A3, A4, A5; ISO's and JIS' B4 and B5; Letter, Legal, Tabloid, Executive, Statement, Folio,
     * Oficio, 16K. */
    static const double sheets[][2] = {{297, 420}, {210, 297}, {148, 210}, {250, 353}, {176, 250}, {257, 364},
                                       {182, 257}, {216, 279}, {216, 356}, {279, 432}, {184, 267}, {140, 216},
                                       {216, 330}, {210, 330}, {216, 340}, {196, 272}};
    const double slack = 2.5, shorter = fmin(width, height) / POINTS_PER_MM,
                 longer = fmax(width, height) / POINTS_PER_MM;
    for (size_t i = 0; i < COUNT(sheets); i++)
        if (fabs(shorter - sheets[i][0]) < slack && fabs(longer - sheets[i][1]) < slack)
            return true;
    return false;
}
