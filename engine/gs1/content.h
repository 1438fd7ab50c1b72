/* What a part of a GS1 field may hold: its characters, and the rule that they obey. */
#ifndef DP_GS1_CONTENT_H
#define DP_GS1_CONTENT_H

#include "engine.h"

enum dp_gs1_content {
    DP_GS1_DIGITS,
    DP_GS1_TEXT,            /* GS1's set of 82 characters */
    DP_GS1_ESCAPED,         /* text with %HH for other bytes */
    DP_GS1_BASE64,          /* with - and _ */
    DP_GS1_KEY,             /* digits, the last a check digit */
    DP_GS1_TEXT_KEY,        /* text that starts with a GS1 Company Prefix */
    DP_GS1_COMPONENT_KEY,   /* the same in GS1's set of 39 characters */
    DP_GS1_MODEL_KEY,       /* a text key that ends in two check characters */
    DP_GS1_DEVICE_KEY,      /* a model key that is not all digits */
    DP_GS1_DATE,            /* YYMMDD or YYYYMMDD */
    DP_GS1_DATE_OR_MONTH,   /* its day may be 00 */
    DP_GS1_TIME,            /* HH or HHMM */
    DP_GS1_SIXTIETH,        /* minutes or seconds */
    DP_GS1_COUNTRY,         /* ISO 3166 number */
    DP_GS1_COUNTRY_OR_999,  /* 999 stands for several or none */
    DP_GS1_COUNTRY_LETTERS, /* ISO 3166 alpha-2 */
    DP_GS1_CURRENCY,        /* ISO 4217 number */
    DP_GS1_PACKAGE,         /* UN/ECE Recommendation 21, with GS1's additions */
    DP_GS1_MEDIUM,          /* what carries a patient's or carer's number: a wristband, a card */
    DP_GS1_LATITUDE,
    DP_GS1_LONGITUDE,
    DP_GS1_NOT_ZERO,
    DP_GS1_UNPADDED,       /* a number without leading zeros */
    DP_GS1_PIECE,          /* 0203: the second of three */
    DP_GS1_ONE_OF_SEVERAL, /* 2/3 */
    DP_GS1_IBAN,
    DP_GS1_COUPON,
    DP_GS1_OFFER,
    DP_GS1_ZERO, /* from here on: one character of a few */
    DP_GS1_FLAG,
    DP_GS1_MINUS,
    DP_GS1_SEX,
    DP_GS1_WINDING,
    DP_GS1_IMPORTER
};

/* Some characters of a field. No zero byte follows them. */
struct dp_gs1_text {
    const char *characters;
    size_t length;
};

static inline unsigned dp_gs1_number_at(struct dp_gs1_text text, size_t at, size_t digits)
{
    unsigned number = 0;
    for (size_t i = at; i < at + digits; i++)
        number = number * 10 + (unsigned)(text.characters[i] - '0');
    return number;
}

/* A rule for text of the right characters and length. Its message leaves it to the caller to name the field. */
typedef enum dotpitch_status dp_gs1_rule(struct dp_gs1_text text, struct dotpitch_error *error);

enum dotpitch_status dp_gs1_check_characters(enum dp_gs1_content content, struct dp_gs1_text text,
                                             struct dotpitch_error *error);

/* Lists of codes grow, so with `allow_unknown` a country, currency, package or medium that we lack passes. */
enum dotpitch_status dp_gs1_check_rule(enum dp_gs1_content content, struct dp_gs1_text text, bool allow_unknown,
                                       struct dotpitch_error *error);

/* In code_lists.c. */
dp_gs1_rule dp_gs1_check_country, dp_gs1_check_country_or_999, dp_gs1_check_country_letters, dp_gs1_check_currency,
    dp_gs1_check_package, dp_gs1_check_medium;

/* In coupon.c. */
dp_gs1_rule dp_gs1_check_coupon, dp_gs1_check_offer;

/* In dates.c. */
dp_gs1_rule dp_gs1_check_date, dp_gs1_check_date_or_month, dp_gs1_check_time, dp_gs1_check_sixtieth;

#endif
