#include "model/stabilize.h"

#include <stdlib.h>

#include "util/numeric.h"

enum {
    CELLS = 16,     /* each way, with one point in each */
    CANDIDATES = 4, /* each way in a cell */
    MAX_SHIFT = 31, /* pixels */
    SPAN = 2 * MAX_SHIFT + 1,
    TILES = (SPAN + PF_SHIFTS - 1) / PF_SHIFTS,
};

/* An edge, and not a fine detail, which the blur of a shaken frame would wipe out. */
static int sharpest_point(const pf_workspace *ws, const pf_model *m, int reach, int cell_x,
                          int cell_y)
{
    const pf_layout *layout = &ws->layout;
    const int stride = layout->stride, steps = CELLS * CANDIDATES;
    const int width = layout->width - 2 * reach, height = layout->height - 2 * reach;
    int best = -1, sharpest = (int)(ws->tuning.shift_min_detail * PF_LEVEL);
    for (int j = cell_y * CANDIDATES; j < (cell_y + 1) * CANDIDATES; j++) {
        for (int i = cell_x * CANDIDATES; i < (cell_x + 1) * CANDIDATES; i++) {
            const int at = (reach + j * height / steps) * stride + reach + i * width / steps;
            const int16_t *luma = m->dictionary.mean.plane[0] + at;
            const int detail =
                abs(luma[2] - luma[-2]) + abs(luma[2L * stride] - luma[-2L * stride]);
            if (detail > sharpest && !m->near_mask[at]) {
                sharpest = detail;
                best = at;
            }
        }
    }
    return best;
}

typedef struct search {
    const pf_workspace *ws;
    const pf_model *model;
    const int16_t *luma;
    int reach;
    struct point {
        int at, value; /* `at` is -1 in a cell with no detail */
    } point[CELLS * CELLS];
    int cost_in_place[CELLS], count[CELLS]; /* by row of cells */
} search;

static void choose_points(void *context, int row)
{
    search *q = context;
    const pf_workspace *ws = q->ws;
    const pf_model *m = q->model;
    int cost = 0, count = 0;
    for (int column = 0; column < CELLS; column++) {
        struct point *p = &q->point[row * CELLS + column];
        p->at = sharpest_point(ws, m, q->reach, column, row);
        if (p->at < 0)
            continue;
        const float lit = m->w[PF_ATOM_MEAN] * (float)m->dictionary.mean.plane[0][p->at] +
                          m->w[PF_ATOM_FLAT] * PF_WHITE;
        p->value = (int)pf_fclamp(lit, 0, PF_WHITE);
        cost += pf_imin(abs(q->luma[p->at] - p->value) / PF_LEVEL, (int)ws->tuning.shift_max_cost);
        count++;
    }
    q->cost_in_place[row] = cost;
    q->count[row] = count;
}

static pf_shift cheapest_shift(const search *q, int lowest)
{
    const pf_workspace *ws = q->ws;
    const int reach = q->reach, span = 2 * reach + 1, stride = ws->layout.stride;
    uint16_t costs[TILES][SPAN][PF_SHIFTS] = {0};
    for (const struct point *p = q->point; p < q->point + (ptrdiff_t)CELLS * CELLS; p++)
        for (int x = 0; p->at >= 0 && x < span; x += PF_SHIFTS)
            ws->dsp.match(costs[x / PF_SHIFTS][0], q->luma + (p->at - reach * stride - reach + x),
                          stride, span, p->value, (int)ws->tuning.shift_max_cost);
    pf_shift best = {0, 0};
    for (int y = 0; y < span; y++) {
        for (int x = 0; x < span; x++) {
            if (costs[x / PF_SHIFTS][y][x % PF_SHIFTS] < lowest) {
                lowest = costs[x / PF_SHIFTS][y][x % PF_SHIFTS];
                best = (pf_shift){x - reach, y - reach};
            }
        }
    }
    return best;
}

pf_shift pf_find_shift(const pf_workspace *ws, const pf_model *model, const int16_t *luma)
{
    const pf_layout *layout = &ws->layout;
    search q = {ws, model, luma,
                .reach = pf_imin(pf_imin(layout->width, layout->height) / 12, MAX_SHIFT)};
    if (q.reach > 1)
        pf_pool_run(ws->pool, choose_points, &q, CELLS);
    int cost = 0, count = 0;
    for (int row = 0; row < CELLS; row++) {
        cost += q.cost_in_place[row];
        count += q.count[row];
    }
    if ((float)count < ws->tuning.shift_min_points ||
        (float)cost < ws->tuning.shift_in_place_cost * (float)count)
        return (pf_shift){0, 0};
    return cheapest_shift(&q, (int)(ws->tuning.shift_margin * (float)cost) - count);
}
