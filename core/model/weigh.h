/* From w to the demands and capacities of the cut. */
#ifndef PF_MODEL_WEIGH_H
#define PF_MODEL_WEIGH_H

#include "model/frame_state.h"
#include "model/workspace.h"

typedef struct pf_weights {
    pf_cut_planes planes;
    uint8_t *dirty; /* by tile: whether its evidence and demand may not be zero */
} pf_weights;

void pf_weights_alloc(pf_weights *weights, pf_arena *arena, const pf_layout *layout);

/* With the usual noise, and no shadows. */
pf_comparison pf_compare(const pf_tuning *tuning, const pf_model *model, const pf_observation *y,
                         const pf_solution *solution);

/* Sets the solution's background, without the local light; its contrast; and its active tiles.
 * Tiles that are `explained`, if that is not NULL, are left to B unless they are beside an active
 * one.
 */
void pf_predict(const pf_workspace *ws, const pf_dictionary *dictionary, const float *w,
                const pf_comparison *comparison, const uint8_t *explained, pf_solution *solution);

void pf_weigh_frame(pf_weights *weights, const pf_workspace *ws, const pf_comparison *comparison,
                    const uint8_t *active, bool groups);

#endif
