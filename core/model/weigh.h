/* From w to the demands and capacities of the cut. */
#ifndef PF_MODEL_WEIGH_H
#define PF_MODEL_WEIGH_H

#include "model/frame_state.h"
#include "model/workspace.h"

/* Sets the solution's background and contrast. */
void pf_predict(const pf_workspace *ws, const pf_dictionary *dictionary, const float *w,
                const pf_image *frame, pf_solution *solution);

pf_evidence pf_gather_evidence(const pf_workspace *ws, const pf_separator_settings *settings,
                               const pf_model *model, const pf_observation *y,
                               const pf_solution *solution, const float *residual_ratio);

typedef struct pf_network_planes {
    int16_t *demand, *capacity;
    uint8_t *strength; /* the demand again, from 0 to 255 */
} pf_network_planes;

void pf_weigh_frame(const pf_workspace *ws, const pf_evidence *evidence, pf_network_planes *out);

#endif
