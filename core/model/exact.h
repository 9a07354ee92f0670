/* Poses, on every pixel, the weighted problem that the sampled fit and the cut stand in for. */
#ifndef PF_MODEL_EXACT_H
#define PF_MODEL_EXACT_H

#include "dsp/dsp.h"
#include "solver/frame.h"

/* `support` is the shortcut's. `w` holds the start, and receives the answer; the solver has e. */
void pf_solve_exactly(pf_frame_solver *solver, const pf_dictionary *dictionary,
                      const pf_evidence *evidence, const uint8_t *support, double atom_penalty,
                      double tolerance, float *w);

#endif
