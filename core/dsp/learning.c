/* The kernels that update the model. */
#include "dsp/kernel.h"

enum { LEARN_MEAN = 1, LEARN_NOISE = 2, TAKE_ALL = 4, FLICKERS = 8 };

/* 0 or 1, for arithmetic in place of branches. */
PF_INLINE float flag(int flags, int bit)
{
    return (float)(flags & bit) / (float)bit;
}

PF_INLINE int16_t step_towards(float from, float to, float rate, float dither)
{
    /* The offset makes the conversion round down. */
    const float value = pf_fclamp(from + rate * (to - from), -INT16_MAX, INT16_MAX - 1);
    return (int16_t)((int)(value + (dither + 32768.0f)) - 32768);
}

static void track(const pf_adaptation *state, pf_band band)
{
    const pf_adaptation s = *state;
    const uint16_t ticks = (uint16_t)s.rates.ticks, hold = (uint16_t)s.rates.hold,
                   rest = (uint16_t)s.rates.rest;
    const short still_ticks = (short)pf_imin(ticks, 255);
    const short still_noise = (short)s.tuning.still_noise;
    const short still_levels =
        (short)((int)(s.tuning.still_levels * PF_LEVEL) >> PF_CONTRAST_SHIFT);
    const uint8_t flicker_level = (uint8_t)s.tuning.flicker_level;
    INDEPENDENT
    for (int i = band.start; i < band.start + band.count; i++) {
        const uint8_t toggled = s.support[i] ^ s.history.last_support[i];
        const uint8_t flicker =
            (uint8_t)(s.history.flicker[i] - ((s.history.flicker[i] + 31) >> 5) + 7 * toggled);
        s.history.last_support[i] = s.support[i];
        s.history.flicker[i] = flicker;

        const short luma = s.frame.plane[0][i];
        const short moved =
            (short)(distance(luma, s.history.last_frame.plane[0][i]) >> PF_CONTRAST_SHIFT);
        const short slack = (short)(still_noise * (s.history.noise[0][i] >> PF_CONTRAST_SHIFT) +
                                    still_levels + (s.contrast[i] >> 3));
        const short still =
            pf_smin((short)((moved < slack) * (s.history.still[i] + still_ticks)), 255);
        /* Of the time before its first frame, foreground is known to have been there for none. */
        const uint16_t before = s.history.foreground_ticks[i];
        const uint16_t sum = (uint16_t)(before + (before ? ticks : ticks > 0));
        const uint16_t lasted = (uint16_t)(s.mask[i] * (sum < before ? UINT16_MAX : sum));
        const uint8_t absorbed = lasted > hold, seen = !s.near_mask[i];
        const uint8_t flickers = flicker > flicker_level;
        s.history.still[i] = (uint8_t)still;
        s.history.foreground_ticks[i] = (uint16_t)(lasted * !absorbed);
        s.resting[i] = (uint8_t)((still >= (short)rest) & (lasted >= rest) & !absorbed);
        s.update_flags[i] = (uint8_t)(absorbed * TAKE_ALL + seen * LEARN_MEAN +
                                      (seen | flickers) * LEARN_NOISE + flickers * FLICKERS);
    }
}

