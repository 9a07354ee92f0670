/* Samples the background's pixels, and measures the frame's noise and light on them. */
#include "model/residuals.h"

#include <assert.h>

#include "dsp/weights.h"

/* Levels to one unit of the histogram of codec errors. */
enum { ERROR_UNIT = 2 * PF_LEVEL, STRIPS = 4, SIGNS = 2 };
/* Ticks for which something may fill the frame, as a lorry does, before it is taken for a new
 * scene. */
enum { PASSING = 4 * PF_TICKS_PER_SECOND };

static_assert(PF_DESIGN_ROWS <= UINT16_MAX, "a histogram counts in 16 bits");
static_assert(PF_MAX_SIDE <= INT16_MAX, "a sampled pixel's place is in 16 bits");

/* Black borders and blown highlights look the same in any light, and would hide a change of it. */
static bool is_clipped(const pf_comparison *e, int at)
{
    const float ycc[] = {e->frame.plane[0][at], e->frame.plane[1][at], e->frame.plane[2][at]};
    const float margin = e->tuning->clip_margin * PF_LEVEL;
    float rgb[3];
    pf_to_rgb(ycc, rgb);
    return ycc[PF_LUMA] < margin / 3 ||
           pf_fmax(pf_fmax(rgb[0], rgb[1]), rgb[2]) > PF_WHITE - margin;
}

/* A golden-ratio lattice is even, and lines up with no block or stripe in the picture. */
static void fill_sample(pf_pixel_sample *sample, const pf_dictionary *d, const pf_comparison *e,
                        int count, bool is_strict)
{
    const int stride = d->layout.stride;
    sample->count = 0;
    for (int i = 0; i < count; i++) {
        const int x =
            (int)((uint64_t)((uint32_t)i * 0x9E3779B9U) * (uint64_t)d->layout.width >> 32);
        const int y = i * d->layout.height / count, at = y * stride + x;
        const bool is_hidden = e->near_mask[at] || !e->valid[at] || is_clipped(e, at);
        const bool is_passing = e->near_mask[at] && e->foreground_ticks[at] < PASSING;
        if (is_strict ? is_hidden : is_passing)
            continue;
        pf_sampled_pixel *p = &sample->pixel[sample->count++];
        *p = (pf_sampled_pixel){.x = (int16_t)x, .y = (int16_t)y, .at = at};
        pf_noise_weights(p->unit, d, e, at);
    }
}

void pf_take_sample(pf_pixel_sample *sample, const pf_dictionary *d, const pf_comparison *e)
{
    const int count = pf_imin(PF_SAMPLE_PIXELS, d->layout.width * d->layout.height);
    fill_sample(sample, d, e, count, true);
    if (sample->count <= count / 8)
        fill_sample(sample, d, e, count, false);
    if (sample->count <= count / 16)
        sample->count = 0;
}

static float quantile(const pf_histogram *histogram, float share)
{
    float wanted = share * (float)histogram->total;
    int bin = 0;
    for (; bin < PF_BINS - 1 && (float)histogram->count[bin] < wanted; bin++)
        wanted -= (float)histogram->count[bin];
    return ((float)bin + wanted / pf_fmax(histogram->count[bin], 1)) / PF_BINS_PER_UNIT;
}

float pf_residual_ratio(const pf_histogram *sizes, const pf_tuning *t)
{
    /* A low quantile q of the size of Gaussian noise is q pi / 2 times its mean. */
    const float of_pure_noise = t->background_share * (float)M_PI_2 / t->noise_gain;
    return quantile(sizes, t->background_share) / of_pure_noise;
}

/* The codec errs everywhere, so the worst strip, which may hold surf or traffic, is left out. */
static float common_error(const pf_histogram *strips, const pf_tuning *t)
{
    float sum = 0, worst = 0;
    for (int i = 0; i < STRIPS; i++) {
        const float error = quantile(&strips[i], 1 - t->codec_share / SIGNS);
        sum += error;
        worst = pf_fmax(worst, error);
    }
    return (sum - worst) / (STRIPS - 1) * ERROR_UNIT;
}

/* A codec repeats blocks, so each pixel's own noise falls below the error of those that it sends.
 * That error shows as a tail of residuals among pixels that are otherwise calm. */
pf_frame_stats pf_measure_residuals(const pf_pixel_sample *sample, const pf_dictionary *d,
                                    const pf_comparison *e, const uint8_t *active)
{
    const pf_tuning *t = e->tuning;
    pf_histogram sizes[PF_COMPONENTS] = {0}, errors[PF_COMPONENTS][SIGNS][STRIPS] = {0};
    if (!sample->count)
        return (pf_frame_stats){.exposure_change = 1};
    pf_frame_stats stats = {0};
    float before = 0, now = 0;
    for (const pf_sampled_pixel *p = sample->pixel; p < sample->pixel + sample->count; p++) {
        before += pf_fmax(d->mean.plane[PF_LUMA][p->at], 0) + PF_LEVEL;
        now += pf_fmax(e->frame.plane[PF_LUMA][p->at], 0) + PF_LEVEL;
        const bool relit = active[pf_tile_of(&d->layout, p->x, p->y)];
        const bool calm =
            !e->near_mask[p->at] && (float)e->noise[PF_LUMA][p->at] <= t->calm_noise * PF_LEVEL;
        for (int c = 0; c < PF_CHANNELS; c++) {
            const float value = e->frame.plane[c][p->at];
            const float residual =
                relit ? value - (float)e->predicted.plane[c][p->at] : p->residual[c];
            const float size = fabsf(residual);
            pf_count(&sizes[c > 0], size * p->unit[c > 0]);
            const float excess = size - t->outlier_noise * (float)e->noise[c > 0][p->at];
            const bool counts = calm && size <= t->object_levels * PF_LEVEL;
            for (int sign = 0; sign < SIGNS; sign++)
                pf_count(&errors[c > 0][sign][(p - sample->pixel) * STRIPS / sample->count],
                         counts && sign == (residual < 0) ? excess / ERROR_UNIT : 0);
            stats.colourfulness += c ? fabsf(value) : 0;
        }
    }
    stats.exposure_change = pf_fmax(before / now, now / before);
    stats.colourfulness /= (float)(sample->count * PF_LEVEL);
    for (int k = 0; k < PF_COMPONENTS; k++) {
        stats.residual_ratio[k] = pf_residual_ratio(&sizes[k], t);
        /* A codec errs both ways. Shadows and dim objects that the mask has missed lie on one
         * side, and would raise the very threshold that hides them. */
        stats.codec_error[k] =
            pf_fmin(common_error(errors[k][0], t), common_error(errors[k][1], t));
    }
    return stats;
}
