/* What print dialogs and other print servers put into a job without anybody having chosen it. */
#ifndef CUPS_DIALOGS_H
#define CUPS_DIALOGS_H

#include <stdbool.h>

/* Whether the value is an empty field, such as `MediaType=`, or a custom choice with nothing filled in. */
bool dialog_value_is_blank(const char *value);

/* Whether the word is one of IPP's names for a kind of paper or a tray, which say nothing to a label printer. */
bool dialog_word_is_paper(const char *word);

/* Whether a size in points is one of the standard sheets from A5 upwards, either way round. */
bool dialog_size_is_office(double width, double height);

#endif
