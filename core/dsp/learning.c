/* The kernels that update the model. */
#include "dsp/kernel.h"

enum { LEARN_MEAN = 1, LEARN_NOISE = 2, TAKE_ALL = 4, FLICKERS = 8 };

/* A pixel is still if its luma has moved by less than these many times its noise, plus these many
 * levels, plus an eighth of its contrast. */
enum { STILL_NOISE = 3, STILL_LEVELS = 4 };
/* Foreground that comes and goes every few frames is foliage or a screen, and its noise is learned
 * as if it were background. A toggle in every frame would score 224. */
enum { FLICKERING = 50 };
/* Noise rises this many times faster than it falls, since its peaks are what raise false alarms;
 * and faster still where it flickers. */
static const float RISE = 1.3f;
static const float FLICKER_RISE = 6.0f;

/* A residual above this may be an object too faint to find, and moves the mean less. */
static const float DOUBT_NOISE = 2.5f;
static const float DOUBT_LEVELS = 3.0f;
/* Noise changes from frame to frame, and a slow faint object does not. So a residual counts as
 * noise only up to a multiple of the step from the last frame, and of the noise so far. */
static const float MOST_PER_STEP = 3.5f;
static const float CLIP_NOISE = 2.3f;
static const float CLIP_LEVELS = 2.0f;

/* 0 or 1, for arithmetic in place of branches. */
PF_INLINE float flag(int lesson, int bit)
{
    return (float)(lesson & bit) / (float)bit;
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
    const uint16_t ticks = (uint16_t)s.ticks, hold = (uint16_t)s.hold, rest = (uint16_t)s.rest;
    INDEPENDENT
    for (int i = band.start; i < band.start + band.count; i++) {
        const uint8_t toggled = s.support[i] ^ s.last_support[i];
        const uint8_t flicker = (uint8_t)(s.flicker[i] - ((s.flicker[i] + 31) >> 5) + 7 * toggled);
        s.last_support[i] = s.support[i];
        s.flicker[i] = flicker;

        const short luma = s.frame.plane[0][i];
        const short moved = (short)(distance(luma, s.last_frame.plane[0][i]) >> PF_CONTRAST_SHIFT);
        const short slack =
            (short)(STILL_NOISE * (s.noise[0][i] >> PF_CONTRAST_SHIFT) +
                    (STILL_LEVELS * PF_LEVEL >> PF_CONTRAST_SHIFT) + (s.contrast[i] >> 3));
        const short still = pf_smin((short)((moved < slack) * (s.still[i] + ticks)), 255);
        const uint16_t covered = (uint16_t)(s.mask[i] * (s.covered[i] + ticks));
        const uint8_t absorbed = covered > hold, seen = !s.near_mask[i];
        const uint8_t flickers = flicker > FLICKERING;
        s.still[i] = (uint8_t)still;
        s.covered[i] = (uint16_t)(covered * !absorbed);
        s.resting[i] = (uint8_t)((still >= (short)rest) & (covered >= rest) & !absorbed);
        s.lesson[i] = (uint8_t)(absorbed * TAKE_ALL + seen * LEARN_MEAN +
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
        const int i = band.start + k, lesson = s.lesson[i];
        const float take = flag(lesson, TAKE_ALL), seen = flag(lesson, LEARN_MEAN);
        const float luma = s.mean.plane[0][i], gain = pf_light_gain(w, x[k], y[k] + top, luma);
        const float noise[2] = {s.noise[0][i], s.noise[1][i]};
        const float size = fabsf((float)(s.frame.plane[0][i] - s.predicted.plane[0][i]));
        const float trust =
            pf_fmin((DOUBT_NOISE * noise[0] + DOUBT_LEVELS * PF_LEVEL) / (size + 1), 1);
        const float belief = pf_fmax(seen * trust * trust, take), rate = pf_fmax(s.mean_rate, take);
        /* What is hidden follows the light alone. */
        float unrest[PF_CHANNELS];
        UNROLLED
        for (int c = 0; c < PF_CHANNELS; c++) {
            const float mean = s.mean.plane[c][i], value = s.frame.plane[c][i];
            const float lit = gain * mean + pf_light_offset(w, c, luma);
            unrest[c] = pf_fmin(fabsf(value - (float)s.predicted.plane[c][i]),
                                MOST_PER_STEP * fabsf(value - (float)s.last_frame.plane[c][i]));
            s.mean.plane[c][i] = step_towards(mean, lit + belief * (value - lit), rate, s.dither);
        }
        unrest[1] = 0.5f * (unrest[1] + unrest[2]);
        const float noise_rate = s.noise_rate * flag(lesson, LEARN_NOISE);
        const float rise = noise_rate * (RISE + (FLICKER_RISE - RISE) * flag(lesson, FLICKERS));
        UNROLLED
        for (int kind = 0; kind < 2; kind++) {
            const float target =
                pf_fmin(unrest[kind], CLIP_NOISE * noise[kind] + CLIP_LEVELS * PF_LEVEL);
            const float up = rise * pf_fmax(target - noise[kind], 0),
                        down = noise_rate * pf_fmin(target - noise[kind], 0);
            s.noise[kind][i] = step_towards(noise[kind], noise[kind] + up + down, 1, s.dither);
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
