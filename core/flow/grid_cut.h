/* The support of the grid prox without its magnitudes: one exact minimum cut, in integers. */
#ifndef PF_FLOW_GRID_CUT_H
#define PF_FLOW_GRID_CUT_H

#include "dsp/dsp.h"

typedef struct pf_grid_cut pf_grid_cut;

/* Lives as long as the arena. */
pf_grid_cut *pf_grid_cut_create(pf_arena *arena, const pf_layout *layout);

/* The planes' `demand` is what each pixel has left after the l1 penalty, and their `capacity` the
 * weights of the squares centred on them. Both are at most PF_MAX_DEMAND,
 * are 0 for pixels and squares not wholly inside the image, and are used up. Only the `active`
 * tiles may have a demand. Sets the ones of the plane `support`, which must be all 0. */
void pf_grid_cut_solve(pf_grid_cut *cut, const pf_dsp *dsp, pf_pool *pool, const uint8_t *active,
                       const pf_cut_planes *planes, uint8_t *support);

#endif
