/* The table of symbologies, and the encoders and option lists that it names. */
#ifndef DP_SYMBOLOGY_H
#define DP_SYMBOLOGY_H

#include "engine.h"

struct dp_symbology {
    struct dotpitch_type_info info;
    dp_encoder *encode;
    const struct dp_option *options; /* NULL if it has none of its own */
};

/* NULL for a value that is no type. */
const struct dp_symbology *dp_symbology(enum dotpitch_type type);

dp_encoder dp_aztec_encode, dp_aztec_rune_encode, dp_datamatrix_encode, dp_jab_encode, dp_qr_encode, dp_pdf417_encode,
    dp_maxicode_encode, dp_code128_encode, dp_code39_encode, dp_code93_encode, dp_codabar_encode, dp_itf_encode,
    dp_itf14_encode, dp_retail_encode, dp_databar_encode, dp_databar_limited_encode, dp_databar_expanded_encode,
    dp_microqr_encode, dp_rmqr_encode, dp_micropdf417_encode, dp_imb_encode, dp_rm4scc_encode, dp_msi_encode;

extern const struct dp_option dp_aztec_options[], dp_datamatrix_options[], dp_jab_options[], dp_qr_options[],
    dp_pdf417_options[], dp_maxicode_options[], dp_code39_options[], dp_codabar_options[], dp_itf_options[],
    dp_itf14_options[], dp_databar_options[], dp_databar_expanded_options[], dp_microqr_options[], dp_rmqr_options[],
    dp_micropdf417_options[], dp_msi_options[];

#endif
