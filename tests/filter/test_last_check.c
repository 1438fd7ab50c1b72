/* No job is known to damage a symbol after it is drawn, so these tests do the damage themselves. */
#include "label/finish.h"
#include "label/last_check.h"
#include "support/suite.h"

static const struct box symbol = {20, 10, 41, 30};

static const struct {
    struct box harm; /* painted black after the symbol has been noted */
    struct finishing finishing;
    size_t damaged, crowded;
} cases[] = {
    {{0, 0, 0, 0}, {false, 0, 0}, 0, 0},     {{0, 0, 0, 0}, {true, 3, -2}, 0, 0},
    {{23, 20, 24, 21}, {false, 0, 0}, 1, 0}, {{23, 29, 24, 30}, {true, 3, 1}, 1, 0},
    {{0, 0, 0, 0}, {false, -21, 0}, 1, 0},   {{0, 0, 0, 0}, {false, 0, 11}, 1, 0},
    {{44, 0, 45, 40}, {false, 0, 0}, 0, 1},  {{44, 0, 45, 25}, {false, 0, 0}, 0, 0},
};

START_TEST(harm_is_found)
{
    struct canvas canvas = {0};
    struct last_check check = {0};
    struct buffer bits = {0};
    struct fault fault;
    ck_assert(canvas_reset(&canvas, 64, 40, 1, &fault));
    for (int x = symbol.x0; x < symbol.x1; x += 4)
        canvas_fill(&canvas, (struct box){x, symbol.y0, x + 1, symbol.y1}, COLOR_BLACK);
    last_check_add(&check, &canvas, symbol, 8, 0);
    canvas_fill(&canvas, cases[_i].harm, COLOR_BLACK);

    const struct finishing finishing = cases[_i].finishing;
    const struct settings settings = {
        .mirror = finishing.mirror, .offset_x = finishing.across, .offset_y = finishing.down};
    struct raster label;
    struct last_findings findings;
    ck_assert(finish_label(&canvas, &settings, &bits, &label, &fault));
    ck_assert(last_check_run(&check, &label, finishing, &findings));
    ck_assert_uint_eq(findings.damaged, cases[_i].damaged);
    ck_assert_uint_eq(findings.crowded, cases[_i].crowded);
    last_check_free(&check);
    buffer_free(&bits);
    canvas_free(&canvas);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("last check");
    TCase *all = tcase_create("cases");
    tcase_add_loop_test(all, harm_is_found, 0, (int)COUNT(cases));
    suite_add_tcase(suite, all);
    return suite;
}
