/* Absorbs the resting foreground that is really background. */
#ifndef PF_MODEL_GHOSTS_H
#define PF_MODEL_GHOSTS_H

#include "model/outlines.h"

/* Uses up the plane `resting`. A replay has no times, so only outlines mean anything in it.
 * Returns whether it has changed the model. */
bool pf_absorb_ghosts(pf_outline *outline, pf_workspace *ws, pf_model *model, const pf_image *frame,
                      const pf_solution *solution, uint8_t *resting, bool replaying);

#endif
