/*
 * Fixed pattern damage. At each level from 4 to 1, the modules below that level count as damaged, every segment of the
 * pattern is graded by its damage, and the lesser of that grade and the level is kept. The best of the four stands.
 */
#include "datamatrix/datamatrix.h"
#include "qr/qr.h"
#include "verify/grade.h"

static const struct scale count_scale = {{0, 1, 2, 3}}, line_scale = {{0, 0.07, 0.11, 0.14}};
static const struct scale leg_scale = {{0, 0.09, 0.13, 0.17}}, clock_scale = {{0.0999, 0.1499, 0.1999, 0.2499}};
static const struct scale mean_scale = {{4, 3.5, 3, 2.5}}, alignment_scale = {{0, 0.10, 0.20, 0.30}};
static const struct scale transition_scale = {{0.0599, 0.0799, 0.0999, 0.1199}};

struct judge {
    const struct graded_modules *modules;
    int level;
    double worst_share;
};

static bool is_damaged(const struct judge *judge, int x, int y)
{
    return judge->modules->levels[module_index(judge->modules, x, y)] < judge->level;
}

static int damaged_in(const struct judge *judge, struct box box)
{
    int count = 0;
    for (int y = box.y0; y < box.y1; y++)
        for (int x = box.x0; x < box.x1; x++)
            count += is_damaged(judge, x, y);
    return count;
}

static double note_share(struct judge *judge, int damaged, int all)
{
    const double share = (double)damaged / all;
    judge->worst_share = double_max(judge->worst_share, share);
    return share;
}

static double share_in(struct judge *judge, struct box box)
{
    return note_share(judge, damaged_in(judge, box), box_width(box) * box_height(box));
}

/* The nth module of a row or a column, and `length` in all. */
static struct box part_of(struct box line, int n, int length)
{
    return box_width(line) > 1 ? (struct box){line.x0 + n, line.y0, line.x0 + n + length, line.y1}
                               : (struct box){line.x0, line.y0 + n, line.x1, line.y0 + n + length};
}

static int length_of(struct box line)
{
    return box_width(line) * box_height(line);
}

/* An alternating line fails outright with three damaged modules in any five. */
static int grade_alternating(struct judge *judge, struct box line, struct scale scale)
{
    const int grade = grade_on(scale, share_in(judge, line));
    for (int i = 0; i + 5 <= length_of(line); i++)
        if (damaged_in(judge, part_of(line, i, 5)) >= 3)
            return 0;
    return grade;
}

/* ---- Data Matrix ---- */

static int grade_clock(struct judge *judge, struct box track, struct box solid)
{
    int transitions = 0;
    for (int i = 1; i < length_of(solid); i++)
        transitions += damaged_in(judge, part_of(solid, i - 1, 2)) == 1;
    return int_min(int_min(grade_alternating(judge, track, clock_scale), grade_on(clock_scale, share_in(judge, solid))),
                   grade_on(transition_scale, (transitions - 1.0) / (length_of(track) - 1)));
}

static int grade_datamatrix(struct judge *judge)
{
    const int columns = judge->modules->columns, rows = judge->modules->rows;
    const struct dp_dm_size *size = dp_dm_find_size((unsigned)rows, (unsigned)columns);
    const int width = columns / size->regions_across, height = rows / size->regions_down;
    int lowest = 4;
    for (int y = 0; y < rows; y += height)
        for (int x = 0; x < columns; x += width) {
            const struct box top = {x, y, x + width, y + 1}, right = {x + width - 1, y, x + width, y + height};
            lowest = int_min(lowest, int_min(grade_clock(judge, top, box_shift(top, 0, -1)),
                                             grade_clock(judge, right, box_shift(right, 1, 0))));
        }
    const struct box legs[4] = {
        {0, 0, 1, rows}, {0, rows - 1, columns, rows}, {-1, 0, 0, rows + 1}, {-1, rows, columns, rows + 1}};
    int sum = lowest;
    for (int i = 0; i < 4; i++) {
        const int grade = grade_on(leg_scale, share_in(judge, legs[i]));
        lowest = int_min(lowest, grade);
        sum += grade;
    }
    return int_min(lowest, grade_on(mean_scale, sum / 5.0));
}

/* ---- QR Code ---- */

/* Information that is there twice gets the mean of both copies' grades, rounded up. */
static int grade_copies(struct judge *judge, int first, int second, int modules)
{
    note_share(judge, first + second, 2 * modules);
    return (grade_on(count_scale, first) + grade_on(count_scale, second) + 1) / 2;
}

