/* Learns which ratios of darkening are shadows in this scene: those that keep its texture. */
#include "model/shadows.h"

#include <assert.h>
#include <stdlib.h>

#include "dsp/weights.h"

enum { SAMPLES = 2000, REACH = 3, MIN_CONTRAST = 6 * PF_LEVEL >> PF_CONTRAST_SHIFT };
static_assert(REACH <= (int)PF_MARGIN, "a vote looks no further than the margins");
/* The squared gradient, in noise units, at which a vote has half its weight. */
static const float HALF_VOTE = 0.3f;
/* The share of a pixel's change that its neighbours must have too, to be inside the same thing. */
static const float SAME_CHANGE = 0.4f;

static void vote(pf_shadow_votes *votes, const pf_comparison *e, int at, int stride)
{
    const pf_tuning *t = e->tuning;
    const int16_t *y = e->frame.plane[PF_LUMA] + at, *xw = e->predicted.plane[PF_LUMA] + at;
    const float scale = pf_noise_scale(e, PF_LUMA, at), residual = (float)(*y - *xw);
    if (fabsf(residual) < t->threshold * scale)
        return;
    const float change = pf_relative_change(residual, *xw);
    float tint = 0;
    for (int c = 1; c < PF_CHANNELS; c++)
        tint +=
            fabsf((float)e->frame.plane[c][at] - (1 + change) * (float)e->predicted.plane[c][at]);
    if (tint > pf_noise_scale(e, PF_CHROMA, at))
        return;
    pf_shadow_votes *v = &votes[pf_ratio_bin(change)];
    for (int k = 0; k < 2; k++) {
        const int step = REACH * (k ? stride : 1);
        const float seen = (float)(y[step] - y[-step]) / scale;
        const float expected = (1 + change) * (float)(xw[step] - xw[-step]) / scale;
        /* A smooth object and a shadow lie equally far from the middle of this range. */
        if (fabsf(seen - expected / 2) > 1 + fabsf(expected) / 2 ||
            (float)abs(y[step] + y[-step] - 2 * *y) > (1 + fabsf(expected)) * scale ||
            (float)(y[step] - xw[step]) / residual < SAME_CHANGE ||
            (float)(y[-step] - xw[-step]) / residual < SAME_CHANGE)
            continue;
        const float weight = expected / (HALF_VOTE + expected * expected),
                    error = weight * (seen - expected);
        v->shared += weight * seen;
        v->expected += weight * expected;
        v->variance += error * error;
        v->count++;
    }
}

void pf_vote_on_shadows(pf_shadow_votes *votes, const pf_layout *layout, const pf_comparison *e,
                        const uint8_t *active, uint32_t phase)
{
    int tiles = 0;
    for (int i = 0; i < pf_tile_count(layout); i++)
        tiles += active[i];
    const int step = pf_imax((int)sqrtf((float)tiles * PF_TILE_WIDTH * PF_BAND_ROWS / SAMPLES), 2);
    const int left = (int)(phase / (uint32_t)step % (uint32_t)step);
    for (int y = (int)(phase % (uint32_t)step); y < layout->height; y += step) {
        const uint8_t *row = active + (ptrdiff_t)(y / PF_BAND_ROWS) * layout->tiles;
        for (int x = left, at = y * layout->stride + x; x < layout->width; x += step, at += step)
            if (row[x / PF_TILE_WIDTH] && e->contrast[at] > MIN_CONTRAST && e->valid[at])
                vote(votes, e, at, layout->stride);
    }
}

static float change_at(int bin)
{
    return ((float)bin + 0.5f) / (PF_RATIO_BINS / 2.0f) - 1;
}

/* From a lower confidence bound on the slope. */
static float share_by_texture(const pf_shadow_votes *v, const pf_tuning *t, float change)
{
    if (change < -t->darkest_shadow || change > 0)
        return 0;
    const float prior = change > -t->soft_shadow ? t->soft_prior * t->shadow_prior_weight : 0;
    const float slope = (v->shared - t->shadow_errors * sqrtf(v->variance) + prior) /
                        (v->expected + t->shadow_prior_weight);
    return pf_fclamp((slope - t->shadow_texture) / t->shadow_texture_span, 0, 1);
}

/* The umbra is the commonest ratio among hard shadows. Every lighter ratio is its penumbra, whose
 * own gradient hides the texture. */
void pf_shadow_shares(float *share, const pf_shadow_votes *votes, const pf_tuning *t,
                      float colourfulness)
{
    int umbra = 0;
    float most_votes = 0;
    for (int bin = 0; bin < PF_RATIO_BINS; bin++) {
        share[bin] = share_by_texture(&votes[bin], t, change_at(bin));
        if (change_at(bin) < -t->soft_shadow && share[bin] * votes[bin].count > most_votes) {
            most_votes = share[bin] * votes[bin].count;
            umbra = bin;
        }
    }
    for (int bin = umbra + 1; change_at(bin) < 0; bin++)
        share[bin] = pf_fmax(share[bin], share[umbra]);
    for (int bin = 0; colourfulness < t->grey_levels && bin < PF_RATIO_BINS; bin++)
        share[bin] *= colourfulness / t->grey_levels;
}
