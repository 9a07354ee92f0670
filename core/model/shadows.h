/* Learns at which ratios to the background this scene's shadows fall. */
#ifndef PF_MODEL_SHADOWS_H
#define PF_MODEL_SHADOWS_H

#include "model/model.h"

/* Adds the votes of a sample of the active tiles' pixels, which `phase` moves. */
void pf_vote_on_shadows(pf_shadow_votes *votes, const pf_layout *layout,
                        const pf_comparison *comparison, const uint8_t *active, uint32_t phase);

/* For each ratio, the share of such a change that is put down to shadow. */
void pf_shadow_shares(float *share, const pf_shadow_votes *votes, const pf_tuning *tuning,
                      float colourfulness);

#endif
