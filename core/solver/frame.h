/* Solves the whole frame problem to a duality gap:
 *     minimise over w, e:  1/2 |y - Xw - e|^2 + sum_k lambda_k |w_k| + penalty(e) */
#ifndef PF_SOLVER_FRAME_H
#define PF_SOLVER_FRAME_H

#include <stdint.h>

#include "dsp/dsp.h"
#include "flow/grid_prox.h"
#include "solver/lasso.h"

typedef struct pf_frame_solver {
    int values, atoms;       /* `atoms` may be lowered before pf_frame_solver_prepare */
    pf_grid_penalty penalty; /* in: its weights */
    pf_lasso lasso;          /* in: its `penalty`, the lambda_k, all positive */
    double *x;               /* in: one atom after another */
    double *y;               /* in */
    double *w;               /* in and out */
    double *xw, *e;          /* out */
    double objective, gap;   /* out; the gap is relative to the objective */
    int rounds;              /* out */
    /* Asked between rounds whether to give up. May be NULL. */
    int (*interrupted)(void *user);
    void *user;

    pf_grid_prox *prox;
    double *projected; /* X'y */
    int *nonzero;      /* the places of e that are */
    double *residual, *fitted, *last_fitted;
    /* If not NULL, each atom is also these bytes times its `scale`, and is read from them. */
    uint8_t *const *bytes;
    double *scale;
    const pf_dsp *dsp;
} pf_frame_solver;

void pf_frame_solver_alloc(pf_frame_solver *solver, pf_arena *arena, int width, int height,
                           int channels, int atoms);

/* Call after changing x. */
void pf_frame_solver_prepare(pf_frame_solver *solver);

/* Sets xw from w. */
void pf_frame_solver_predict(pf_frame_solver *solver);

/* Stops at the gap, when it is interrupted, or after 2000 rounds. */
void pf_frame_solver_solve(pf_frame_solver *solver, double tolerance);

/* Writes the support of e as 0 and 1. */
void pf_frame_solver_mask(const pf_frame_solver *solver, uint8_t *mask, ptrdiff_t stride);

#endif
