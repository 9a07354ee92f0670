/* Fits w on a sample of the pixels. */
#ifndef PF_MODEL_FIT_H
#define PF_MODEL_FIT_H

#include "model/residuals.h"
#include "model/workspace.h"

typedef struct pf_fit pf_fit;

/* Lives as long as the arena. */
pf_fit *pf_fit_create(pf_arena *arena);

/* `w` holds the start, and receives the answer. Returns the rounds that it took. */
int pf_fit_background(pf_fit *fit, const pf_workspace *ws, const pf_dictionary *dictionary,
                      const pf_image *frame, pf_pixel_sample *sample, float *w);

#endif
