/* Fits w on a sample of the pixels. */
#ifndef PF_MODEL_FIT_H
#define PF_MODEL_FIT_H

#include "model/frame_state.h"
#include "model/workspace.h"

typedef struct pf_fit pf_fit;

typedef struct pf_fit_result {
    float w[PF_ATOMS];
    /* The frame's typical residual over its usual one, in luma and in chroma. */
    float residual_ratio[PF_COMPONENTS];
    int rounds;
} pf_fit_result;

/* Lives as long as the arena. */
pf_fit *pf_fit_create(pf_arena *arena, const pf_layout *layout);

/* Starts from the model's w. */
pf_fit_result pf_fit_background(pf_fit *fit, const pf_workspace *ws, const pf_model *model,
                                const pf_observation *y);

/* The l1 penalty that the fit puts on an atom of unit weighted length over the whole frame. */
double pf_atom_penalty(const pf_fit *fit, const pf_workspace *ws);

#endif
