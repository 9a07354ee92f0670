/* The kernel that finds the tiles in which there is nothing to solve.
 *
 * It works on a reduced picture, the means of pairs of rows, where noise is lower and objects are
 * not. An outlier counts only if its neighbour is one too, since the groups would never pay for
 * the outline of a lone one. A tile near the last mask is never quiet. Values are in sixteenths of
 * the planes' units, to fit 16 bits. */
#include <assert.h>

#include "dsp/neighbours.h"

/* The terms of the noise scale, times the level of an outlier. Factors are for `times`. */
typedef struct outlier_limits {
    short noise_gain[PF_COMPONENTS], floor[PF_COMPONENTS];
    short edge_slack, half_spread, calm_noise;
} outlier_limits;

PF_INLINE outlier_limits limits_for(const pf_comparison *e)
{
    const pf_tuning *t = e->tuning;
    const float level = t->threshold / 16;
    outlier_limits limits = {.edge_slack = as_factor(level * t->edge_slack),
                             .half_spread = as_factor(t->spread / 2),
                             .calm_noise = to_word(t->calm_noise * PF_LEVEL)};
    for (int k = 0; k < PF_COMPONENTS; k++) {
        limits.noise_gain[k] = as_factor(level * e->raise[k] * t->noise_gain);
        limits.floor[k] = (short)(to_word(16 * level * e->raise[k] * e->floor[k]) / 16);
    }
    return limits;
}

PF_INLINE short luma_limit(const outlier_limits *l, const pf_comparison *e, ptrdiff_t i, int stride)
{
    const int16_t *noise = e->noise[PF_LUMA] + i;
    const short spread =
        (short)(2 * times((short)(noise_nearby(noise, stride) - l->calm_noise), l->half_spread));
    return (short)(times(pf_smax(*noise, spread), l->noise_gain[PF_LUMA]) + l->floor[PF_LUMA] +
                   times(range_around(e->mean_luma + i, stride), l->edge_slack));
}

PF_INLINE short chroma_limit(const outlier_limits *l, const pf_comparison *e, ptrdiff_t i)
{
    return (short)(times(e->noise[PF_CHROMA][i], l->noise_gain[PF_CHROMA]) + l->floor[PF_CHROMA]);
}

PF_INLINE short mean_of_pair(const int16_t *p, ptrdiff_t below)
{
    return (short)((p[0] >> 5) + (p[below] >> 5));
}

PF_INLINE short pair_residual(const pf_comparison *e, int channel, ptrdiff_t i, ptrdiff_t below)
{
    return distance(mean_of_pair(e->frame.plane[channel] + i, below),
                    mean_of_pair(e->predicted.plane[channel] + i, below));
}

/* Whole rows at a time suit the memory's prefetching. */
static void find_quiet(uint8_t *quiet, const pf_comparison *comparison, pf_tile first, int count)
{
    const pf_comparison e = *comparison;
    const outlier_limits limits = limits_for(&e);
    const ptrdiff_t width = (ptrdiff_t)count * PF_TILE_WIDTH;
    assert(width <= PF_MAX_SIDE);
    short in_column[PF_MAX_SIDE], is_outlier[PF_MAX_SIDE + 1];
    memset(in_column, 0, (size_t)width * sizeof *in_column);
    is_outlier[width] = 0;
    for (ptrdiff_t y = 0; y < first.rows; y += 2) {
        const ptrdiff_t below = y + 1 < first.rows ? first.stride : 0;
        INDEPENDENT
        for (ptrdiff_t x = 0, i = first.start + y * first.stride; x < width; x++, i++) {
            const short chroma =
                pf_smax(pair_residual(&e, 1, i, below), pair_residual(&e, 2, i, below));
            const int luma_exceeds =
                pair_residual(&e, PF_LUMA, i, below) > luma_limit(&limits, &e, i, first.stride);
            const int chroma_exceeds = chroma > chroma_limit(&limits, &e, i);
            is_outlier[x] = (short)((luma_exceeds | chroma_exceeds) & e.valid[i]);
            in_column[x] = (short)(in_column[x] | e.near_mask[i] | e.near_mask[i + below]);
        }
        for (ptrdiff_t x = 0; x < width; x++)
            in_column[x] = (short)(in_column[x] | (is_outlier[x] & is_outlier[x + 1]));
    }
    for (ptrdiff_t tile = 0; tile < count; tile++) {
        short any = 0;
        for (int x = 0; x < PF_TILE_WIDTH; x++)
            any = (short)(any | in_column[tile * PF_TILE_WIDTH + x]);
        quiet[tile] = !any;
    }
}

void FOR_THIS_ISA(pf_dsp_init_screen)(pf_dsp *dsp)
{
    dsp->find_quiet = find_quiet;
}
