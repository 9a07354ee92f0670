/* How much each residual counts: the diagonal D of the problem  1/2 |D (y - Xw) - e|^2 + ... */
#ifndef PF_DSP_WEIGHTS_H
#define PF_DSP_WEIGHTS_H

#include "dsp/atoms.h"
#include "util/numeric.h"

/* Edges jitter, so a share of the luma range around a pixel is added to its noise. */
static const float EDGE_SLACK = 0.05f;

/* A change of luma within these shares may be a shadow or a reflection... */
static const float DARKEST_SHADOW = 0.25f;
static const float BRIGHTEST_GLOW = 0.15f;
/* ... and then only part of it counts, plus multiples of whatever speaks against that: going
 * beyond the limits, a change of hue, and a change of texture above a share of the noise. */
static const float SHADOW_KEPT = 0.2f;
static const float BEYOND_SHADOW = 4.0f;
static const float TINT_GAIN = 2.0f;
static const float TEXTURE_SLACK = 0.6f;

/* Lenses and codecs smear an object's edge, which truly lies at about half its contrast. */
static const float HALO = 0.45f;
/* Further out, ringing and contact shadows reach this share of it. */
static const float WIDE_HALO = 0.25f;

/* No residual counts for more than this, so a huge one pulls on w less and less. */
static const float MOST_EVIDENCE = 14.0f;

/* The residual that is one unit in luma (0) or in colour (1), before any allowance. */
PF_INLINE float pf_noise_scale(const pf_evidence *e, int kind, int at)
{
    return e->noise_gain * e->raise[kind] * (float)e->noise[kind][at] +
           e->raise[kind] * e->noise_floor[kind];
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
    const float luma_scale = pf_noise_scale(e, 0, at) + EDGE_SLACK * range;
    const float colour_scale = pf_noise_scale(e, 1, at);

    const float background = *luma, residual = (float)e->frame.plane[0][at] - background;
    const float change = residual / (pf_fmax(background, 0) + PF_LEVEL);
    const float shade = pf_fclamp(change, -DARKEST_SHADOW, BRIGHTEST_GLOW);
    for (int c = 1; c < PF_CHANNELS; c++) {
        const float expected = e->predicted.plane[c][at];
        const float shift = (float)e->frame.plane[c][at] - expected;
        u[c] = pf_fmin(fabsf(shift), fabsf(shift - shade * expected));
    }
    const float unlike_shadow =
        BEYOND_SHADOW * fabsf(residual - shade * background) +
        TINT_GAIN * pf_fmax(u[1] + u[2] - colour_scale, 0) +
        pf_fmax(pf_texture_change(e, at, 1 + change) - TEXTURE_SLACK * luma_scale, 0);
    u[0] = pf_fmin(fabsf(residual), SHADOW_KEPT * fabsf(residual) + unlike_shadow);

    const short nearby =
        pf_smax(pf_highest_around(contrast, 1, s), pf_highest_around(contrast, 2, 2 * s));
    const short around = pf_smax(pf_highest_around(contrast, 4, 4 * s),
                                 pf_highest_around(contrast, PF_MARGIN, PF_MARGIN * s));
    const float halo = pf_fmax(HALO * (float)nearby, WIDE_HALO * (float)around);
    const float inside = pf_fmin((float)*contrast / (halo + 1), 1);
    const float luma_weight = inside * inside / luma_scale,
                colour_weight = inside * inside / colour_scale;
    for (int c = 0; c < PF_CHANNELS; c++)
        u[c] = pf_fmin(u[c] * (c ? colour_weight : luma_weight), MOST_EVIDENCE);
}

#endif
