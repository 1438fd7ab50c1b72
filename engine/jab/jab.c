/* JAB Code: from a message to a finished code. */
#include "jab.h"
#include "symbology.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Returns NULL if memory is short. */
static struct dotpitch_symbol *draw_unmasked(const struct dp_jab_plan *plan, const uint8_t *message)
{
    struct dotpitch_symbol *code = dp_jab_draw_patterns(plan);
    for (size_t i = 0, at = 0; code && i < plan->count; at += plan->symbols[i++].share) {
        uint8_t *bits = dp_jab_data_bits(plan, i, message, at);
        if (!bits) {
            dotpitch_symbol_free(code);
            return NULL;
        }
        dp_jab_draw_data(dp_jab_area(plan, i, code), bits, dp_jab_module_bits(plan));
        free(bits);
    }
    return code;
}

/* Returns NULL if memory is short. */
static struct dotpitch_symbol *make_code(struct dp_jab_plan plan, const struct dp_bit_writer *message,
                                         const struct dotpitch_jab_options *options)
{
    dp_jab_share_out(&plan, message->at);
    struct dotpitch_symbol *code = draw_unmasked(&plan, message->bytes);
    if (!code)
        return NULL;
    if (options->fixed_mask || !plan.metadata) {
        dp_jab_apply_mask(&plan, options->fixed_mask ? options->mask : DP_JAB_DEFAULT_MASK, code);
    } else if (!dp_jab_apply_best_mask(&plan, code)) {
        dotpitch_symbol_free(code);
        return NULL;
    }
    return code;
}

/*
 * Default mode has no choice of mask. If its code shows false finders, and the metadata fits without a larger size,
 * another mask may do better. Returns the better code and frees the other; NULL if memory is short.
 */
static struct dotpitch_symbol *avoid_false_finders(struct dotpitch_symbol *code, struct dp_jab_plan plan,
                                                   const struct dp_bit_writer *message,
                                                   const struct dotpitch_jab_options *options)
{
    const size_t finders = dp_jab_false_finders(code);
    plan.metadata = true;
    if (finders == 0 || dp_jab_room(&plan) < message->at)
        return code;
    struct dotpitch_symbol *other = make_code(plan, message, options);
    const bool keep = other && dp_jab_false_finders(other) >= finders;
    dotpitch_symbol_free(keep ? other : code);
    return keep ? code : other;
}

static void describe(const struct dp_jab_plan *plan, char *text, size_t size)
{
    const struct dp_jab_symbol *primary = &plan->symbols[0];
    if (plan->count > 1)
        (void)snprintf(text, size, "%zu symbols, %u colours, level %u", plan->count, plan->colors, primary->level);
    else
        (void)snprintf(text, size, "%ux%u, %u colours, level %u", dp_jab_side_length(primary->version_y),
                       dp_jab_side_length(primary->version_x), plan->colors, primary->level);
}

enum dotpitch_status dp_jab_build(const struct dp_bit_writer *message, const struct dotpitch_jab_options *options,
                                  struct dotpitch_symbol **symbol, struct dotpitch_error *error)
{
    struct dp_jab_plan plan;
    const enum dotpitch_status status = dp_jab_arrange(options, message->at, &plan, error);
    if (status != DOTPITCH_OK)
        return status;
    char description[sizeof(*symbol)->description] = "";
    describe(&plan, description, sizeof description);
    if (dp_jab_room(&plan) < message->at)
        return DP_FAIL(error, DOTPITCH_ERROR_TOO_LONG,
                       "JAB Code (%s) holds %zu bits; this data needs %zu: shorten it, %s", description,
                       dp_jab_room(&plan), message->at,
                       options->version_x || options->symbol_count ? "or allow more modules" : "or lower ecc=");

    struct dotpitch_symbol *code = make_code(plan, message, options);
    if (code && !plan.metadata && !options->fixed_mask)
        code = avoid_false_finders(code, plan, message, options);
    if (!code)
        return DP_NO_MEMORY(error);
    memcpy(code->description, description, sizeof description);
    /* The format asks for none, but other print must not touch the modules. */
    dp_symbol_set_quiet(code, 1);
    *symbol = code;
    return DOTPITCH_OK;
}

enum dotpitch_status dp_jab_encode(const struct dp_input *input, const struct dotpitch_options *options,
                                   struct dotpitch_symbol **symbol, struct dotpitch_error *error)
{
    enum dotpitch_status status = dp_jab_check_options(&options->jab, error);
    if (status != DOTPITCH_OK)
        return status;
    struct dp_bit_writer message;
    if (!dp_jab_encodation(input, &message))
        return DP_NO_MEMORY(error);
    status = dp_jab_build(&message, &options->jab, symbol, error);
    free(message.bytes);
    return status;
}
