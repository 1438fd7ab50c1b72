/* The PPDs and the manual agree with the table of options. */
#include "base/io.h"
#include "cups/options.h"
#include "cups/queue.h"
#include "support/suite.h"

#include <ctype.h>
#include <glob.h>
#include <string.h>
#include <unistd.h>

static void read_manual(const char *page, struct buffer *text)
{
    struct fault fault;
    off_t size;
    const int fd = io_open_job(source_path(page), &size, &fault);
    uint8_t *bytes = fd >= 0 ? buffer_extend(text, (size_t)size) : NULL;
    ck_assert(bytes && io_read_at(fd, bytes, (size_t)size, 0, &fault));
    (void)close(fd);
}

/* Whether a line that names the option also has the word, as a whole word. */
static bool is_described(const char *manual, const char *name, const char *word)
{
    for (const char *line = manual; *line; line += strcspn(line, "\n"), line += *line == '\n') {
        const size_t length = strcspn(line, "\n");
        if (!memmem(line, length, name, strlen(name)))
            continue;
        for (const char *at = line; (at = memmem(at, length - (size_t)(at - line), word, strlen(word))) != NULL; at++)
            if ((at == line || !isalnum((unsigned char)at[-1])) && !isalnum((unsigned char)at[strlen(word)]))
                return true;
    }
    return false;
}

START_TEST(the_manual_has_every_option_and_choice)
{
    struct buffer text = {0};
    read_manual("doc/options.md", &text);
    read_manual("doc/printers.md", &text);
    buffer_add_byte(&text, 0);
    const char *manual = (const char *)text.bytes;
    for (enum option_id id = 0; id < OPTION_COUNT; id++) {
        const struct job_option *option = option_of(id);
        ck_assert_msg(option->name && is_described(manual, option->name, option->name), "option %d", id);
        /* A switch among CUPS' options is given by its name alone. */
        if (option_choice(id, "Yes") && islower((unsigned char)*option->name))
            continue;
        for (const struct choice *choice = option->choices; choice && choice->word; choice++)
            ck_assert_msg(choice->alias || is_described(manual, option->name, choice->word), "%s=%s", option->name,
                          choice->word);
    }
    buffer_free(&text);
}
END_TEST

static enum option_id find_option(const char *name)
{
    enum option_id id = 0;
    while (id < OPTION_COUNT && strcmp(option_of(id)->name, name) != 0)
        id++;
    return id;
}

static void check_ppd_option(const ppd_option_t *in_ppd)
{
    if (strstr("PageSize PageRegion Resolution ColorModel", in_ppd->keyword))
        return;
    const enum option_id id = find_option(in_ppd->keyword);
    ck_assert_msg(id < OPTION_COUNT, "%s is not in the table", in_ppd->keyword);
    const struct job_option *option = option_of(id);
    for (int i = 0; i < in_ppd->num_choices && !option->takes; i++)
        ck_assert_msg(option_choice(id, in_ppd->choices[i].choice), "%s=%s", option->name, in_ppd->choices[i].choice);
    if (option->scope == SCOPE_PRINTER)
        return;
    ck_assert_str_eq(in_ppd->text, option->help);
    ck_assert_str_eq(in_ppd->defchoice, option->choices->word);
}

START_TEST(the_table_has_every_option_and_choice_of_the_ppds)
{
    glob_t found;
    ck_assert_int_eq(glob("ppd/*.ppd", 0, NULL, &found), 0);
    for (size_t i = 0; i < found.gl_pathc; i++) {
        struct queue queue;
        struct fault fault;
        ck_assert(queue_open(&queue, found.gl_pathv[i], "", &fault));
        for (const ppd_option_t *option = ppdFirstOption(queue.ppd); option; option = ppdNextOption(queue.ppd))
            check_ppd_option(option);
        queue_close(&queue);
    }
    globfree(&found);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("options");
    TCase *all = tcase_create("options");
    tcase_add_test(all, the_manual_has_every_option_and_choice);
    tcase_add_test(all, the_table_has_every_option_and_choice_of_the_ppds);
    suite_add_tcase(suite, all);
    return suite;
}
