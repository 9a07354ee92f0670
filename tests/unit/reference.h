/* The rules of the pixel kernels, one pixel at a time and in floats, written to be read.
 *
 * Values are in levels, noise units, thresholds and squares, where the kernels have fixed point.
 * tests/unit/checkasm.c holds each kernel to these. */
#ifndef TESTS_REFERENCE_H
#define TESTS_REFERENCE_H

#include <math.h>

#include "dsp/dsp.h"

/* A pixel of a comparison. */
typedef struct place {
    const pf_comparison *c;
    int at, stride;
} place;

static inline place moved(place p, int right, int down)
{
    return (place){p.c, p.at + down * p.stride + right, p.stride};
}

/* The k-th of the four pixels at that distance. */
static inline place neighbour(place p, int k, int distance)
{
    static const int RIGHT[] = {-1, 1, 0, 0}, DOWN[] = {0, 0, -1, 1};
    return moved(p, RIGHT[k] * distance, DOWN[k] * distance);
}

static inline float levels(const int16_t *plane, place p)
{
    return (float)plane[p.at] / PF_LEVEL;
}

static inline float seen(place p, int channel)
{
    return levels(p.c->frame.plane[channel], p);
}

static inline float expected(place p, int channel)
{
    return levels(p.c->predicted.plane[channel], p);
}

static inline float clamp(float value, float low, float high)
{
    return fminf(fmaxf(value, low), high);
}

static inline float highest(const int16_t *plane, place p, int distance)
{
    float most = -INFINITY;
    for (int k = 0; k < 4; k++)
        most = fmaxf(most, levels(plane, neighbour(p, k, distance)));
    return most;
}

static inline float lowest(const int16_t *plane, place p)
{
    float least = INFINITY;
    for (int k = 0; k < 4; k++)
        least = fminf(least, levels(plane, neighbour(p, k, 1)));
    return least;
}

/* ---- Evidence ---- */

static inline float noise_with_gusts(place p, int component)
{
    const pf_tuning *t = p.c->tuning;
    const int16_t *luma_noise = p.c->noise[PF_LUMA];
    const float nearby = fmaxf(highest(luma_noise, p, 3), highest(luma_noise, p, 6));
    const float gust = t->spread * (nearby - t->calm_noise);
    return fmaxf(levels(p.c->noise[component], p),
                 component == PF_LUMA ? gust : t->spread_chroma * gust);
}

static inline float noise_scale(place p, int component)
{
    const pf_tuning *t = p.c->tuning;
    const int16_t *luma = p.c->predicted.plane[PF_LUMA];
    const float darkness = clamp(1 - expected(p, PF_LUMA) / t->dark_level, 0, 1);
    const float floor = (p.c->floor[component] - darkness * p.c->glare[component]) / PF_LEVEL;
    const float jitter = t->edge_slack * (highest(luma, p, 1) - lowest(luma, p));
    return p.c->raise[component] * (t->noise_gain * noise_with_gusts(p, component) + floor) +
           (component == PF_LUMA ? jitter : 0);
}

static inline float gain_of(place p)
{
    return 1 + (seen(p, PF_LUMA) - expected(p, PF_LUMA)) / (fmaxf(expected(p, PF_LUMA), 0) + 1);
}

static inline float shadow_share(place p)
{
    return p.c->shadow[(int)clamp(gain_of(p) * PF_RATIO_BINS / 2, 0, PF_RATIO_BINS - 1)];
}

static inline float change_of_texture(place p)
{
    float sum = 0;
    for (int k = 0; k < 4; k++) {
        const place near = neighbour(p, k, 2);
        sum += fabsf(seen(near, PF_LUMA) - gain_of(p) * expected(near, PF_LUMA));
    }
    return sum / 4 / noise_scale(p, PF_LUMA);
}

static inline float luma_residual(place p)
{
    const pf_tuning *t = p.c->tuning;
    const float size = fabsf(seen(p, PF_LUMA) - expected(p, PF_LUMA)) / noise_scale(p, PF_LUMA);
    const float texture = clamp(change_of_texture(p) - t->texture_slack, 0, t->texture_limit);
    return fminf(size, (1 - shadow_share(p)) * size + texture);
}

static inline float chroma_residual(place p, int channel)
{
    const float shaded = expected(p, channel) * (1 + shadow_share(p) * (gain_of(p) - 1));
    return fminf(fabsf(seen(p, channel) - shaded), fabsf(seen(p, channel) - expected(p, channel))) /
           noise_scale(p, PF_CHROMA);
}

static inline float halo_fade(place p)
{
    const int16_t *contrast = p.c->contrast;
    const float nearby = fmaxf(highest(contrast, p, 4), highest(contrast, p, 6));
    const float halo = p.c->tuning->halo * fmaxf(nearby, levels(p.c->peak, p));
    return powf(fminf(levels(contrast, p) / (halo + 1.0f / PF_LEVEL), 1), 2);
}

static inline float reference_evidence(place p)
{
    const float length =
        hypotf(luma_residual(p), hypotf(chroma_residual(p, 1), chroma_residual(p, 2)));
    return fminf(halo_fade(p) * length / p.c->tuning->threshold, 7);
}

static inline float reference_capacity(place p)
{
    const pf_tuning *t = p.c->tuning;
    const int16_t *contrast = p.c->contrast;
    const float step = (fmaxf(highest(contrast, p, 1), levels(contrast, p)) -
                        fminf(lowest(contrast, p), levels(contrast, p))) *
                       (1 << PF_CONTRAST_SHIFT);
    const float knee = t->faint_edge + t->edge_noise * noise_scale(p, PF_LUMA);
    return t->min_square + (1 - t->min_square) / (1 + powf(step / knee, 2));
}

