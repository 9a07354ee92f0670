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
                               abs(2 * luma[0] - luma[-2 * stride] - luma[2 * stride]);
            if (detail > most && !s->near_mask[at]) {
                most = detail;
                best = at;
            }
        }
    }
    return best;
}

pf_shift pf_find_shift(const pf_scene *s)
{
    const pf_layout *layout = &s->shop->layout;
    const int reach = pf_imin(pf_imin(layout->width, layout->height) / 12, MOST_SHIFT);
    const int span = 2 * reach + 1;
    uint16_t costs[TILES][SPAN][PF_SHIFTS] = {0};
    int points = 0;
    for (int cell = 0; reach > 1 && cell < CELLS * CELLS; cell++) {
        const int at = sharpest_point(s, reach, cell % CELLS, cell / CELLS);
        if (at < 0)
            continue;
        points++;
        const float lit = s->w[PF_ATOM_MEAN] * (float)s->dictionary.mean.plane[0][at] +
                          s->w[PF_ATOM_FLAT] * PF_WHITE;
        const int16_t *corner = s->frame.plane[0] + at - reach * layout->stride - reach;
        for (int x = 0; x < span; x += PF_SHIFTS)
            s->shop->dsp.match(costs[x / PF_SHIFTS][0], corner + x, layout->stride, span,
                               (int)pf_fclamp(lit, 0, PF_WHITE), MOST_COST);
    }
    pf_shift best = {0, 0};
    int least = (int)(CLEAR_WIN * (float)costs[0][reach][reach]) - points;
    for (int y = 0; y < span && points >= LEAST_POINTS; y++) {
        for (int x = 0; x < span; x++) {
            if (costs[x / PF_SHIFTS][y][x % PF_SHIFTS] < least) {
                least = costs[x / PF_SHIFTS][y][x % PF_SHIFTS];
                best = (pf_shift){x - reach, y - reach};
            }
        }
    }
    return best;
}
