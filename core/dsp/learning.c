/* The kernels that learn the background, its noise and its stored atoms. */
#include <assert.h>

#include "dsp/kernel.h"

PF_INLINE int16_t step_towards(float from, float to, float rate, float dither)
{
    /* The offset makes the conversion round down. */
    const float value = pf_fclamp(from + rate * (to - from), -INT16_MAX, INT16_MAX - 1);
    return (int16_t)((int)(value + (dither + 32768.0f)) - 32768);
}

/* The noise is the running mean size of the residual, winsorised so that passing objects and
 * shadows cannot raise it fast. */
PF_INLINE void adapt_noise(const pf_adaptation *s, const pf_tile_rates *rates, pf_tile tile)
{
    const float clip_noise = s->tuning->clip_noise;
    const float clip_levels = s->tuning->rounding_levels * PF_LEVEL;
    FOR_EACH_PIXEL (tile) {
        const float rate = s->rates.noise * (1.0f / PF_USUAL_RATE) *
                           (float)pf_sclamp(rates->of[y][x], 0, PF_USUAL_RATE);
        float size[PF_CHANNELS];
        UNROLLED
        for (int c = 0; c < PF_CHANNELS; c++)
            size[c] = fabsf((float)s->frame.plane[c][i] - (float)s->predicted.plane[c][i]);
        size[PF_CHROMA] = 0.5f * (size[1] + size[2]);
        UNROLLED
        for (int k = 0; k < PF_COMPONENTS; k++) {
            const float noise = s->history.noise[k][i];
            const float clipped = pf_fmin(size[k], clip_noise * noise + clip_levels);
            s->history.noise[k][i] = step_towards(noise, clipped, rate, s->dither);
        }
    }
}

/* A visible pixel of B moves towards the frame. A hidden one moves towards B times the fitted
 * light. */
PF_INLINE void adapt_mean(const pf_adaptation *s, const pf_tile_rates *rates, const float *w,
                          pf_tile tile)
{
    const float relit = s->relit ? 1.0f / PF_UNIT_GAIN : 0;
    FOR_EACH_PIXEL (tile) {
        const float own = (float)rates->of[y][x] * (1.0f / PF_USUAL_RATE);
        const float hidden = pf_fmax(1 - fabsf(own), 0);
        const float rate = own < 0 ? 1 : pf_fmin(s->rates.mean * pf_fmax(own, 1), 1);
        const float mean[] = {s->mean.plane[0][i], s->mean.plane[1][i], s->mean.plane[2][i]};
        const float local_light = 1 + relit * (float)(s->gain[i] - PF_UNIT_GAIN);
        UNROLLED
        for (int c = 0; c < PF_CHANNELS; c++) {
            const float seen = s->frame.plane[c][i];
            const float lit = local_light * (pf_light_gain(w, c, mean[PF_LUMA]) * mean[c] +
                                             pf_light_offset(w, c, mean));
            s->mean.plane[c][i] =
                step_towards(mean[c], seen + hidden * (lit - seen), rate, s->dither);
        }
    }
}

static void adapt(const pf_adaptation *state, const pf_tile_rates *rates, const float *weights,
                  pf_tile tile)
{
    const pf_adaptation s = *state;
    float w[PF_ATOMS];
    memcpy(w, weights, sizeof w);
    adapt_noise(&s, rates, tile);
    adapt_mean(&s, rates, w, tile);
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
    assert(rank >= 0 && rank < sample_count && sample_count <= UINT8_MAX);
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
    dsp->adapt = adapt;
    dsp->store = store;
    dsp->select = select_rank;
}
