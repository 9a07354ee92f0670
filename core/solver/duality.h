/* Lower bounds on a problem's optimum, by Fenchel duality. */
#ifndef PF_SOLVER_DUALITY_H
#define PF_SOLVER_DUALITY_H

#include "solver/problem.h"

typedef struct pf_dual pf_dual;

/* Keeps `problem`, whose loss may change to another of the same kind. NULL if memory runs out. */
pf_dual *pf_dual_create(const pf_problem *problem, pf_arena *arena);

/* Makes the loss's gradient at z = Xw feasible for the dual, and writes the dual objective there.
 * That may be -INFINITY, and tends to the optimum as w does. */
pf_status pf_dual_bound(pf_dual *dual, const double *w, const double *z, double *bound);

#endif
