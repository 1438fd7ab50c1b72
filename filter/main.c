/*
 * The `dotpitch` command and the filter jobtodotpitch are one program with two names, so that MuPDF and its fonts are
 * installed once. cupsd puts the queue's name in argv[0], so a filter's call is told by its job number.
 */
#include "cli/commands.h"
#include "cups/jobtodotpitch.h"

#include <string.h>

int main(int argc, char **argv)
{
    const char *slash = argc > 0 ? strrchr(argv[0], '/') : NULL;
    const bool named_as_filter = argc > 0 && strcmp(slash ? slash + 1 : argv[0], "jobtodotpitch") == 0;
    const bool has_job_number = argc >= 6 && argv[1][strspn(argv[1], "0123456789")] == '\0';
    return named_as_filter || has_job_number ? jobtodotpitch_main(argc, argv) : command_main(argc, argv);
}
