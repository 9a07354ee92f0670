/* The kernels that halve and warp planes. */
#include "dsp/kernel.h"

enum { TAPS = 4 };

static void halve(int16_t *out, const int16_t *rows, int stride, int width)
{
    const int16_t *below = rows + stride;
    INDEPENDENT
    for (ptrdiff_t x = 0; x < width; x++)
        out[x] = (int16_t)((rows[2 * x] + rows[2 * x + 1] + below[2 * x] + below[2 * x + 1]) >> 2);
}

/* Lagrange weights for samples at -1, 0, 1 and 2. Unlike a spline's they hold over that whole
 * range, so a run's pixels can share one whole offset, and be read side by side with no gather. */
PF_INLINE void weigh_taps(float weight[TAPS][PF_WARP_RUN], float first, float step)
{
    for (int k = 0; k < PF_WARP_RUN; k++) {
        const float t = pf_fclamp(first + (float)k * step, -1, 2);
        const float inner = t * (t - 1) * (1.0f / 6), outer = (t + 1) * (t - 2) * 0.5f;
        weight[0][k] = inner * (2 - t);
        weight[1][k] = outer * (t - 1);
        weight[2][k] = outer * -t;
        weight[3][k] = inner * (t + 1);
    }
}

static void warp(const pf_image *to, int at, const pf_image *from, const pf_layout *layout,
                 const pf_warp_run *run)
{
    /* The offset is that of the run's middle. Clamping it keeps reads within the planes' padding.
     */
    const float middle = (PF_WARP_RUN - 1) / 2.0f, slip = run->step.x - 1;
    const float x = pf_fclamp(run->first.x + middle * slip, -PF_WARP_RUN, (float)layout->width);
    const float y = pf_fclamp(run->first.y + middle * run->step.y, -2, (float)layout->height + 1);
    const int left = (int)(x + PF_WARP_RUN) - PF_WARP_RUN, top = (int)(y + 2) - 2;
    float across[TAPS][PF_WARP_RUN], down[TAPS][PF_WARP_RUN];
    weigh_taps(across, run->first.x - (float)left, slip);
    weigh_taps(down, run->first.y - (float)top, run->step.y);
    for (int c = 0; c < PF_CHANNELS; c++) {
        const int16_t *in = from->plane[c] + ((top - 1) * layout->stride + left - 1);
        int16_t *out = to->plane[c] + at;
        float sum[PF_WARP_RUN] = {0};
        for (int j = 0; j < TAPS; j++, in += layout->stride) {
            ROLLED
            for (int k = 0; k < PF_WARP_RUN; k++)
                sum[k] += down[j][k] *
                          (across[0][k] * (float)in[k] + across[1][k] * (float)in[k + 1] +
                           across[2][k] * (float)in[k + 2] + across[3][k] * (float)in[k + 3]);
        }
        const float lowest = c == PF_LUMA ? 0 : -PF_WHITE / 2;
        ROLLED
        for (int k = 0; k < PF_WARP_RUN; k++)
            out[k] = (int16_t)(int)pf_fclamp(sum[k], lowest, lowest + PF_WHITE);
    }
}

void FOR_THIS_ISA(pf_dsp_init_resample)(pf_dsp *dsp)
{
    dsp->halve = halve;
    dsp->warp = warp;
}
