/* dotpitch types: the barcode types, or one type's options. */
#include "cli/commands.h"
#include "directive/directive.h"

#include <stdio.h>

static void print_type(const struct dotpitch_type_info *type)
{
    const unsigned features = type->features;
    (void)printf("%-16s %-20s %-7s module %.3f mm (Small %.3f, Large %.3f, least %.3f)\n", type->name, type->title,
                 features & DOTPITCH_FEATURE_LINEAR   ? "linear"
                 : features & DOTPITCH_FEATURE_POSTAL ? "postal"
                 : features & DOTPITCH_FEATURE_COLOR  ? "colour"
                                                      : "2D",
                 type->module_um.normal / 1000.0, type->module_um.small / 1000.0, type->module_um.large / 1000.0,
                 type->module_um.least / 1000.0);
}

static void print_option(const struct dotpitch_option_info *option)
{
    char usage[120];
    (void)snprintf(usage, sizeof usage, "%s%s%s", option->name, option->values ? "=" : "",
                   option->values ? option->values : "");
    (void)printf("  %-30s %s\n", usage, option->help);
}

static void print_options(const struct dotpitch_type_info *type)
{
    const struct dotpitch_option_info *option;
    if (*type->aliases)
        (void)printf("Also written: %s\n", type->aliases);
    for (size_t i = 0; (option = dotpitch_option_info(type->type, i)) != NULL; i++) {
        if (i == 0)
            (void)printf("\nOptions of %s:\n", type->title);
        print_option(option);
    }
    (void)printf("\nGeneral options:\n");
    for (size_t i = 0; (option = directive_option_info(i)) != NULL; i++)
        if (directive_option_suits(i, type))
            print_option(option);
    (void)printf("\nA LENGTH is a number with a unit: " LENGTH_UNITS ".\n");
}

enum exit_status command_types(int argc, char **argv)
{
    const struct dotpitch_type_info *type;
    if (argc > 2)
        return usage_error("types takes at most one type");
    if (argc == 1) {
        for (enum dotpitch_type i = 0; (type = dotpitch_type_info(i)) != NULL; i++)
            print_type(type);
        return EXIT_DONE;
    }
    type = dotpitch_type_find(argv[1]);
    if (!type)
        return usage_error("there is no type '%s'; `dotpitch types` lists them", argv[1]);
    print_type(type);
    print_options(type);
    return EXIT_DONE;
}
