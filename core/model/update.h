/* Keeps the dictionary and the noise up to date with the frame just separated. */
#ifndef PF_MODEL_UPDATE_H
#define PF_MODEL_UPDATE_H

#include "model/frame_state.h"
#include "model/residuals.h"
#include "model/workspace.h"

typedef struct pf_update {
    pf_rates rates;
    float follow; /* the rate of the reference for change detection */
    float step;   /* the seconds that the frame stands for in running means */
} pf_update;

/* Advances the model's clocks, and chooses the update for a frame of a running video. */
pf_update pf_plan_update(const pf_tuning *tuning, pf_model *model, float residual_ratio,
                         double interval, double hold);

/* The update for training frames, which are far apart and out of order. */
pf_update pf_plan_replay(const pf_tuning *tuning);

/* The frame that the model learns from. */
typedef struct pf_lesson {
    const pf_observation *y;
    const pf_solution *solution;
    const pf_frame_stats *stats;
    const uint8_t *absorption; /* the rate at which what the mask hides is learned */
    uint8_t *resting; /* out: the foreground that has been still for long enough to be tested */
} pf_lesson;

void pf_update_model(const pf_workspace *ws, pf_model *model, const pf_update *update,
                     const pf_lesson *lesson);

#endif
