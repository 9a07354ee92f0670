/* Finds camera shake by matching the background's sharpest points at every shift. */
#include <string.h>

#include "model/scene.h"
#include "util/numeric.h"

enum {
    CELLS = 16,        /* each way, with one point in each */
    CANDIDATES = 4,    /* each way in a cell */
    MOST_SHIFT = 31,   /* pixels */
    MOST_COST = 40,    /* levels for one point, so that foreground counts the same at any shift */
    LEAST_DETAIL = 16, /* levels around a point */
    IN_PLACE_COST = 5, /* levels for the mean point, below which there is no need to search */
    LEAST_POINTS = 32,
    SPAN = 2 * MOST_SHIFT + 1,
    TILES = (SPAN + PF_SHIFTS - 1) / PF_SHIFTS,
};
/* Foliage and large objects can favour a shift slightly; shake does so by far. */
static const float CLEAR_WIN = 0.75f;

static int sharpest_point(const pf_scene *s, int reach, int cell_x, int cell_y)
{
    const pf_layout *layout = &s->shop->layout;
    const int stride = layout->stride, steps = CELLS * CANDIDATES;
    const int width = layout->width - 2 * reach, height = layout->height - 2 * reach;
    int best = -1, most = LEAST_DETAIL * PF_LEVEL;
    for (int j = cell_y * CANDIDATES; j < (cell_y + 1) * CANDIDATES; j++) {
        for (int i = cell_x * CANDIDATES; i < (cell_x + 1) * CANDIDATES; i++) {
            const int at = (reach + j * height / steps) * stride + reach + i * width / steps;
            const int16_t *luma = s->dictionary.mean.plane[0] + at;
            const int detail = abs(2 * luma[0] - luma[-2] - luma[2]) +
                               abs(2 * luma[0] - luma[-2L * stride] - luma[2L * stride]);
            if (detail > most && !s->near_mask[at]) {
                most = detail;
                best = at;
            }
        }
    }
    return best;
}

typedef struct search {
    const pf_scene *scene;
    int reach;
    struct point {
        int at, value; /* `at` is -1 in a cell with no detail */
    } point[CELLS * CELLS];
    int cost_in_place[CELLS], count[CELLS]; /* by row of cells */
} search;

static void choose_points(void *context, int row)
{
    search *q = context;
    const pf_scene *s = q->scene;
    int cost = 0, count = 0;
    for (int column = 0; column < CELLS; column++) {
        struct point *p = &q->point[row * CELLS + column];
        p->at = sharpest_point(s, q->reach, column, row);
        if (p->at < 0)
            continue;
        const float lit = s->w[PF_ATOM_MEAN] * (float)s->dictionary.mean.plane[0][p->at] +
                          s->w[PF_ATOM_FLAT] * PF_WHITE;
        p->value = (int)pf_fclamp(lit, 0, PF_WHITE);
        cost += pf_imin(abs(s->frame.plane[0][p->at] - p->value) / PF_LEVEL, MOST_COST);
        count++;
    }
    q->cost_in_place[row] = cost;
    q->count[row] = count;
}

static pf_shift cheapest_shift(const search *q, int least)
{
    const pf_workshop *shop = q->scene->shop;
    const int reach = q->reach, span = 2 * reach + 1, stride = shop->layout.stride;
    uint16_t costs[TILES][SPAN][PF_SHIFTS] = {0};
    for (const struct point *p = q->point; p < q->point + (ptrdiff_t)CELLS * CELLS; p++)
        for (int x = 0; p->at >= 0 && x < span; x += PF_SHIFTS)
            shop->dsp.match(costs[x / PF_SHIFTS][0],
                            q->scene->frame.plane[0] + (p->at - reach * stride - reach + x), stride,
                            span, p->value, MOST_COST);
    pf_shift best = {0, 0};
    for (int y = 0; y < span; y++) {
        for (int x = 0; x < span; x++) {
            if (costs[x / PF_SHIFTS][y][x % PF_SHIFTS] < least) {
                least = costs[x / PF_SHIFTS][y][x % PF_SHIFTS];
                best = (pf_shift){x - reach, y - reach};
            }
        }
    }
    return best;
}

pf_shift pf_find_shift(const pf_scene *s)
{
    const pf_layout *layout = &s->shop->layout;
    search q = {.scene = s,
                .reach = pf_imin(pf_imin(layout->width, layout->height) / 12, MOST_SHIFT)};
    if (q.reach > 1)
        pf_pool_run(s->shop->pool, choose_points, &q, CELLS);
    int cost = 0, count = 0;
    for (int row = 0; row < CELLS; row++) {
        cost += q.cost_in_place[row];
        count += q.count[row];
    }
    if (count < LEAST_POINTS || cost < IN_PLACE_COST * count)
        return (pf_shift){0, 0};
    return cheapest_shift(&q, (int)(CLEAR_WIN * (float)cost) - count);
}
