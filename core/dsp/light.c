/* The kernels that measure and apply the local light. */
#include <assert.h>

#include "dsp/kernel.h"

enum { CELLS = PF_TILE_WIDTH / PF_LIGHT_CELL };

/* With a for the frame and b for the prediction. */
enum {
    A,
    B,
    NOISE,
    MASK,
    AA,
    BB,
    AB,
    A_CHROMA,
    B_CHROMA = A_CHROMA + 2,
    A_SLOPE = B_CHROMA + 2,
    B_SLOPE = A_SLOPE + 2,
    SUMS = B_SLOPE + 2
};

PF_INLINE float dot(const float *a, const float *b)
{
    return a[0] * b[0] + a[1] * b[1];
}

/* On every other row. */
static void measure_cells(pf_cell *cells, const pf_comparison *comparison, pf_tile tile)
{
    assert(tile.rows <= PF_LIGHT_CELL);
    const pf_image f = comparison->frame, p = comparison->predicted;
    const int16_t *noise = comparison->noise[PF_LUMA];
    const uint8_t *near_mask = comparison->near_mask;
    union {
        float column[SUMS][PF_TILE_WIDTH], flat[SUMS * PF_TILE_WIDTH];
    } sums = {0};
    float(*column)[PF_TILE_WIDTH] = sums.column;
    const int s = tile.stride;
    tile.stride *= 2;
    tile.rows = (tile.rows + 1) / 2;
    FOR_EACH_PIXEL (tile)
        column[MASK][x] += (float)near_mask[i];
    FOR_EACH_PIXEL (tile) {
        const int16_t *a = f.plane[PF_LUMA] + i, *b = p.plane[PF_LUMA] + i;
        const float da[2] = {(float)(a[1] - a[-1]), (float)(a[s] - a[-s])};
        const float db[2] = {(float)(b[1] - b[-1]), (float)(b[s] - b[-s])};
        column[A][x] += (float)*a;
        column[B][x] += (float)*b;
        column[NOISE][x] += (float)noise[i];
        column[AA][x] += dot(da, da);
        column[BB][x] += dot(db, db);
        column[AB][x] += dot(da, db);
        UNROLLED
        for (int k = 0; k < 2; k++) {
            column[A_CHROMA + k][x] += (float)f.plane[1 + k][i];
            column[B_CHROMA + k][x] += (float)p.plane[1 + k][i];
            column[A_SLOPE + k][x] += da[k];
            column[B_SLOPE + k][x] += db[k];
        }
    }
    float mean[SUMS * CELLS];
    const float *v = sums.flat, scale = 1 / (float)(tile.rows * PF_LIGHT_CELL);
    for (int k = 0; k < SUMS * CELLS; k++, v += PF_LIGHT_CELL)
        mean[k] = scale * (((v[0] + v[1]) + (v[2] + v[3])) + ((v[4] + v[5]) + (v[6] + v[7])));
    for (int cell = 0; cell < CELLS; cell++) {
        float m[SUMS];
        for (int k = 0; k < SUMS; k++)
            m[k] = mean[k * CELLS + cell];
        const float *da = m + A_SLOPE, *db = m + B_SLOPE;
        cells[cell] = (pf_cell){m[A],
                                m[B],
                                m[NOISE],
                                m[MASK],
                                m[AA] - dot(da, da),
                                m[BB] - dot(db, db),
                                m[AB] - dot(da, db),
                                {m[A_CHROMA], m[A_CHROMA + 1]},
                                {m[B_CHROMA], m[B_CHROMA + 1]}};
    }
}

static void relight(const pf_relighting *planes, const float *cells, int cell_stride, pf_tile tile)
{
    const pf_image p = planes->predicted, b = planes->mean, f = planes->frame;
    int16_t *contrast = planes->contrast, *gain = planes->gain;
    const float highlight = planes->highlight;
    float across[PF_BAND_ROWS / PF_LIGHT_CELL + 2][PF_TILE_WIDTH];
    for (int row = 0; row < PF_BAND_ROWS / PF_LIGHT_CELL + 2; row++) {
        const float *g = cells + ((row - 1) * cell_stride - 1);
        for (int x = 0; x < PF_TILE_WIDTH; x++) {
            const int from = x + PF_LIGHT_CELL / 2, k = from / PF_LIGHT_CELL;
            across[row][x] =
                g[k] + (g[k + 1] - g[k]) * (((float)(from % PF_LIGHT_CELL) + 0.5f) / PF_LIGHT_CELL);
        }
    }
    FOR_EACH_PIXEL (tile) {
        const int from = y + PF_LIGHT_CELL / 2, k = from / PF_LIGHT_CELL;
        const float g = across[k][x] + (across[k + 1][x] - across[k][x]) *
                                           (((float)(from % PF_LIGHT_CELL) + 0.5f) / PF_LIGHT_CELL);
        float lit[3], usual[3], seen[3];
        pf_to_rgb((float[]){p.plane[0][i], p.plane[1][i], p.plane[2][i]}, lit);
        pf_to_rgb((float[]){b.plane[0][i], b.plane[1][i], b.plane[2][i]}, usual);
        pf_to_rgb((float[]){f.plane[0][i], f.plane[1][i], f.plane[2][i]}, seen);
        /* A highlight may have been clipped, and then dims by less than the light does. */
        UNROLLED
        for (int c = 0; c < 3; c++)
            lit[c] =
                pf_fmin(pf_fmax(g * lit[c], usual[c] > highlight ? pf_fmin(seen[c], usual[c]) : 0),
                        PF_WHITE);
        p.plane[0][i] = truncated(0.25f * (lit[0] + lit[2]) + 0.5f * lit[1]);
        p.plane[1][i] = truncated(0.5f * (lit[0] - lit[2]));
        p.plane[2][i] = truncated(0.5f * lit[1] - 0.25f * (lit[0] + lit[2]));
        gain[i] = truncated(g * PF_UNIT_GAIN);
        contrast[i] = contrast_at(&f, &p, i);
    }
}

void FOR_THIS_ISA(pf_dsp_init_light)(pf_dsp *dsp)
{
    dsp->measure_cells = measure_cells;
    dsp->relight = relight;
}
