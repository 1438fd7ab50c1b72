/* Single characters and digits, for the linear types and GS1: look-up, names in messages, the check digit. */
#ifndef DP_ALPHABET_H
#define DP_ALPHABET_H

#include "engine.h"

#define DP_DIGITS "0123456789"
#define DP_CAPITALS "ABCDEFGHIJKLMNOPQRSTUVWXYZ"

/* The place of a token in a set of characters, from 0; -1 if it is not there. */
int dp_place_in(const char *set, dp_token token);

struct dp_character_name {
    char text[16];
};

/* A byte as a message shows it: "'x'", "a space" or "byte 0x1D". */
struct dp_character_name dp_name_character(dp_token byte);

/* The modulo 10 check digit that follows `count` digits (GS1 General Specifications, 7.9.1). */
char dp_check_digit(const char *digits, size_t count);

enum dotpitch_status dp_compare_check_digit(char right, char given, struct dotpitch_error *error);

#endif
