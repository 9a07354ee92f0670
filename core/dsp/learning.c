/* The kernels that update the model. */
#include "dsp/kernel.h"

PF_INLINE int16_t step_towards(float from, float to, float rate, float dither)
{
    /* The offset makes the conversion round down. */
    const float value = pf_fclamp(from + rate * (to - from), -INT16_MAX, INT16_MAX - 1);
    return (int16_t)((int)(value + (dither + 32768.0f)) - 32768);
}

/* In the units of contrast. */
typedef struct stillness {
    short noise_gain, floor;
} stillness;

PF_INLINE stillness stillness_for(const pf_tuning *t)
{
    return (stillness){(short)t->outlier_noise,
                       (short)((int)(t->still_levels * PF_LEVEL) >> PF_CONTRAST_SHIFT)};
}

/* Whether two lumas differ by less than the noise, plus an eighth of the pixel's contrast. */
PF_INLINE short is_still(stillness limits, short now, short before, short noise, short contrast)
{
    const short slack =
        (short)(limits.noise_gain * (noise >> PF_CONTRAST_SHIFT) + limits.floor + (contrast >> 3));
    return (short)(distance(now, before) >> PF_CONTRAST_SHIFT) < slack;
}

/* Send-on-delta: a pixel has changed once it is far enough from its reference, which then jumps to
 * it. Unlike the difference of two frames, that sees slow motion alike at any frame rate. Between
 * jumps the reference follows slowly, so that a drift of the light never adds up to a change. */
static void detect_change(const pf_change_step *step, pf_tile tile)
{
    const pf_change_step s = *step;
    const pf_history h = s.history;
    const short ticks = (short)pf_imin(s.ticks, INT8_MAX);
    const short window = (short)(s.tuning->rest_time * PF_TICKS_PER_SECOND);
    const short follow = (short)(INT16_MAX * s.follow);
    const stillness limits = stillness_for(s.tuning);
    FOR_EACH_PIXEL (tile) {
        const short difference = (short)(s.luma[i] - h.reference[i]);
        const short changed =
            !is_still(limits, s.luma[i], h.reference[i], h.noise[PF_LUMA][i], s.contrast[i]);
        const short followed = (short)(h.reference[i] + 2 * (short)(difference * follow >> 16));
        const short faded = (short)(h.change[i] - pf_sclamp(h.change[i], (short)-ticks, ticks));
        h.reference[i] = (int16_t)(changed ? s.luma[i] : followed);
        h.change[i] = (int8_t)(!changed ? faded : difference > 0 ? window : -window);
    }
}

static bool advance_history(pf_tile_rates *out, const pf_adaptation *state, pf_tile tile)
{
    const pf_adaptation s = *state;
    const pf_history h = s.history;
    const uint16_t ticks = (uint16_t)s.rates.ticks, hold = (uint16_t)s.rates.hold;
    const short rest = (short)s.rates.rest;
    const short still_ticks = (short)pf_imin(ticks, 255);
    const stillness limits = stillness_for(s.tuning);
    const short absorption_rest = (short)(s.tuning->rest_time * PF_TICKS_PER_SECOND);
    const short kept = (short)(INT16_MAX * (1 - s.rates.peak));
    short rate[PF_BAND_ROWS][PF_TILE_WIDTH], hidden[PF_TILE_WIDTH] = {0};
    FOR_EACH_PIXEL (tile) {
        h.peak[i] = pf_smax(s.contrast[i], (short)((short)(2 * h.peak[i]) * kept >> 16));
        const short unmoved = is_still(limits, s.frame.plane[PF_LUMA][i], h.last_luma[i],
                                       h.noise[PF_LUMA][i], s.contrast[i]);
        const short still = pf_smin((short)(unmoved * (h.still[i] + still_ticks)), 255);
        /* Of the time before its first frame, foreground is known to have been there for none. */
        const uint16_t before = h.foreground_ticks[i];
        const uint16_t sum = (uint16_t)(before + (before ? ticks : ticks > 0));
        const uint16_t lasted = (uint16_t)(s.mask[i] * (sum < before ? UINT16_MAX : sum));
        const short rested = (short)(lasted < (uint16_t)still ? lasted : still);
        const short absorbed = lasted > hold;
        h.still[i] = (uint8_t)still;
        h.foreground_ticks[i] = (uint16_t)(lasted * !absorbed);
        s.resting[i] = (uint8_t)((rested >= rest) & !absorbed);
        const short absorption = (short)(s.absorption[i] * (still >= absorption_rest));
        rate[y][x] = (short)(absorbed         ? -PF_USUAL_ABSORPTION
                             : s.near_mask[i] ? absorption
                                              : PF_USUAL_ABSORPTION);
        hidden[x] = (short)(hidden[x] | s.near_mask[i]);
    }
    FOR_EACH_PIXEL (tile)
        out->of[y][x] = (float)rate[y][x] * (1.0f / PF_USUAL_ABSORPTION);
    short any = 0;
    for (int x = 0; x < PF_TILE_WIDTH; x++)
        any = (short)(any | hidden[x]);
    return any;
}

