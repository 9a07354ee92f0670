/* Solves the paper's problem with the learned dictionary and the noise weights. */
#ifndef PF_MODEL_EXACT_H
#define PF_MODEL_EXACT_H

#include "model/frame_state.h"
#include "solver/frame.h"

typedef struct pf_exact_problem {
    const pf_dictionary *dictionary;
    const pf_comparison *comparison; /* for the frame and its noise */
    const pf_solution *shortcut;     /* for the local light, which is held as part of X */
    bool groups;
} pf_exact_problem;

/* Starts from `w`, and leaves the answer there. The solver has e. */
void pf_solve_exactly(pf_frame_solver *solver, const pf_exact_problem *problem, double tolerance,
                      float *w);

#endif
