/* The noise scale, by which residuals are weighted. */
#ifndef PF_DSP_WEIGHTS_H
#define PF_DSP_WEIGHTS_H

#include <stdlib.h>

#include "dsp/atoms.h"
#include "util/numeric.h"

/* The residual that is one noise unit, where the mean residual is `noise`. Darkness is from 0 to
 * 1. */
PF_INLINE float pf_scale_for(const pf_comparison *e, const pf_tuning *t, int component, float noise,
                             float darkness)
{
    return e->raise[component] *
           (t->noise_gain * noise + e->floor[component] - darkness * e->glare[component]);
}

PF_INLINE float pf_noise_scale(const pf_comparison *e, int component, ptrdiff_t at)
{
    return pf_scale_for(e, e->tuning, component, e->noise[component][at], 0);
}

/* A pixel's entries of D: one over its noise scale, with slack for the jitter of B's edges. */
PF_INLINE void pf_noise_weights(float weight[PF_COMPONENTS], const pf_dictionary *d,
                                const pf_comparison *e, int at)
{
    const int16_t *luma = d->mean.plane[PF_LUMA] + at;
    const int stride = d->layout.stride;
    const float range = (float)pf_imax(abs(luma[1] - luma[-1]), abs(luma[stride] - luma[-stride]));
    weight[PF_LUMA] = 1 / (pf_noise_scale(e, PF_LUMA, at) + e->tuning->edge_slack * range);
    weight[PF_CHROMA] = 1 / pf_noise_scale(e, PF_CHROMA, at);
}

/* The residual over the background: the frame's ratio to it, less 1. */
PF_INLINE float pf_relative_change(float residual, float background)
{
    return residual / (pf_fmax(background, 0) + PF_LEVEL);
}

PF_INLINE int pf_ratio_bin(float change)
{
    return (int)pf_fclamp((1 + change) * (PF_RATIO_BINS / 2.0f), 0, PF_RATIO_BINS - 1);
}

#endif
