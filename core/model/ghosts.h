/* Absorbs the resting foreground that is really background. */
#ifndef PF_MODEL_GHOSTS_H
#define PF_MODEL_GHOSTS_H

#include "model/outlines.h"

typedef struct pf_ghost_search {
    pf_workspace *ws;
    pf_model *model;
    const pf_image *frame;
    const pf_solution *solution;
    uint8_t *resting;    /* a plane, which is used up */
    pf_outline *outline; /* room for each blob's */
    bool replaying;      /* a replay has no times, so only outlines mean anything in it */
} pf_ghost_search;

/* Returns whether it has changed the model. */
bool pf_absorb_ghosts(const pf_ghost_search *search);

#endif
