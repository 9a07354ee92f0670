/* The kernels that keep each pixel's history: its changes, its stillness and its timers. */
#include <assert.h>

#include "dsp/kernel.h"

/* In the units of contrast. */
typedef struct stillness {
    short noise_gain, floor;
} stillness;

PF_INLINE stillness stillness_for(const pf_tuning *t)
{
    return (stillness){as_factor(t->outlier_noise / (1 << PF_CONTRAST_SHIFT)),
                       (short)((int)(t->still_levels * PF_LEVEL) >> PF_CONTRAST_SHIFT)};
}

/* Whether two lumas differ by less than the noise, plus an eighth of the pixel's contrast. */
PF_INLINE short is_still(stillness limits, short now, short before, short noise, short contrast)
{
    const short slack = (short)(times(noise, limits.noise_gain) + limits.floor + (contrast >> 3));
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
    const short half_follow = as_factor(s.follow / 2);
    const stillness limits = stillness_for(s.tuning);
    FOR_EACH_PIXEL (tile) {
        const short difference = (short)(s.luma[i] - h.reference[i]);
        const short changed =
            !is_still(limits, s.luma[i], h.reference[i], h.noise[PF_LUMA][i], s.contrast[i]);
        const short followed = (short)(h.reference[i] + 2 * times(difference, half_follow));
        const short faded = (short)(h.change[i] - pf_sclamp(h.change[i], (short)-ticks, ticks));
        h.reference[i] = (int16_t)(changed ? s.luma[i] : followed);
        h.change[i] = (int8_t)(!changed ? faded : difference > 0 ? window : -window);
    }
}

/* A peak detector: it rises at once, and decays. */
PF_INLINE short next_peak(short peak, short contrast, short half_kept)
{
    return pf_smax(contrast, times((short)(2 * peak), half_kept));
}

PF_INLINE uint8_t next_still_ticks(short before, short is_unmoved, short ticks)
{
    return (uint8_t)pf_smin((short)(is_unmoved * (before + ticks)), UINT8_MAX);
}

/* Saturates. New foreground starts at one tick, however long ago the last frame was. */
PF_INLINE uint16_t next_foreground_ticks(uint16_t before, uint8_t is_masked, uint16_t ticks)
{
    const uint16_t sum = (uint16_t)(before + (before ? ticks : ticks > 0));
    return (uint16_t)(is_masked * (sum < before ? UINT16_MAX : sum));
}

/* What the mask hides is not learned, unless its blob is being absorbed and it is at rest. */
PF_INLINE short learning_rate(short is_hidden, short absorption, short is_at_rest)
{
    return choose(is_hidden, (short)(absorption * is_at_rest), PF_USUAL_RATE);
}

PF_INLINE void advance_stillness(const pf_adaptation *s, pf_tile tile)
{
    const pf_history h = s->history;
    const int16_t *luma = s->frame.plane[PF_LUMA], *contrast = s->contrast;
    const stillness limits = stillness_for(s->tuning);
    const short ticks = (short)pf_imin(s->rates.ticks, UINT8_MAX);
    const short half_kept = as_factor((1 - s->rates.peak) / 2);
    FOR_EACH_PIXEL (tile) {
        const short is_unmoved =
            is_still(limits, luma[i], h.last_luma[i], h.noise[PF_LUMA][i], contrast[i]);
        h.still[i] = next_still_ticks(h.still[i], is_unmoved, ticks);
        h.peak[i] = next_peak(h.peak[i], contrast[i], half_kept);
    }
}

static bool advance_history(pf_tile_rates *out, const pf_adaptation *state, pf_tile tile)
{
    const pf_adaptation s = *state;
    assert(s.rates.ticks <= UINT16_MAX && s.rates.hold <= UINT16_MAX);
    const uint16_t ticks = (uint16_t)s.rates.ticks, hold = (uint16_t)s.rates.hold;
    const uint16_t ghost_rest = (uint16_t)s.rates.rest;
    const short rest = (short)(s.tuning->rest_time * PF_TICKS_PER_SECOND);
    short absorbed_in_column[PF_TILE_WIDTH] = {0};
    advance_stillness(&s, tile);
    FOR_EACH_PIXEL (tile) {
        const uint8_t still = s.history.still[i];
        const uint16_t lasted =
            next_foreground_ticks(s.history.foreground_ticks[i], s.mask[i], ticks);
        const short is_overdue = lasted > hold;
        s.history.foreground_ticks[i] = (uint16_t)(lasted * !is_overdue);
        s.resting[i] = (lasted >= ghost_rest) & (still >= ghost_rest) & !is_overdue;
        out->of[y][x] = choose(is_overdue, PF_TAKE_WHOLE,
                               learning_rate(s.near_mask[i], s.absorption[i], still >= rest));
        absorbed_in_column[x] = (short)(absorbed_in_column[x] | is_overdue | s.absorption[i]);
    }
    short any = 0;
    for (int x = 0; x < PF_TILE_WIDTH; x++)
        any = (short)(any | absorbed_in_column[x]);
    return any;
}

void FOR_THIS_ISA(pf_dsp_init_history)(pf_dsp *dsp)
{
    dsp->detect_change = detect_change;
    dsp->advance_history = advance_history;
}
