/* The problem  minimise f(Xw) + lambda Omega(w),  as the parts of FISTA see it. */
#ifndef PF_SOLVER_PROBLEM_H
#define PF_SOLVER_PROBLEM_H

#include "solver/design.h"
#include "solver/losses.h"

typedef struct pf_problem {
    pf_groups *groups;
    double lambda;
    pf_design x;
    pf_known_loss loss;
    bool positive; /* every unknown but the intercept is at least 0 */
} pf_problem;

#endif
