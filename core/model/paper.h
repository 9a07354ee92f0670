/* The paper's model, untouched: X is a fixed set of frames at unit length, with one lambda. */
#ifndef PF_MODEL_PAPER_H
#define PF_MODEL_PAPER_H

#include "proxflow/separator.h"
#include "solver/frame.h"

/* `solver` has room for `count` atoms. The frames are packed. */
void pf_paper_learn(pf_frame_solver *solver, uint8_t *const *frames, int count);

/* Sets Xw from w; or, if no frame has been solved yet, to the last of the frames. */
void pf_paper_predict(pf_frame_solver *solver, const uint8_t *last_frame);

void pf_paper_solve(pf_frame_solver *solver, const pf_separator_settings *settings,
                    const uint8_t *frame);

void pf_paper_write_background(const pf_frame_solver *solver, uint8_t *frame, ptrdiff_t stride);

#endif