static void adapt(const pf_adaptation *state, const pf_tile_rates *rates, const float *weights,
                  pf_tile tile)
{
    const pf_adaptation s = *state;
    const float relit = s.relit ? 1.0f / PF_UNIT_GAIN : 0;
    const float clip_noise = s.tuning->clip_noise,
                clip_levels = s.tuning->rounding_levels * PF_LEVEL;
    float w[PF_ATOMS];
    memcpy(w, weights, sizeof w);
    FOR_EACH_PIXEL (tile) {
        const float own = rates->of[y][x];
        const float doubt = pf_fmax(1 - fabsf(own), 0);
        const float rate = own < 0 ? 1 : pf_fmin(s.rates.mean * pf_fmax(own, 1), 1);
        const float pixel[] = {s.mean.plane[0][i], s.mean.plane[1][i], s.mean.plane[2][i]};
        const float gain = 1 + relit * (float)(s.gain[i] - PF_UNIT_GAIN);
        /* What is hidden follows the light alone. */
        float size[PF_CHANNELS];
        UNROLLED
        for (int c = 0; c < PF_CHANNELS; c++) {
            const float mean = pixel[c], value = s.frame.plane[c][i];
            const float lit =
                gain * (pf_light_gain(w, c, pixel[PF_LUMA]) * mean + pf_light_offset(w, c, pixel));
            size[c] = fabsf(value - (float)s.predicted.plane[c][i]);
            s.mean.plane[c][i] = step_towards(mean, value + doubt * (lit - value), rate, s.dither);
        }
        size[PF_CHROMA] = 0.5f * (size[1] + size[2]);
        UNROLLED
        for (int k = 0; k < PF_COMPONENTS; k++) {
            const float noise = s.history.noise[k][i];
            s.history.noise[k][i] =
                step_towards(noise, pf_fmin(size[k], clip_noise * noise + clip_levels),
                             s.rates.noise * pf_fclamp(own, 0, 1), s.dither);
        }
    }
}

static void store(const pf_image *atom, const pf_adaptation *state, pf_tile tile)
{
    const pf_adaptation s = *state;
    const pf_image a = *atom;
    const short seen = (short)(s.tuning->atom_clip * PF_LEVEL),
                hidden = (short)(s.tuning->atom_hidden_clip * PF_LEVEL);
    FOR_EACH_PIXEL (tile) {
        const short limit = choose((s.near_mask[i] != 0) & (s.absorption[i] == 0), hidden, seen);
        UNROLLED
        for (int c = 0; c < PF_CHANNELS; c++) {
            const short half = (short)((s.frame.plane[c][i] >> 1) - (s.predicted.plane[c][i] >> 1));
            a.plane[c][i] = (int16_t)(2 * pf_sclamp(half, (short)(-limit / 2), (short)(limit / 2)));
        }
    }
}

/* Finds it bit by bit, from the top: counting needs no sorting and no branches. */
static void select_rank(uint8_t *out, uint8_t *const *samples, int sample_count, int rank,
                        int count)
{
    const uint8_t higher = (uint8_t)(sample_count - 1 - rank);
    for (int first = 0; first < count; first += PF_SELECT_BLOCK) {
        uint8_t found[PF_SELECT_BLOCK] = {0};
        for (uint8_t bit = 128; bit; bit >>= 1) {
            uint8_t above[PF_SELECT_BLOCK] = {0};
            for (int k = 0; k < sample_count; k++) {
                const uint8_t *sample = samples[k] + first;
                INDEPENDENT
                for (int i = 0; i < PF_SELECT_BLOCK; i++)
                    above[i] = (uint8_t)(above[i] + (sample[i] >= (uint8_t)(found[i] | bit)));
            }
            INDEPENDENT
            for (int i = 0; i < PF_SELECT_BLOCK; i++)
                found[i] |= (uint8_t)(bit & -(above[i] > higher));
        }
        memcpy(out + first, found, (size_t)pf_imin(PF_SELECT_BLOCK, count - first));
    }
}

void FOR_THIS_ISA(pf_dsp_init_learning)(pf_dsp *dsp)
{
    dsp->detect_change = detect_change;
    dsp->advance_history = advance_history;
    dsp->adapt = adapt;
    dsp->store = store;
    dsp->select = select_rank;
}
