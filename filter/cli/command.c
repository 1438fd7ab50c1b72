/* The `dotpitch` command: choosing the subcommand, and its help. */
#include "base/buffer.h"
#include "base/cancel.h"
#include "cli/commands.h"
#include "dotpitch.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

static const char help[] =
    "Usage:\n"
    "  dotpitch render [-m MODEL | --ppd FILE] [-o NAME=VALUE]... [-n COPIES]\n"
    "                  [--format png|pnm|raster|printer] [--output PATH] [--template TEMPLATE] FILE\n"
    "  dotpitch check  [-m MODEL | --ppd FILE] [-o NAME=VALUE]... [--json] [--template TEMPLATE] FILE\n"
    "  dotpitch print  [-d QUEUE] [-o NAME=VALUE]... [-n COPIES] [--wait] [--template TEMPLATE] FILE\n"
    "  dotpitch template add NAME FILE | list [--json] | remove NAME\n"
    "  dotpitch serve  [--listen ADDRESS:PORT] [--state DIR] [--printer NAME=MODEL,URI]...\n"
    "                  [--queue CUPS-QUEUE]... [--token-file FILE] [--allow-origin ORIGIN]...\n"
    "                  [--allow-host NAME]...\n"
    "  dotpitch verify [--dpi N] [--json] [--min-grade G] [--output MARKED.png]\n"
    "                  [--test-label [-m MODEL]] PICTURE...\n"
    "  dotpitch setup  [-p QUEUE] [-m MODEL] [-o NAME=VALUE]... [URI]\n"
    "  dotpitch encode [--format matrix|png|svg] [--dpi N] [--output PATH] 'TYPE OPTION...: DATA'\n"
    "  dotpitch types [TYPE]\n"
    "  dotpitch models\n"
    "  dotpitch ppd MODEL\n"
    "  dotpitch attach QUEUE\n"
    "  dotpitch detach QUEUE\n"
    "  dotpitch --help | --version\n"
    "\n"
    "  render   make a job's labels as a queue would; png is a file per label (%d in PATH)\n"
    "  check    list each symbol's page, data and module size, and every fault\n"
    "  print    check a job with a queue's PPD, and submit it if it has no fault\n"
    "  template install, list or remove templates and pictures\n"
    "  serve    run a driverless printer with a web page and an HTTP API\n"
    "  verify   read and grade the barcodes in a scan\n"
    "  setup    make a queue, asking for whatever the arguments leave open\n"
    "  encode   make one symbol\n"
    "  types    list the barcode types, or one type's options\n"
    "  models   list the printer models\n"
    "  ppd      write a model's PPD\n"
    "  attach   add directives to a queue that has another raster driver\n"
    "  detach   give that queue its own PPD back\n"
    "\n"
    "-m, -o and -n mean what they mean to lpadmin and lp. The default model is generic-zpl-203\n"
    "on 4x6 inch labels. FILE may be - for standard input. The format defaults to the extension\n"
    "of PATH. With --template, which is a path or an installed name, FILE holds the rows, and may\n"
    "be left out for -o serial=FIRST..LAST. Exit status: 0, 1 for a bad job or data, 2 for wrong usage.\n"
    "\n"
    "Example:\n"
    "  echo '[[aztec: ORDER-1042]]' | dotpitch render --output label.png -\n";

static enum exit_status run(int argc, char **argv)
{
    static const struct {
        const char *name;
        enum exit_status (*run)(int argc, char **argv);
    } commands[] = {{"render", command_render}, {"check", command_check},       {"encode", command_encode},
                    {"types", command_types},   {"models", command_models},     {"ppd", command_ppd},
                    {"attach", command_attach}, {"detach", command_detach},     {"print", command_print},
                    {"setup", command_setup},   {"template", command_template}, {"serve", command_serve},
                    {"verify", command_verify}};
    if (argc < 2)
        return usage_error("a command is needed, such as render");
    for (int i = 1; i < argc && strcmp(argv[i], "--") != 0; i++)
        if (strcmp(argv[i], "--help") == 0 || (i == 1 && (!strcmp(argv[i], "-h") || !strcmp(argv[i], "help")))) {
            (void)fputs(help, stdout);
            return EXIT_DONE;
        }
    if (strcmp(argv[1], "--version") == 0) {
        (void)printf("dotpitch %s\n", dotpitch_version());
        return EXIT_DONE;
    }
    for (size_t i = 0; i < COUNT(commands); i++)
        if (strcmp(argv[1], commands[i].name) == 0)
            return commands[i].run(argc - 1, argv + 1);
    return usage_error("there is no command '%s'", argv[1]);
}

int command_main(int argc, char **argv)
{
    cancel_watch();
    const enum exit_status status = run(argc, argv);
    /* The one check of all that was written through stdio. */
    if (fflush(stdout) == 0 && !ferror(stdout))
        return (int)status;
    report_say(&report_to_terminal, REPORT_ERROR, "cannot write: %s", strerror(errno));
    return EXIT_BAD_JOB;
}
