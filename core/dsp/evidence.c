/* The kernels that take a residual to the demands and capacities of the cut. */
#include "dsp/kernel.h"
#include "dsp/neighbours.h"
#include "dsp/weights.h"

enum { WINDOW = 7, REACH = WINDOW / 2 };

/* How far the neighbours are from having changed by the same gain. */
PF_INLINE float texture_change(const int16_t *y, const int16_t *xw, ptrdiff_t s, float gain)
{
    return 0.25f *
           (fabsf((float)y[-2] - gain * (float)xw[-2]) + fabsf((float)y[2] - gain * (float)xw[2]) +
            fabsf((float)y[-2 * s] - gain * (float)xw[-2 * s]) +
            fabsf((float)y[2 * s] - gain * (float)xw[2 * s]));
}

/* Bounded evidence: the length of the three weighted residuals, less what a shadow explains, and
 * faded where a much stronger contrast is, or lately was, nearby. */
static void weigh(const pf_cut_planes *out, const pf_comparison *comparison, pf_tile tile)
{
    const pf_comparison e = *comparison;
    const pf_tuning t = *e.tuning;
    const pf_cut_planes n = *out;
    const int s = tile.stride;
    FOR_EACH_PIXEL (tile) {
        const int16_t *luma = e.predicted.plane[PF_LUMA] + i, *noise = e.noise[PF_LUMA] + i;
        const float range = (float)(range_around(luma, s));
        const float spread = t.spread * ((float)noise_nearby(noise, s) - t.calm_noise * PF_LEVEL);
        const float darkness = pf_fclamp(1 - (float)*luma * (1 / (t.dark_level * PF_LEVEL)), 0, 1);
        const float luma_scale =
            pf_scale_for(&e, &t, PF_LUMA, pf_fmax(*noise, spread), darkness) + t.edge_slack * range;
        const float chroma_scale = pf_scale_for(
            &e, &t, PF_CHROMA, pf_fmax(e.noise[PF_CHROMA][i], t.spread_chroma * spread), darkness);

        const float residual = (float)(e.frame.plane[PF_LUMA][i] - *luma), size = fabsf(residual);
        const float change = pf_relative_change(residual, *luma),
                    shadow = e.shadow[pf_ratio_bin(change)];
        const float texture = texture_change(e.frame.plane[PF_LUMA] + i, luma, s, 1 + change);
        const float unlike_shadow =
            pf_fclamp(texture - t.texture_slack * luma_scale, 0, t.texture_limit * luma_scale);
        const float shade = pf_fmin(size, (1 - shadow) * size + unlike_shadow) / luma_scale;
        float tint = 0;
        UNROLLED
        for (int c = 1; c < PF_CHANNELS; c++) {
            const float expected = e.predicted.plane[c][i],
                        shift = (float)e.frame.plane[c][i] - expected;
            const float left = pf_fmin(fabsf(shift - shadow * change * expected), fabsf(shift));
            tint += left * left;
        }

        const int16_t *contrast = e.contrast + i;
        const float halo = pf_fmax(t.halo * (float)highest_within(contrast, 4, PF_MARGIN, s),
                                   t.halo * (float)e.peak[i]);
        const float inside = pf_fmin((float)*contrast / (halo + 1), 1);
        const float length =
            inside * inside * sqrtf(shade * shade + tint / (chroma_scale * chroma_scale));
        n.evidence[i] = (int16_t)(int)pf_fmin(length * (PF_UNIT / t.threshold), PF_MAX_EVIDENCE);

        const float step = (float)(pf_smax(highest_around(contrast, 1, s), *contrast) -
                                   pf_smin(lowest_around(contrast, s), *contrast)) *
                           (1 << PF_CONTRAST_SHIFT);
        const float knee = t.faint_edge * PF_LEVEL + t.edge_noise * luma_scale;
        n.capacity[i] =
            (int16_t)(int)(PF_UNIT * t.min_square + PF_UNIT * (1 - t.min_square) * (knee * knee) /
                                                        (knee * knee + step * step));
    }
}

/* A pixel demands the mean capacity of its squares, which pays for its area, plus its evidence,
 * which must then pay for the outline. Pinning keeps the clear cases out of the max-flow. */
static void demand(const pf_cut_planes *out, const pf_comparison *comparison, pf_tile tile)
{
    const pf_cut_planes n = *out;
    const pf_tuning *t = comparison->tuning;
    const uint8_t *valid = comparison->valid;
    const int s = tile.stride;
    /* Sums across, of quarters so that the window's fits 16 bits. */
    int16_t across[PF_BAND_ROWS + 2 * REACH][PF_TILE_WIDTH];
    pf_tile taller = tile;
    taller.start -= REACH * s;
    taller.rows += 2 * REACH;
    FOR_EACH_PIXEL (taller) {
        short sum = 0;
        for (int k = -REACH; k <= REACH; k++)
            sum = (short)(sum + n.evidence[i + k]);
        across[y][x] = (short)(sum >> 2);
    }
    const short sure = (short)(PF_UNIT * t->pin_margin),
                hopeless = (short)(-PF_UNIT * t->pin_margin);
    const short gain = to_word(t->evidence_gain * 65536 / 4);
    FOR_EACH_PIXEL (tile) {
        short window = 0, squares = 4;
        for (int k = 0; k < WINDOW; k++)
            // NOLINTNEXTLINE(clang-analyzer-core.UndefinedBinaryOperatorResult): `taller` set it.
            window = (short)(window + across[y + k][x]);
        for (int k = 0; k < 9; k++)
            squares = (short)(squares + n.capacity[i + ((k / 3 - 1) * s + k % 3 - 1)]);
        const short own = (short)(n.evidence[i] - PF_UNIT);
        const short mean = (short)((window * (4 * 65536 / (WINDOW * WINDOW)) >> 16) - PF_UNIT);
        const short unpinned = pf_smax(
            (short)((squares * (65536 / 9 + 1) >> 16) + ((short)(4 * own) * gain >> 16)), 0);
        const short pinned = choose((mean > sure) & (own > 0), PF_MAX_DEMAND,
                                    choose((mean < hopeless) & (own < 0), 0, unpinned));
        n.demand[i] = (short)(pinned * valid[i]);
    }
}

void FOR_THIS_ISA(pf_dsp_init_evidence)(pf_dsp *dsp)
{
    dsp->weigh = weigh;
    dsp->demand = demand;
}
