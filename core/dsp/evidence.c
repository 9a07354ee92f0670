/* The kernel that turns residuals into evidence, and contrast into the squares' capacities.
 *
 * Each step is a pass of its own over the tile. That reads better than one fused loop, and is
 * faster too, since each pass then fits the registers. */
#include <assert.h>

#include "dsp/neighbours.h"
#include "dsp/weights.h"

typedef float tile_values[PF_BAND_ROWS][PF_TILE_WIDTH];

/* The distances at which a halo's source is looked for, and at which texture is compared. */
enum { HALO_NEAR = 4, HALO_FAR = PF_MARGIN, TEXTURE_STEP = 2 };

static_assert(TEXTURE_STEP <= (int)PF_MARGIN, "no step looks beyond the margins");

/* The noise that a gust may bring from the pixels nearby. It is negative if they are calm. */
PF_INLINE float spread_noise(const pf_tuning *t, float nearby)
{
    return t->spread * (nearby - t->calm_noise * PF_LEVEL);
}

/* From 0 at `dark_level` to 1 at black. */
PF_INLINE float darkness_of(const pf_tuning *t, float luma)
{
    return pf_fclamp(1 - luma * (1 / (t->dark_level * PF_LEVEL)), 0, 1);
}

static void find_noise_scales(tile_values scale[PF_COMPONENTS], const pf_comparison *comparison,
                              pf_tile tile)
{
    const pf_comparison e = *comparison;
    const pf_tuning t = *e.tuning;
    FOR_EACH_PIXEL (tile) {
        const int16_t *luma = e.predicted.plane[PF_LUMA] + i, *noise = e.noise[PF_LUMA] + i;
        const float spread = spread_noise(&t, noise_nearby(noise, tile.stride));
        const float luma_noise = pf_fmax(*noise, spread);
        const float chroma_noise = pf_fmax(e.noise[PF_CHROMA][i], t.spread_chroma * spread);
        const float darkness = darkness_of(&t, *luma);
        const float jitter = t.edge_slack * (float)range_around(luma, tile.stride);
        scale[PF_LUMA][y][x] = pf_scale_for(&e, &t, PF_LUMA, luma_noise, darkness) + jitter;
        scale[PF_CHROMA][y][x] = pf_scale_for(&e, &t, PF_CHROMA, chroma_noise, darkness);
    }
}

/* Each pixel's relative change of luma, and the share of that which is put down to shadow. */
static void find_shadows(tile_values change, tile_values shadow, const pf_comparison *comparison,
                         pf_tile tile)
{
    const pf_comparison e = *comparison;
    FOR_EACH_PIXEL (tile) {
        const float seen = e.frame.plane[PF_LUMA][i], expected = e.predicted.plane[PF_LUMA][i];
        change[y][x] = pf_relative_change(seen - expected, expected);
        shadow[y][x] = e.shadow[pf_ratio_bin(change[y][x])];
    }
}

/* How far a pixel's four neighbours are, on average, from having changed by its own gain. */
PF_INLINE float texture_change(const int16_t *seen, const int16_t *expected, ptrdiff_t stride,
                               float gain)
{
    const ptrdiff_t offset[] = {-TEXTURE_STEP, TEXTURE_STEP, -TEXTURE_STEP * stride,
                                TEXTURE_STEP * stride};
    float sum = 0;
    UNROLLED
    for (int k = 0; k < 4; k++)
        sum += fabsf((float)seen[offset[k]] - gain * (float)expected[offset[k]]);
    return 0.25f * sum;
}

/* Of a luma residual, in noise units: what the shadow leaves, plus any change of texture, which no
 * shadow makes. */
PF_INLINE float luma_not_shadow(const pf_tuning *t, float size, float shadow, float texture)
{
    return pf_fmin(size, (1 - shadow) * size +
                             pf_fclamp(texture - t->texture_slack, 0, t->texture_limit));
}

/* A shadow dims a colour difference as it does luma. */
PF_INLINE float chroma_not_shadow(float seen, float expected, float dimming)
{
    return pf_fmin(fabsf(seen - expected - dimming * expected), fabsf(seen - expected));
}

