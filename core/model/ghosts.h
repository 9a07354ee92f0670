/* Absorbs the resting foreground that is really background. */
#ifndef PF_MODEL_GHOSTS_H
#define PF_MODEL_GHOSTS_H

#include "model/frame_state.h"
#include "model/workspace.h"

typedef struct pf_ghosts {
    uint8_t *resting; /* in: a plane, which is used up */
    struct pf_outline *outline;
} pf_ghosts;

void pf_ghosts_alloc(pf_ghosts *ghosts, pf_arena *arena, const pf_layout *layout);

/* A replay has no times, so only outlines mean anything in it. */
void pf_absorb_ghosts(pf_ghosts *ghosts, pf_workspace *ws, pf_model *model, const pf_image *frame,
                      const pf_solution *solution, bool replaying);

#endif
