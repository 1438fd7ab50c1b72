#include "symbology.h"

#include <string.h>

enum {
    LINEAR = DOTPITCH_FEATURE_LINEAR,
    COLOR = DOTPITCH_FEATURE_COLOR,
    ECI = DOTPITCH_FEATURE_ECI,
    FNC1 = DOTPITCH_FEATURE_FNC1,
    GS1 = DOTPITCH_FEATURE_GS1,
    INIT = DOTPITCH_FEATURE_READER_INIT,
    NO_SPACE = DOTPITCH_FEATURE_NO_SPACE,
    FIXED = DOTPITCH_FEATURE_FIXED_SIZE,
    RETAIL = DOTPITCH_FEATURE_RETAIL | LINEAR | NO_SPACE,
    KANJI = DOTPITCH_FEATURE_KANJI,
    HIBC = DOTPITCH_FEATURE_HIBC,
    LINK = DOTPITCH_FEATURE_DIGITAL_LINK,
    POSTAL = DOTPITCH_FEATURE_POSTAL | FIXED
};

#define ASCII DOTPITCH_CHARSET_ASCII
#define LATIN1 DOTPITCH_CHARSET_LATIN1

/*
 * Module sizes are least, small, normal and large. The GS1 ranges span the symbol specification tables of
 * the GS1 General Specifications, section 5.12.
 */
/* clang-format off */
#define MATRIX_MODULES {250, 375, 500, 750}
#define LINEAR_MODULES {190, 250, 375, 500}
#define RETAIL_MODULES {250, 264, 330, 500}
#define DATABAR_MODULES {190, 250, 330, 500}
#define POSTAL_BARS {500, 500, 500, 500}

