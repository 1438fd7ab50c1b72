/* dotpitch verify. */
#include "cli/commands.h"

enum exit_status command_verify(int argc, char **argv)
{
    (void)argc;
    return usage_error("this build has no command '%s'", argv[0]);
}
