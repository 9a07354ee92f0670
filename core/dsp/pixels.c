/* The kernels that predict a frame's background. */
#include "dsp/kernel.h"

typedef float tile_sums[PF_BAND_ROWS][PF_TILE_WIDTH];

static bool warps(const float *w)
{
    bool any = false;
    for (int k = PF_ATOM_SHIFT_X; k < PF_ATOM_STORED; k++)
        any |= w[k] != 0;
    return any;
}

PF_INLINE void predict_channel(int16_t *out, const pf_dictionary *d, const float *w, int c,
                               pf_tile tile)
{
    const pf_image b = d->mean;
    const int16_t *mean = d->mean.plane[c];
    tile_sums sum;
    FOR_EACH_PIXEL (tile) {
        const float pixel[] = {b.plane[0][i], b.plane[1][i], b.plane[2][i]};
        sum[y][x] = pf_light_gain(w, c, pixel[PF_LUMA]) * pixel[c] + pf_light_offset(w, c, pixel);
    }
    if (warps(w)) {
        const int width = d->layout.width, height = d->layout.height;
        float across[PF_TILE_WIDTH];
        for (int x = 0; x < PF_TILE_WIDTH; x++)
            across[x] = pf_coordinate(tile.left + x, width);
        FOR_EACH_PIXEL (tile)
            sum[y][x] += pf_geometry(w, across[x], pf_coordinate(tile.top + y, height), mean + i,
                                     tile.stride);
    }
    for (int k = 0; k < PF_STORED_ATOMS; k++) {
        const float weight = w[PF_ATOM_STORED + k];
        const int16_t *atom = d->stored[k].plane[c];
        if (weight != 0)
            FOR_EACH_PIXEL (tile)
                sum[y][x] += weight * (float)atom[i];
    }
    FOR_EACH_PIXEL (tile)
        out[i] = to_word(sum[y][x]);
}

static void predict(const pf_image *predicted, int16_t *contrast, const pf_dictionary *dictionary,
                    const float *weights, const pf_image *frame, pf_tile tile)
{
    const pf_image p = *predicted, f = *frame;
    float w[PF_ATOMS];
    memcpy(w, weights, sizeof w);
    UNROLLED
    for (int c = 0; c < PF_CHANNELS; c++)
        predict_channel(p.plane[c], dictionary, w, c, tile);
    FOR_EACH_PIXEL (tile)
        contrast[i] = contrast_at(&f, &p, i);
}

static void predict_mean(const pf_image *predicted, int16_t *contrast, const pf_image *mean,
                         const pf_image *frame, pf_tile tile)
{
    const pf_image p = *predicted, b = *mean, f = *frame;
    FOR_EACH_PIXEL (tile) {
        contrast[i] = contrast_at(&f, &b, i);
        UNROLLED
        for (int c = 0; c < PF_CHANNELS; c++)
            p.plane[c][i] = b.plane[c][i];
    }
}

void FOR_THIS_ISA(pf_dsp_init_pixels)(pf_dsp *dsp)
{
    dsp->predict = predict;
    dsp->predict_mean = predict_mean;
}
