/* The kernels that take a frame to its weighted residual. */
#include "dsp/kernel.h"
#include "dsp/weights.h"

static void unpack(const pf_image *image, int at, const uint8_t *row, int channels, int width)
{
    int16_t *luma = image->plane[0] + at, *orange = image->plane[1] + at;
    int16_t *green = image->plane[2] + at;
    if (channels == 1) {
        INDEPENDENT
        for (int i = 0; i < width; i++) {
            luma[i] = (int16_t)(row[i] * PF_LEVEL);
            orange[i] = green[i] = 0;
        }
        return;
    }
    INDEPENDENT
    for (ptrdiff_t i = 0; i < width; i++) {
        const int r = row[3 * i], g = row[3 * i + 1], b = row[3 * i + 2];
        luma[i] = (int16_t)((r + 2 * g + b) * (PF_LEVEL / 4));
        orange[i] = (int16_t)((r - b) * (PF_LEVEL / 2));
        green[i] = (int16_t)((2 * g - r - b) * (PF_LEVEL / 4));
    }
}

static void match(uint16_t *costs, const int16_t *rows, int stride, int row_count, int value,
                  int limit)
{
    for (int y = 0; y < row_count; y++, rows += stride, costs += PF_SHIFTS) {
        INDEPENDENT
        for (int i = 0; i < PF_SHIFTS; i++) {
            const short levels = (short)((uint16_t)distance(rows[i], (short)value) / PF_LEVEL);
            costs[i] = (uint16_t)(costs[i] + pf_smin(levels, (short)limit));
        }
    }
}

PF_INLINE int16_t to_word(float value)
{
    return (int16_t)(int)pf_fclamp(value, -INT16_MAX, INT16_MAX);
}

PF_INLINE void predict_channel(int16_t *out, const pf_dictionary *d, const float *w, int c,
                               pf_band band, int first, int count)
{
    const int at = band.start + first, stride = d->layout.stride;
    const int16_t *luma = d->mean.plane[0] + at, *mean = d->mean.plane[c] + at;
    const float *x = d->x + first, *y = d->y + first;
    const float top = (float)band.top / (float)d->layout.height;
    float sum[CHUNK];
    INDEPENDENT
    for (int i = 0; i < count; i++)
        sum[i] = pf_light_gain(w, x[i], y[i] + top, luma[i]) * (float)mean[i] +
                 pf_light_offset(w, c, luma[i]) + pf_warp(w, x[i], y[i] + top, mean + i, stride);
    for (int k = 0; k < PF_STORED_ATOMS; k++) {
        const float weight = w[PF_ATOM_STORED + k] * PF_LEVEL;
        const int8_t *atom = d->stored[k][c] + at;
        if (weight == 0)
            continue;
        INDEPENDENT
        for (int i = 0; i < count; i++)
            sum[i] += weight * (float)atom[i];
    }
    INDEPENDENT
    for (int i = 0; i < count; i++)
        out[at + i] = to_word(sum[i]);
}

static void predict(const pf_image *predicted, int16_t *contrast, const pf_dictionary *dictionary,
                    const float *weights, const pf_image *frame, pf_band band)
{
    const pf_image p = *predicted, y = *frame;
    float w[PF_ATOMS];
    memcpy(w, weights, sizeof w);
    for (int first = 0; first < band.count; first += CHUNK) {
        const int count = pf_imin(CHUNK, band.count - first);
        UNROLLED
        for (int c = 0; c < PF_CHANNELS; c++)
            predict_channel(p.plane[c], dictionary, w, c, band, first, count);
        INDEPENDENT
        for (int i = band.start + first; i < band.start + first + count; i++) {
            int sum = 0;
            for (int c = 0; c < PF_CHANNELS; c++)
                sum += __builtin_abs(y.plane[c][i] - p.plane[c][i]);
            contrast[i] = (int16_t)(sum >> PF_CONTRAST_SHIFT);
        }
    }
}

static void demand(int16_t *out, uint8_t *strength, const pf_evidence *evidence, pf_band band)
{
    const pf_evidence e = *evidence;
    INDEPENDENT
    for (int i = band.start; i < band.start + band.count; i++) {
        float u[PF_CHANNELS], sum = 0;
        pf_weigh(&e, i, u);
        for (int c = 0; c < PF_CHANNELS; c++)
            sum += pf_fmax(u[c] - e.threshold, 0);
        out[i] = (int16_t)((int)pf_fmin(sum * PF_UNIT + 0.5f, PF_MAX_DEMAND) * e.valid[i]);
        strength[i] = (uint8_t)(int)pf_fmin(sum * (255 / e.tuning.sure_demand), 255);
    }
}

void FOR_THIS_ISA(pf_dsp_init_pixels)(pf_dsp *dsp)
{
    dsp->unpack = unpack;
    dsp->match = match;
    dsp->predict = predict;
    dsp->demand = demand;
}
