/* Keeps the dictionary and the noise up to date with the frame just separated. */
#ifndef PF_MODEL_UPDATE_H
#define PF_MODEL_UPDATE_H

#include "model/frame_state.h"
#include "model/workspace.h"

typedef struct pf_update {
    pf_rates rates;
    bool store; /* the frame as an atom */
} pf_update;

/* Advances the model's clocks, and chooses the update for a frame of a running video. */
pf_update pf_plan_update(const pf_tuning *tuning, pf_model *model, pf_shift shift,
                         float residual_ratio, double interval, double hold);

/* The update for training frames, which are far apart and out of order. */
pf_update pf_plan_replay(const pf_tuning *tuning);

/* Sets the plane `resting` to the foreground that has been still for long enough to be tested. */
void pf_update_model(pf_workspace *ws, pf_model *model, const pf_update *update,
                     const pf_image *frame, const pf_solution *solution, uint8_t *resting);

#endif
