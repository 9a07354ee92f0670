/* The atoms with local support: a smooth gain on the background, from a grid of cells. */
#ifndef PF_MODEL_LIGHT_H
#define PF_MODEL_LIGHT_H

#include "model/frame_state.h"
#include "model/workspace.h"

/* Each array is a grid of cells, with a border. */
typedef struct pf_light {
    int columns, rows, stride;
    float *gain;
    float *measured, *trust;  /* each cell's own gain, and its weight */
    float *textured, *misfit; /* from 0 to 1: how far texture speaks for that gain, and against */
    float *weight, *pull, *scratch;
} pf_light;

void pf_light_alloc(pf_light *light, pf_arena *arena, const pf_layout *layout);

/* Fits the gain that takes the comparison's prediction to its frame. */
void pf_fit_light(pf_light *light, const pf_workspace *ws, const pf_comparison *comparison,
                  const uint8_t *active);

/* Applies it to the solution's background, and clips that as the camera does. */
void pf_relight(const pf_light *light, const pf_workspace *ws, const pf_image *mean,
                const pf_image *frame, pf_solution *solution);

#endif
