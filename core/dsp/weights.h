/* How much each residual counts: the diagonal D of the problem  1/2 |D (y - Xw) - e|^2 + ... */
#ifndef PF_DSP_WEIGHTS_H
#define PF_DSP_WEIGHTS_H

#include "dsp/atoms.h"
#include "util/numeric.h"

/* The residual that is one unit in luma or in chroma, before any allowance. */
PF_INLINE float pf_noise_scale(const pf_evidence *e, int component, int at)
{
    const float floor = component == PF_LUMA ? e->tuning.luma_floor : e->tuning.chroma_floor;
    return e->tuning.noise_gain * e->raise[component] * (float)e->noise[component][at] +
           e->raise[component] * (floor * PF_LEVEL);
}

PF_INLINE short pf_highest_around(const int16_t *p, int across, int down)
{
    return pf_smax(pf_smax(p[-across], p[across]), pf_smax(p[-down], p[down]));
}

/* How far the neighbours are from having changed by the same gain. */
PF_INLINE float pf_texture_change(const pf_evidence *e, int at, float gain)
{
    const int16_t *y = e->frame.plane[0] + at, *xw = e->predicted.plane[0] + at;
    const int s = 2 * e->stride;
    return 0.25f *
           (fabsf((float)y[-2] - gain * (float)xw[-2]) + fabsf((float)y[2] - gain * (float)xw[2]) +
            fabsf((float)y[-s] - gain * (float)xw[-s]) + fabsf((float)y[s] - gain * (float)xw[s]));
}

/* Sets u to |D (y - Xw)| at one pixel, in units of the noise. */
PF_INLINE void pf_weigh(const pf_evidence *e, int at, float u[PF_CHANNELS])
{
    const int s = e->stride;
    const int16_t *luma = e->predicted.plane[0] + at, *contrast = e->contrast + at;
    const short lowest = pf_smin(pf_smin(luma[-1], luma[1]), pf_smin(luma[-s], luma[s]));
    const float range = (float)(pf_highest_around(luma, 1, s) - lowest);
    const float luma_scale = pf_noise_scale(e, PF_LUMA, at) + e->tuning.edge_slack * range;
    const float colour_scale = pf_noise_scale(e, PF_CHROMA, at);

    const float background = *luma, residual = (float)e->frame.plane[0][at] - background;
    const float change = residual / (pf_fmax(background, 0) + PF_LEVEL);
    const float shade = pf_fclamp(change, -e->tuning.darkest_shadow, e->tuning.brightest_glow);
    for (int c = 1; c < PF_CHANNELS; c++) {
        const float expected = e->predicted.plane[c][at];
        const float shift = (float)e->frame.plane[c][at] - expected;
        u[c] = pf_fmin(fabsf(shift), fabsf(shift - shade * expected));
    }
    const float unlike_shadow =
        e->tuning.beyond_shadow * fabsf(residual - shade * background) +
        e->tuning.tint_gain * pf_fmax(u[1] + u[2] - colour_scale, 0) +
        pf_fmax(pf_texture_change(e, at, 1 + change) - e->tuning.texture_slack * luma_scale, 0);
    u[0] = pf_fmin(fabsf(residual), e->tuning.shadow_kept * fabsf(residual) + unlike_shadow);

    const short nearby =
        pf_smax(pf_highest_around(contrast, 1, s), pf_highest_around(contrast, 2, 2 * s));
    const short around = pf_smax(pf_highest_around(contrast, 4, 4 * s),
                                 pf_highest_around(contrast, PF_MARGIN, PF_MARGIN * s));
    const float halo = pf_fmax(e->tuning.halo * (float)nearby, e->tuning.wide_halo * (float)around);
    const float inside = pf_fmin((float)*contrast / (halo + 1), 1);
    const float luma_weight = inside * inside / luma_scale,
                colour_weight = inside * inside / colour_scale;
    for (int c = 0; c < PF_CHANNELS; c++)
        u[c] = pf_fmin(u[c] * (c ? colour_weight : luma_weight), e->tuning.max_evidence);
}

#endif
