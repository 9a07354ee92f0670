/* Recognises and solves groups that are the 3x3 squares of a grid. */
#include "flow/squares.h"

#include "flow/grid_prox.h"
#include "util/numeric.h"

enum { SIDE = 3, MAX_CHANNELS = 3 };

struct pf_squares {
    pf_grid_penalty penalty;
    pf_grid_prox *prox;
};

static bool is_square(const pf_groups *groups, const pf_grid_penalty *grid, int32_t number)
{
    const pf_group *group = &groups->group[number];
    const int run = SIDE * grid->channels, across = grid->width - SIDE + 1;
    const int first = (number / across * grid->width + number % across) * grid->channels;
    bool same = group->count == SIDE * run;
    for (int y = 0; same && y < SIDE; y++)
        for (int i = 0; i < run; i++)
            same &= groups->member[group->first + y * run + i] ==
                    first + y * grid->width * grid->channels + i;
    return same;
}

/* The first group tells the shape that the others must have. */
static bool find_grid(const pf_groups *groups, pf_grid_penalty *grid)
{
    const int channels = groups->count ? groups->group[0].count / (SIDE * SIDE) : 0,
              run = SIDE * channels;
    const int width =
        channels >= 1 && channels <= MAX_CHANNELS ? groups->member[run] / channels : 0;
    if (width < SIDE || groups->variables % (width * channels))
        return false;
    *grid = (pf_grid_penalty){width, groups->variables / (width * channels), channels, NULL, NULL};
    bool same = groups->count == (width - SIDE + 1) * (grid->height - SIDE + 1);
    for (int32_t number = 0; same && number < groups->count; number++)
        same = is_square(groups, grid, number);
    return same;
}

pf_squares *pf_squares_create(const pf_groups *groups, pf_arena *arena)
{
    pf_grid_penalty grid;
    pf_squares *s = find_grid(groups, &grid) ? PF_NEW(arena, pf_squares, 1) : NULL;
    if (!s)
        return NULL;
    grid.threshold = PF_NEW(arena, double, groups->variables);
    grid.capacity = PF_NEW(arena, double, groups->variables / grid.channels);
    *s = (pf_squares){grid, pf_grid_prox_create(arena, &grid)};
    return arena->failed ? NULL : s;
}

void pf_squares_prox(pf_squares *s, const pf_groups *groups, const double *u, double lambda,
                     double ample, double *w)
{
    const pf_grid_penalty *grid = &s->penalty;
    const pf_group *group = groups->group;
    for (int y = 1; y < grid->height - 1; y++)
        for (int x = 1; x < grid->width - 1; x++, group++)
            grid->capacity[y * grid->width + x] = pf_dmin(lambda * group->weight, ample);
    pf_grid_prox_drop_oversized(s->prox, u);
    pf_grid_prox_solve(s->prox, u, w);
}
