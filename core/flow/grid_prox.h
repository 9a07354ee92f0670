/* The exact prox of a weighted l1 norm plus weighted 3x3 groups, on an image. */
#ifndef PF_FLOW_GRID_PROX_H
#define PF_FLOW_GRID_PROX_H

#include "util/arena.h"

/* Images are row-major, with their one to three channels interleaved. */
typedef struct pf_grid_penalty {
    int width, height, channels;
    double *threshold; /* by value: its l1 weight */
    double *capacity;  /* by pixel: the weight of the square centred on it; unread on the border */
} pf_grid_penalty;

typedef struct pf_grid_prox pf_grid_prox;

/* Keeps the arrays of `penalty`, whose weights may change between calls. Lives as long as the
 * arena. */
pf_grid_prox *pf_grid_prox_create(pf_arena *arena, const pf_grid_penalty *penalty);

/* Sets e to the minimiser of 1/2 |u - e|^2 + penalty(e), starting from the last call's flows. */
void pf_grid_prox_solve(pf_grid_prox *prox, const double *u, double *e);

/* Drops the flows, so that the next answer's rounding does not depend on earlier calls. */
void pf_grid_prox_reset(pf_grid_prox *prox);
/* Forgets only those that are so large that they would drown this `u` in their rounding error. */
void pf_grid_prox_drop_oversized(pf_grid_prox *prox, const double *u);

double pf_grid_penalty_value(const pf_grid_penalty *penalty, const double *e);

#endif
