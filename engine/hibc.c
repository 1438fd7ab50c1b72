#include "hibc.h"

#include "linear/linear.h"

#include <stdio.h>
#include <stdlib.h>

enum { FLAG = '+', MODULUS = 43 };

enum dotpitch_status dp_hibc_parse(const struct dotpitch_message *message, struct dp_prepared *prepared,
                                   struct dotpitch_error *error)
{
    const size_t length = message->length, text_size = length + sizeof "*+C*";
    if (message->bytes[0] == FLAG)
        return DP_FAIL(error, DOTPITCH_ERROR_DATA,
                       "hibc adds the + and the check character; leave them out of the data, or leave out hibc");
    dp_token *tokens = prepared->tokens = malloc((length + 2) * sizeof *tokens);
    prepared->text = malloc(text_size);
    if (!tokens || !prepared->text)
        return DP_NO_MEMORY(error);

    int sum = dp_place_in(DP_CODE39_CHARACTERS, FLAG);
    *tokens++ = FLAG;
    for (size_t i = 0; i < length; i++) {
        const int value = dp_place_in(DP_CODE39_CHARACTERS, message->bytes[i]);
        if (value < 0)
            return DP_FAIL(error, DOTPITCH_ERROR_DATA,
                           "HIBC holds capitals, digits, space and - . $ / + %%, not %s (character %zu)",
                           dp_name_character(message->bytes[i]).text, i + 1);
        sum += value;
        *tokens++ = message->bytes[i];
    }
    const char check = DP_CODE39_CHARACTERS[sum % MODULUS];
    *tokens = (dp_token)check;
    prepared->count = length + 2;

    /* People read it between asterisks, with an underscore for a check character that is a space. */
    (void)snprintf(prepared->text, text_size, "*+%.*s%c*", (int)length, (const char *)message->bytes,
                   check == ' ' ? '_' : check);
    return DOTPITCH_OK;
}
