/* dotpitch serve. */
#include "cli/commands.h"

enum exit_status command_serve(int argc, char **argv)
{
    (void)argc;
    return usage_error("this build has no command '%s'", argv[0]);
}
