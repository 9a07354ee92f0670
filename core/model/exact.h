/* Poses, on every pixel, the problem that the sampled fit and the cut stand in for. */
#ifndef PF_MODEL_EXACT_H
#define PF_MODEL_EXACT_H

#include "model/frame_state.h"
#include "solver/frame.h"

/* `w` holds the shortcut's, and receives the answer; the solver has e. */
void pf_solve_exactly(pf_frame_solver *solver, const pf_dictionary *dictionary,
                      const pf_evidence *evidence, const pf_cut_planes *planes,
                      const pf_solution *shortcut, double tolerance, float *w);

#endif