static void adapt(const pf_adaptation *state, const pf_dictionary *dictionary, const float *weights,
                  pf_band band)
{
    const pf_adaptation s = *state;
    const float *x = dictionary->x, *y = dictionary->y;
    const float top = (float)band.top / (float)dictionary->layout.height;
    float w[PF_ATOMS];
    memcpy(w, weights, sizeof w);
    INDEPENDENT
    for (int k = 0; k < band.count; k++) {
        const int i = band.start + k, flags = s.update_flags[i];
        const float take = flag(flags, TAKE_ALL), seen = flag(flags, LEARN_MEAN);
        const float luma = s.mean.plane[0][i], gain = pf_light_gain(w, x[k], y[k] + top, luma);
        const float noise[2] = {s.history.noise[0][i], s.history.noise[1][i]};
        const float size = fabsf((float)(s.frame.plane[0][i] - s.predicted.plane[0][i]));
        const float trust = pf_fmin(
            (s.tuning.doubt_noise * noise[0] + s.tuning.doubt_levels * PF_LEVEL) / (size + 1), 1);
        const float belief = pf_fmax(seen * trust * trust, take),
                    rate = pf_fmax(s.rates.mean, take);
        /* What is hidden follows the light alone. */
        float unrest[PF_CHANNELS];
        UNROLLED
        for (int c = 0; c < PF_CHANNELS; c++) {
            const float mean = s.mean.plane[c][i], value = s.frame.plane[c][i];
            const float lit = gain * mean + pf_light_offset(w, c, luma);
            unrest[c] = pf_fmin(fabsf(value - (float)s.predicted.plane[c][i]),
                                s.tuning.max_per_step *
                                    fabsf(value - (float)s.history.last_frame.plane[c][i]));
            s.mean.plane[c][i] = step_towards(mean, lit + belief * (value - lit), rate, s.dither);
        }
        unrest[1] = 0.5f * (unrest[1] + unrest[2]);
        const float noise_rate = s.rates.noise * flag(flags, LEARN_NOISE);
        const float rise =
            noise_rate * (s.tuning.noise_rise +
                          (s.tuning.flicker_rise - s.tuning.noise_rise) * flag(flags, FLICKERS));
        UNROLLED
        for (int component = 0; component < 2; component++) {
            const float target = pf_fmin(unrest[component], s.tuning.clip_noise * noise[component] +
                                                                s.tuning.clip_levels * PF_LEVEL);
            const float up = rise * pf_fmax(target - noise[component], 0),
                        down = noise_rate * pf_fmin(target - noise[component], 0);
            s.history.noise[component][i] =
                step_towards(noise[component], noise[component] + up + down, 1, s.dither);
        }
    }
}

static void store(int8_t *const *atom, const pf_dictionary *d, const float *weights,
                  const pf_image *frame, const uint8_t *hidden, pf_band band)
{
    const float *x = d->x, *y = d->y, top = (float)band.top / (float)d->layout.height;
    float w[PF_ATOMS];
    memcpy(w, weights, sizeof w);
    UNROLLED
    for (int c = 0; c < PF_CHANNELS; c++) {
        const int16_t *luma = d->mean.plane[0], *mean = d->mean.plane[c], *value = frame->plane[c];
        int8_t *out = atom[c];
        INDEPENDENT
        for (int k = 0; k < band.count; k++) {
            const int i = band.start + k;
            const float lit = pf_light_gain(w, x[k], y[k] + top, luma[i]) * (float)mean[i] +
                              pf_light_offset(w, c, luma[i]);
            const float levels = pf_fclamp(((float)value[i] - lit) * (1.0f / PF_LEVEL), -127, 127);
            out[i] = (int8_t)(((int)(levels + 128.5f) - 128) * !hidden[i]);
        }
    }
}

/* Finds the median bit by bit, from the top: counting needs no sorting and no branches. */
static void median(uint8_t *out, uint8_t *const *samples, int sample_count, int count)
{
    const uint8_t half = (uint8_t)(sample_count / 2);
    for (int first = 0; first < count; first += CHUNK) {
        const int n = pf_imin(CHUNK, count - first);
        uint8_t found[CHUNK] = {0};
        for (uint8_t bit = 128; bit; bit >>= 1) {
            uint8_t above[CHUNK] = {0};
            for (int k = 0; k < sample_count; k++) {
                const uint8_t *sample = samples[k] + first;
                for (int i = 0; i < n; i++)
                    above[i] = (uint8_t)(above[i] + (sample[i] >= (uint8_t)(found[i] | bit)));
            }
            for (int i = 0; i < n; i++)
                found[i] |= (uint8_t)(bit & -(above[i] > half));
        }
        memcpy(out + first, found, (size_t)n);
    }
}

void FOR_THIS_ISA(pf_dsp_init_learning)(pf_dsp *dsp)
{
    dsp->track = track;
    dsp->adapt = adapt;
    dsp->store = store;
    dsp->median = median;
}