/* ---- Demand ---- */

static inline float mean_within(const int16_t *plane, place p, int reach)
{
    float sum = 0;
    for (int down = -reach; down <= reach; down++)
        for (int right = -reach; right <= reach; right++)
            sum += (float)plane[moved(p, right, down).at] / PF_UNIT;
    return sum / (float)((2 * reach + 1) * (2 * reach + 1));
}

/* NaN where the mean evidence is within rounding of a pin, so that either answer is right. */
static inline float reference_demand(const pf_cut_planes *planes, place p)
{
    const pf_tuning *t = p.c->tuning;
    const float excess = mean_within(planes->evidence, p, 0) - 1;
    const float mean_excess = mean_within(planes->evidence, p, 3) - 1;
    if (fabsf(fabsf(mean_excess) - t->pin_margin) < 0.015f)
        return NAN;
    if (!p.c->valid[p.at] || (mean_excess < -t->pin_margin && excess < 0))
        return 0;
    if (mean_excess > t->pin_margin && excess > 0)
        return (float)PF_MAX_DEMAND / PF_UNIT;
    return fmaxf(mean_within(planes->capacity, p, 1) + t->evidence_gain * excess, 0);
}

/* ---- The screen ---- */

/* The largest of a pair of rows' mean residuals, in thresholds. The screen does not fade the floor
 * in the dark, and takes edges from B. */
static inline float reference_pair_size(place p)
{
    const pf_tuning *t = p.c->tuning;
    const place below = moved(p, 0, 1);
    const float jitter =
        t->edge_slack * (highest(p.c->mean_luma, p, 1) - lowest(p.c->mean_luma, p));
    float largest = 0;
    for (int c = 0; c < PF_CHANNELS; c++) {
        const int k = pf_component_of(c);
        const float noise = c == PF_LUMA ? noise_with_gusts(p, k) : levels(p.c->noise[k], p);
        const float scale = p.c->raise[k] * (t->noise_gain * noise + p.c->floor[k] / PF_LEVEL) +
                            (c == PF_LUMA ? jitter : 0);
        const float residual =
            (seen(p, c) - expected(p, c) + seen(below, c) - expected(below, c)) / 2;
        largest = fmaxf(largest, fabsf(residual) / scale / t->threshold);
    }
    return largest;
}

/* ---- History ---- */

typedef struct pixel_history {
    float peak, still, foreground; /* as they are stored */
    float rate;                    /* over the usual one; -1 takes the frame whole */
    bool is_resting;
    bool is_borderline; /* its change is within rounding of the limit of stillness */
} pixel_history;

static inline pixel_history reference_history(const pf_adaptation *s, int at)
{
    const pf_tuning *t = s->tuning;
    const pf_history *h = &s->history;
    const place p = {.at = at};
    const float change = fabsf(levels(s->frame.plane[PF_LUMA], p) - levels(h->last_luma, p));
    const float contrast = levels(s->contrast, p) * (1 << PF_CONTRAST_SHIFT);
    const float limit =
        t->outlier_noise * levels(h->noise[PF_LUMA], p) + t->still_levels + contrast / 8;
    const float ticks = (float)s->rates.ticks, before = h->foreground_ticks[at];
    const float lasted = !s->mask[at] ? 0 : before > 0 ? before + ticks : fminf(ticks, 1);
    const bool is_overdue = lasted > (float)s->rates.hold;
    pixel_history next = {
        .peak = fmaxf(s->contrast[at], (1 - s->rates.peak) * (float)h->peak[at]),
        .still = change < limit ? fminf((float)h->still[at] + ticks, 255) : 0,
        .foreground = is_overdue ? 0 : lasted,
        .is_borderline = fabsf(change - limit) < 0.75f,
    };
    next.is_resting = !is_overdue && fminf(lasted, next.still) >= (float)s->rates.rest;
    if (is_overdue)
        next.rate = -1;
    else if (!s->near_mask[at])
        next.rate = 1;
    else if (next.still >= floorf(t->rest_time * PF_TICKS_PER_SECOND))
        next.rate = (float)s->absorption[at] / PF_USUAL_RATE;
    return next;
}

/* ---- Learning, for a w that is a gain on B ---- */

static inline float reference_mean(const pf_adaptation *s, int at, int channel, float rate,
                                   float gain)
{
    const float mean = s->mean.plane[channel][at], value = s->frame.plane[channel][at];
    if (rate < 0)
        return value;
    const float lit = gain * (float)s->gain[at] / PF_UNIT_GAIN * mean;
    const float target = lit + fminf(rate, 1) * (value - lit);
    return mean + fminf(s->rates.mean * fmaxf(rate, 1), 1) * (target - mean);
}

static inline float reference_luma_noise(const pf_adaptation *s, int at, float rate)
{
    const pf_tuning *t = s->tuning;
    const float noise = s->history.noise[PF_LUMA][at];
    const float size =
        fabsf((float)(s->frame.plane[PF_LUMA][at] - s->predicted.plane[PF_LUMA][at]));
    const float clipped = fminf(size, t->clip_noise * noise + t->rounding_levels * PF_LEVEL);
    return noise + s->rates.noise * clamp(rate, 0, 1) * (clipped - noise);
}

#endif