static const struct dp_symbology symbologies[] = {
    {{DOTPITCH_AZTEC, "aztec", "Aztec Code", "azteccode", ECI | FNC1 | GS1 | INIT | HIBC, LATIN1, 26,
      MATRIX_MODULES, {0, 0}}, dp_aztec_encode, dp_aztec_options},
    {{DOTPITCH_AZTEC_RUNE, "aztec-rune", "Aztec Rune", "rune", NO_SPACE, ASCII, 0,
      MATRIX_MODULES, {0, 0}}, dp_aztec_rune_encode, NULL},
    {{DOTPITCH_DATAMATRIX, "datamatrix", "Data Matrix", "dmtx ecc200", ECI | FNC1 | GS1 | INIT | HIBC | LINK,
      LATIN1, 16, MATRIX_MODULES, {254, 1520}}, dp_datamatrix_encode, dp_datamatrix_options},
    {{DOTPITCH_JAB, "jab", "JAB Code", "jabcode", COLOR, DOTPITCH_CHARSET_LATIN9, 0,
      {400, 500, 750, 1000}, {0, 0}}, dp_jab_encode, dp_jab_options},
    {{DOTPITCH_QR, "qr", "QR Code", "qrcode", ECI | FNC1 | GS1 | KANJI | HIBC | LINK, ASCII, 16,
      MATRIX_MODULES, {254, 1520}}, dp_qr_encode, dp_qr_options},
    {{DOTPITCH_PDF417, "pdf417", "PDF417", "", ECI | INIT, LATIN1, 0,
      LINEAR_MODULES, {0, 0}}, dp_pdf417_encode, dp_pdf417_options},
    {{DOTPITCH_MAXICODE, "maxicode", "MaxiCode", "", ECI | FIXED, LATIN1, 8,
      {880, 880, 880, 880}, {0, 0}}, dp_maxicode_encode, dp_maxicode_options},
    {{DOTPITCH_CODE128, "code128", "Code 128", "", LINEAR | FNC1 | GS1 | INIT | HIBC, LATIN1, 0,
      LINEAR_MODULES, {170, 1016}}, dp_code128_encode, NULL},
    {{DOTPITCH_GS1_128, "gs1-128", "GS1-128", "ean128 ucc128 uccean128", RETAIL | FNC1 | GS1, ASCII, 0,
      {250, 375, 500, 625}, {170, 1016}}, dp_code128_encode, NULL},
    {{DOTPITCH_CODE39, "code39", "Code 39", "code3of9 3of9", LINEAR | HIBC, ASCII, 0,
      LINEAR_MODULES, {0, 0}}, dp_code39_encode, dp_code39_options},
    {{DOTPITCH_CODE93, "code93", "Code 93", "", LINEAR, ASCII, 0,
      LINEAR_MODULES, {0, 0}}, dp_code93_encode, NULL},
    {{DOTPITCH_CODABAR, "codabar", "Codabar", "nw7", LINEAR | NO_SPACE, ASCII, 0,
      LINEAR_MODULES, {0, 0}}, dp_codabar_encode, dp_codabar_options},
    {{DOTPITCH_ITF, "itf", "ITF", "interleaved2of5 i2of5 i25 itf25", LINEAR | NO_SPACE, ASCII, 0,
      LINEAR_MODULES, {0, 0}}, dp_itf_encode, dp_itf_options},
    {{DOTPITCH_ITF14, "itf14", "ITF-14", "", RETAIL, ASCII, 0,
      {250, 495, 500, 750}, {170, 1016}}, dp_itf14_encode, dp_itf14_options},
    {{DOTPITCH_EAN13, "ean13", "EAN-13", "jan13", RETAIL, ASCII, 0,
      RETAIL_MODULES, {264, 660}}, dp_retail_encode, NULL},
    {{DOTPITCH_EAN8, "ean8", "EAN-8", "jan8", RETAIL, ASCII, 0,
      RETAIL_MODULES, {264, 660}}, dp_retail_encode, NULL},
    {{DOTPITCH_UPCA, "upca", "UPC-A", "", RETAIL, ASCII, 0,
      RETAIL_MODULES, {264, 660}}, dp_retail_encode, NULL},
    {{DOTPITCH_UPCE, "upce", "UPC-E", "", RETAIL, ASCII, 0,
      RETAIL_MODULES, {264, 660}}, dp_retail_encode, NULL},
    {{DOTPITCH_DATABAR, "databar", "GS1 DataBar", "databar14 rss14", RETAIL | GS1, ASCII, 0,
      DATABAR_MODULES, {170, 660}}, dp_databar_encode, dp_databar_options},
    {{DOTPITCH_DATABAR_LIMITED, "databar-limited", "GS1 DataBar Limited", "rsslimited", RETAIL | GS1, ASCII, 0,
      DATABAR_MODULES, {170, 660}}, dp_databar_limited_encode, NULL},
    {{DOTPITCH_DATABAR_EXPANDED, "databar-expanded", "GS1 DataBar Expanded", "rssexpanded", RETAIL | GS1, ASCII, 0,
      DATABAR_MODULES, {170, 660}}, dp_databar_expanded_encode, dp_databar_expanded_options},
    {{DOTPITCH_MICROQR, "microqr", "Micro QR Code", "microqrcode", KANJI, LATIN1, 0,
      MATRIX_MODULES, {0, 0}}, dp_microqr_encode, dp_microqr_options},
    {{DOTPITCH_RMQR, "rmqr", "rMQR Code", "rmqrcode rectangularmicroqr rectangularmicroqrcode",
      ECI | FNC1 | GS1 | KANJI, ASCII, 0, MATRIX_MODULES, {0, 0}}, dp_rmqr_encode, dp_rmqr_options},
    {{DOTPITCH_PDF417_COMPACT, "pdf417-compact", "Compact PDF417", "compactpdf417 pdf417truncated truncatedpdf417",
      ECI | INIT, LATIN1, 0, LINEAR_MODULES, {0, 0}}, dp_pdf417_encode, dp_pdf417_options},
    {{DOTPITCH_MICROPDF417, "micropdf417", "MicroPDF417", "micropdf", ECI | INIT, LATIN1, 0,
      LINEAR_MODULES, {0, 0}}, dp_micropdf417_encode, dp_micropdf417_options},
    {{DOTPITCH_IMB, "imb", "Intelligent Mail", "uspsimb intelligentmail", POSTAL | NO_SPACE, ASCII, 0,
      POSTAL_BARS, {0, 0}}, dp_imb_encode, NULL},
    {{DOTPITCH_RM4SCC, "rm4scc", "RM4SCC", "", POSTAL | NO_SPACE, ASCII, 0,
      POSTAL_BARS, {0, 0}}, dp_rm4scc_encode, NULL},
    {{DOTPITCH_KIX, "kix", "KIX", "kixcode", POSTAL, ASCII, 0,
      POSTAL_BARS, {0, 0}}, dp_rm4scc_encode, NULL},
    {{DOTPITCH_MSI, "msi", "MSI", "msiplessey", LINEAR | NO_SPACE, ASCII, 0,
      LINEAR_MODULES, {0, 0}}, dp_msi_encode, dp_msi_options},
};
/* clang-format on */

const struct dp_symbology *dp_symbology(enum dotpitch_type type)
{
    return (size_t)type < DP_COUNT(symbologies) ? &symbologies[type] : NULL;
}

const struct dotpitch_type_info *dotpitch_type_info(enum dotpitch_type type)
{
    const struct dp_symbology *symbology = dp_symbology(type);
    return symbology ? &symbology->info : NULL;
}

/* Whether `name` is the word that starts `known` and ends at a space or at the end. */
static bool same_name(const char *name, const char *known)
{
    for (;; name++, known++) {
        name += strspn(name, "-_");
        known += strspn(known, "-");
        if (*known == '\0' || *known == ' ')
            return *name == '\0';
        if (dp_lower(*name) != *known)
            return false;
    }
}

const struct dotpitch_type_info *dotpitch_type_find(const char *name)
{
    for (size_t i = 0; i < DP_COUNT(symbologies); i++) {
        const struct dotpitch_type_info *info = &symbologies[i].info;
        if (same_name(name, info->name))
            return info;
        for (const char *alias = info->aliases; *alias; alias += strspn(alias, " ")) {
            if (same_name(name, alias))
                return info;
            alias += strcspn(alias, " ");
        }
    }
    return NULL;
}
