/* Linked into a copy of the program, as the fair baseline for the groups. With PF_MEDIAN set and
 * --no-groups, the cut gives way to a 7x7 median of the pixels that have a demand. Pixels that are
 * pinned to the foreground stay so. */
#include <stdlib.h>

#include "flow/grid_cut.h"

enum { REACH = 3, WINDOW = (2 * REACH + 1) * (2 * REACH + 1) };

pf_grid_cut *real_cut_create(pf_arena *, const pf_layout *) __asm__("__real_pf_grid_cut_create");
pf_grid_cut *noting_create(pf_arena *, const pf_layout *) __asm__("__wrap_pf_grid_cut_create");
typedef void solver(pf_grid_cut *, const pf_dsp *, pf_pool *, const uint8_t *,
                    const pf_cut_planes *, uint8_t *);
solver real_solve __asm__("__real_pf_grid_cut_solve");
solver median_solve __asm__("__wrap_pf_grid_cut_solve");

/* The program has one separator at a time. */
static pf_layout layout;

pf_grid_cut *noting_create(pf_arena *arena, const pf_layout *given)
{
    layout = *given;
    return real_cut_create(arena, given);
}

static bool wins_vote(const int16_t *demand)
{
    int votes = 0;
    for (int y = -REACH; y <= REACH; y++)
        for (int x = -REACH; x <= REACH; x++)
            votes += demand[y * layout.stride + x] > 0;
    return *demand == PF_MAX_DEMAND || votes > WINDOW / 2;
}

void median_solve(pf_grid_cut *cut, const pf_dsp *dsp, pf_pool *pool, const uint8_t *active,
                  const pf_cut_planes *planes, uint8_t *support)
{
    if (!getenv("PF_MEDIAN")) {
        real_solve(cut, dsp, pool, active, planes, support);
        return;
    }
    for (int y = 0; y < layout.height; y++)
        for (int x = 0, at = y * layout.stride; x < layout.width; x++, at++)
            support[at] = active[pf_tile_of(&layout, x, y)] && wins_vote(planes->demand + at);
}
