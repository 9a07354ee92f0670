/* The kernel that turns evidence into each pixel's demand, in integers with PF_UNIT to 1. */
#include <assert.h>

#include "dsp/kernel.h"

/* The side of the window whose mean evidence can pin a pixel. */
enum { WINDOW = 7, REACH = WINDOW / 2 };
static_assert(WINDOW * WINDOW * PF_MAX_EVIDENCE / 4 <= INT16_MAX, "a window's sum must fit");

/* Quarters of the sums across the window, for a tile and the rows around it. */
typedef int16_t row_sums[PF_BAND_ROWS + 2 * REACH][PF_TILE_WIDTH];

PF_INLINE void sum_rows(row_sums sums, const int16_t *evidence, pf_tile tile)
{
    tile.start -= REACH * tile.stride;
    tile.rows += 2 * REACH;
    FOR_EACH_PIXEL (tile) {
        short sum = 0;
        for (int k = -REACH; k <= REACH; k++)
            sum = (short)(sum + evidence[i + k]);
        sums[y][x] = (short)(sum >> 2);
    }
}

PF_INLINE short window_mean(row_sums sums, int y, ptrdiff_t x)
{
    short quarter = 0;
    for (int k = 0; k < WINDOW; k++)
        // NOLINTNEXTLINE(clang-analyzer-core.UndefinedBinaryOperatorResult): sum_rows set it.
        quarter = (short)(quarter + sums[y + k][x]);
    return times(quarter, 4 * 65536 / (WINDOW * WINDOW));
}

/* Of the nine squares that hold a pixel, rounded to the nearest. */
PF_INLINE short mean_capacity(const int16_t *capacity, ptrdiff_t stride)
{
    short sum = 4;
    for (int k = 0; k < 9; k++)
        sum = (short)(sum + capacity[(k / 3 - 1) * stride + k % 3 - 1]);
    return times(sum, 65536 / 9 + 1);
}

/* The mean capacity pays for the pixel's area, so its excess over the threshold need pay only for
 * the outline. */
PF_INLINE short free_demand(short capacity, short excess, short quarter_gain)
{
    return pf_smax((short)(capacity + times((short)(4 * excess), quarter_gain)), 0);
}

/* A pixel that agrees with clear evidence around it demands all or nothing. */
PF_INLINE short pin(short demand, short excess, short mean_excess, short margin)
{
    const int pin_above = (mean_excess > margin) & (excess > 0);
    const int pin_below = (mean_excess < -margin) & (excess < 0);
    return choose(pin_above, PF_MAX_DEMAND, choose(pin_below, 0, demand));
}

static void demand(const pf_cut_planes *out, const pf_comparison *comparison, pf_tile tile)
{
    const pf_cut_planes p = *out;
    const uint8_t *valid = comparison->valid;
    const short margin = to_word(PF_UNIT * comparison->tuning->pin_margin);
    const short quarter_gain = as_factor(comparison->tuning->evidence_gain / 4);
    row_sums sums;
    sum_rows(sums, p.evidence, tile);
    FOR_EACH_PIXEL (tile) {
        const short excess = (short)(p.evidence[i] - PF_UNIT);
        const short mean_excess = (short)(window_mean(sums, y, x) - PF_UNIT);
        const short unpinned =
            free_demand(mean_capacity(p.capacity + i, tile.stride), excess, quarter_gain);
        p.demand[i] = (short)(pin(unpinned, excess, mean_excess, margin) * valid[i]);
    }
}

void FOR_THIS_ISA(pf_dsp_init_demand)(pf_dsp *dsp)
{
    dsp->demand = demand;
}