/* Sets the length of the three weighted residuals, less what shadows explain. */
static void find_lengths(tile_values length, tile_values scale[PF_COMPONENTS],
                         const pf_comparison *comparison, pf_tile tile)
{
    const pf_image f = comparison->frame, p = comparison->predicted;
    const pf_tuning t = *comparison->tuning;
    tile_values change, shadow;
    find_shadows(change, shadow, comparison, tile);
    FOR_EACH_PIXEL (tile) {
        const int16_t *seen = f.plane[PF_LUMA] + i, *expected = p.plane[PF_LUMA] + i;
        const float weight = 1 / scale[PF_LUMA][y][x];
        const float texture = texture_change(seen, expected, tile.stride, 1 + change[y][x]);
        length[y][x] = luma_not_shadow(&t, weight * fabsf((float)*seen - (float)*expected),
                                       shadow[y][x], weight * texture);
    }
    FOR_EACH_PIXEL (tile) {
        const float dimming = shadow[y][x] * change[y][x];
        const float orange = chroma_not_shadow(f.plane[1][i], p.plane[1][i], dimming);
        const float green = chroma_not_shadow(f.plane[2][i], p.plane[2][i], dimming);
        const float luma = length[y][x], chroma_scale = scale[PF_CHROMA][y][x];
        length[y][x] =
            sqrtf(luma * luma + (orange * orange + green * green) / (chroma_scale * chroma_scale));
    }
}

/* Lenses and codecs smear a strong contrast into its surroundings, and leave a trail behind it.
 * From 1 for a contrast above that halo, to 0 for none. */
PF_INLINE float share_above_halo(const pf_tuning *t, float contrast, float strongest)
{
    const float ratio = pf_fmin(contrast / (t->halo * strongest + 1), 1);
    return ratio * ratio;
}

static void write_evidence(int16_t *evidence, tile_values length, const pf_comparison *comparison,
                           pf_tile tile)
{
    const int16_t *contrast = comparison->contrast, *peak = comparison->peak;
    const pf_tuning t = *comparison->tuning;
    FOR_EACH_PIXEL (tile) {
        const short nearby = highest_within(contrast + i, HALO_NEAR, HALO_FAR, tile.stride);
        const float kept = share_above_halo(&t, contrast[i], pf_smax(nearby, peak[i]));
        evidence[i] =
            truncated(pf_fmin(kept * length[y][x] * (PF_UNIT / t.threshold), PF_MAX_EVIDENCE));
    }
}

/* A square is cheaper across a step in the contrast, so that outlines lie on edges. Its penalty is
 * half-way down at the knee. */
PF_INLINE float square_penalty(const pf_tuning *t, float step, float luma_scale)
{
    const float knee = t->faint_edge * PF_LEVEL + t->edge_noise * luma_scale;
    return t->min_square + (1 - t->min_square) * (knee * knee) / (knee * knee + step * step);
}

static void write_capacities(int16_t *capacity, tile_values luma_scale,
                             const pf_comparison *comparison, pf_tile tile)
{
    const int16_t *contrast = comparison->contrast;
    const pf_tuning t = *comparison->tuning;
    FOR_EACH_PIXEL (tile) {
        const short highest = pf_smax(highest_around(contrast + i, 1, tile.stride), contrast[i]);
        const short lowest = pf_smin(lowest_around(contrast + i, tile.stride), contrast[i]);
        const float step = (float)distance(highest, lowest) * (1 << PF_CONTRAST_SHIFT);
        // NOLINTNEXTLINE(clang-analyzer-core.CallAndMessage): find_noise_scales set it.
        capacity[i] = truncated(PF_UNIT * square_penalty(&t, step, luma_scale[y][x]));
    }
}

static void weigh(const pf_cut_planes *out, const pf_comparison *comparison, pf_tile tile)
{
    tile_values scale[PF_COMPONENTS], length;
    find_noise_scales(scale, comparison, tile);
    find_lengths(length, scale, comparison, tile);
    write_evidence(out->evidence, length, comparison, tile);
    write_capacities(out->capacity, scale[PF_LUMA], comparison, tile);
}

void FOR_THIS_ISA(pf_dsp_init_evidence)(pf_dsp *dsp)
{
    dsp->weigh = weigh;
}
