/* What kind of data a directive holds, which depends on its type and its options. */
#include "directive/grammar.h"

#include "directive/charset.h"

bool directive_is_gs1(const struct directive *directive)
{
    const struct dotpitch_options *options = &directive->options;
    /* These hold one number, even as [[GS1 DataBar: ...]], and the engine refuses any further field. */
    if (options->type == DOTPITCH_DATABAR || options->type == DOTPITCH_DATABAR_LIMITED)
        return false;
    return (options->gs1 != DOTPITCH_GS1_OFF && options->gs1 != DOTPITCH_HIBC) || options->type == DOTPITCH_GS1_128 ||
           options->type == DOTPITCH_DATABAR_EXPANDED;
}

int default_eci(const struct directive *directive, const struct dotpitch_type_info *type)
{
    /* GS1 and HIBC data go to the engine as they are, which can say where a wrong character stands. */
    if (directive_is_gs1(directive) || directive->options.gs1 == DOTPITCH_HIBC)
        return ECI_UTF8;
    if (type->charset == DOTPITCH_CHARSET_ASCII)
        return ECI_ASCII;
    return type->charset == DOTPITCH_CHARSET_LATIN1 ? ECI_LATIN1 : ECI_LATIN9;
}

size_t trade_number_digits(const struct directive *directive)
{
    switch (directive->options.type) {
    case DOTPITCH_EAN8:
    case DOTPITCH_UPCE:
        return 8;
    case DOTPITCH_UPCA:
        return 12;
    case DOTPITCH_EAN13:
        return 13;
    case DOTPITCH_ITF14:
    case DOTPITCH_DATABAR:
    case DOTPITCH_DATABAR_LIMITED:
        return 14;
    default:
        return 0;
    }
}