static int grade_qr_alignment(struct judge *judge, unsigned version)
{
    const int last = (int)version / 7 + 1, spacing = (int)dp_qr_alignment_spacing(version);
    int damaged = 0, count = 0;
    for (int j = 0; j <= last; j++)
        for (int i = 0; i <= last; i++) {
            if ((i == 0 && (j == 0 || j == last)) || (i == last && j == 0))
                continue;
            const int x = i ? judge->modules->columns - 7 - (last - i) * spacing : 6;
            const int y = j ? judge->modules->rows - 7 - (last - j) * spacing : 6;
            damaged += share_in(judge, (struct box){x - 2, y - 2, x + 3, y + 3}) > 0;
            count++;
        }
    return grade_on(alignment_scale, (double)damaged / count);
}

static int grade_qr(struct judge *judge)
{
    const int side = judge->modules->columns, far = side - 7;
    const unsigned version = (unsigned)(side - 17) / 4;
    int lowest = version > 1 ? grade_qr_alignment(judge, version) : 4;
    for (int i = 0; i < 3; i++) {
        const struct box finder = box_shift((struct box){-1, -1, 8, 8}, i == 1 ? far : 0, i == 2 ? far : 0);
        note_share(judge, damaged_in(judge, finder), length_of(finder));
        lowest = int_min(lowest, grade_on(count_scale, damaged_in(judge, finder)));
    }
    const struct box timing = {8, 6, side - 8, 7}, version_block = {side - 11, 0, side - 8, 6};
    lowest = int_min(
        lowest, grade_on(line_scale, double_max(share_in(judge, timing), share_in(judge, box_transposed(timing)))));
    if (version >= 7)
        lowest =
            int_min(lowest, grade_copies(judge, damaged_in(judge, version_block),
                                         damaged_in(judge, box_transposed(version_block)), length_of(version_block)));
    struct dp_qr_module format[DP_QR_FORMAT_MODULES];
    int damaged[2] = {0, 0};
    dp_qr_format_modules((struct dp_qr_format){version, DOTPITCH_QR_L}, 0, format);
    for (int i = 0; i < DP_QR_FORMAT_MODULES; i++)
        damaged[i % 2] += is_damaged(judge, (int)format[i].column, (int)format[i].row);
    return int_min(lowest, grade_copies(judge, damaged[0], damaged[1], DP_QR_FORMAT_MODULES / 2));
}

/* ---- Aztec Code (ISO/IEC 24778, Annex E) ---- */

static int grade_aztec(struct judge *judge)
{
    enum { COMPACT_MODE_WORDS = 7, GRID_PITCH = 16 };
    const struct dotpitch_reading *reading = judge->modules->reading;
    const bool compact = reading->blocks[reading->block_count - 1].words == COMPACT_MODE_WORDS;
    const int side = judge->modules->columns, centre = side / 2, radius = compact ? 4 : 6;
    int damaged = 0, damaged_rings = 0;
    for (int ring = 0; ring <= radius; ring++) {
        const int inside = damaged_in(judge, box_grow((struct box){centre, centre, centre + 1, centre + 1}, ring));
        damaged_rings += inside > damaged;
        damaged = inside;
    }
    for (int corner = 0; corner < 4; corner++) {
        const int dx = corner % 2 ? 1 : -1, dy = corner / 2 ? 1 : -1;
        const int x = centre + dx * (radius + 1), y = centre + dy * (radius + 1);
        damaged += is_damaged(judge, x, y) + is_damaged(judge, x - dx, y) + is_damaged(judge, x, y - dy);
    }
    note_share(judge, damaged, (2 * radius + 1) * (2 * radius + 1) + 12);
    int lowest = damaged_rings > 1 ? 0 : grade_on(count_scale, damaged);
    for (int line = centre % GRID_PITCH; !compact && line < side; line += GRID_PITCH) {
        const struct box row = {0, line, side, line + 1};
        lowest = int_min(lowest, int_min(grade_alternating(judge, row, line_scale),
                                         grade_alternating(judge, box_transposed(row), line_scale)));
    }
    return lowest;
}

struct measurement grade_fixed_patterns(const struct graded_modules *modules)
{
    const enum dotpitch_type type = modules->reading->type;
    struct measurement result = {.measured = true};
    for (int level = 0; level <= 4; level++) {
        struct judge judge = {modules, level, 0};
        const int grade = type == DOTPITCH_DATAMATRIX ? grade_datamatrix(&judge)
                          : type == DOTPITCH_QR       ? grade_qr(&judge)
                                                      : grade_aztec(&judge);
        result.value = level == 0 ? judge.worst_share : result.value;
        result.grade = double_max(result.grade, int_min(grade, level));
    }
    return result;
}
