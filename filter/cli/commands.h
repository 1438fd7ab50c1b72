/* The subcommands of `dotpitch`. Each gets the arguments from its own name on, and returns the exit status. */
#ifndef CLI_COMMANDS_H
#define CLI_COMMANDS_H

#include "base/report.h"

enum exit_status { EXIT_DONE, EXIT_BAD_JOB, EXIT_USAGE };

/* The whole `dotpitch` command. */
int command_main(int argc, char **argv);

enum exit_status command_render(int argc, char **argv);
enum exit_status command_check(int argc, char **argv);
enum exit_status command_print(int argc, char **argv);
enum exit_status command_setup(int argc, char **argv);
enum exit_status command_template(int argc, char **argv);
enum exit_status command_serve(int argc, char **argv);
enum exit_status command_verify(int argc, char **argv);
enum exit_status command_encode(int argc, char **argv);
enum exit_status command_types(int argc, char **argv);
enum exit_status command_models(int argc, char **argv);
enum exit_status command_ppd(int argc, char **argv);
enum exit_status command_attach(int argc, char **argv);
enum exit_status command_detach(int argc, char **argv);

/* Writes "dotpitch: ..." lines to standard error. */
extern const struct report report_to_terminal;

/* Writes plain lines to standard output, for text that comes from a printer. */
extern const struct report report_to_output;

/* Says what is wrong, points to --help and returns EXIT_USAGE. */
enum exit_status usage_error(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Reports the fault and returns EXIT_BAD_JOB. */
enum exit_status job_error(const struct fault *fault);

#endif
