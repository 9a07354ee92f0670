/* The exact lasso on a small Gram matrix. */
#ifndef PF_SOLVER_LASSO_H
#define PF_SOLVER_LASSO_H

#include "util/arena.h"

typedef struct pf_lasso {
    int size;
    double *gram;        /* in: size x size, both triangles */
    double *correlation; /* in */
    double *penalty;     /* in: the l1 weight of each unknown */
    double *slope, *step, *sign, *factor;
    int *active;
} pf_lasso;

/* `size` may later be lowered. */
void pf_lasso_alloc(pf_lasso *lasso, pf_arena *arena, int size);

/* Minimises 1/2 w' gram w - correlation . w + sum_k penalty_k |w_k|, starting from w. */
void pf_lasso_solve(const pf_lasso *lasso, double *w);

#endif
