/* People who linger are in the plain median, but they fidget, and the wall behind them does not. */
#include "model/median.h"

#include <stdlib.h>
#include <string.h>

#include "util/numeric.h"

enum { CELL = 8, MIN_KEPT = 3 };

void pf_median_alloc(pf_median *m, pf_arena *arena, const pf_layout *layout, int channels,
                     int count)
{
    *m = (pf_median){channels, (layout->width + CELL - 1) / CELL,
                     (layout->height + CELL - 1) / CELL, .motion = NULL};
    m->motion = PF_NEW(arena, uint32_t, (m->columns + 1) * (m->rows + 1) * PF_PREVIEW_SAMPLE);
    for (int k = 0; k < count; k++)
        m->row[k] = PF_NEW(arena, uint8_t, layout->width * channels + PF_SELECT_BLOCK);
}

/* The motion above and to the left of a corner of cells, by sample. */
static uint32_t *corner(const pf_median *m, int x, int y)
{
    return m->motion + (ptrdiff_t)(y * (m->columns + 1) + x) * PF_PREVIEW_SAMPLE;
}

/* On green, at every other pixel each way. */
static uint32_t cell_motion(const pf_median *m, const pf_workspace *ws, const uint8_t *a,
                            const uint8_t *b, int column, int row)
{
    const int from = (int)ws->tuning.motion_from, to = (int)ws->tuning.motion_to;
    const int right = pf_imin((column + 1) * CELL, ws->layout.width),
              bottom = pf_imin((row + 1) * CELL, ws->layout.height);
    int sum = 0;
    for (ptrdiff_t y = (ptrdiff_t)row * CELL; y < bottom; y += 2) {
        for (int x = column * CELL; x < right; x += 2) {
            const ptrdiff_t at = (y * ws->layout.width + x) * m->channels + m->channels / 2;
            sum += pf_imax(pf_imin(abs(a[at] - b[at]), to) - from, 0);
        }
    }
    return (uint32_t)sum;
}

/* A sample's motion is its change from the one before plus that to the one after. */
static void measure_motion(const pf_median *m, const pf_workspace *ws, uint8_t *const *samples,
                           int count)
{
    for (int y = 0; y < m->rows; y++) {
        for (int x = 0; x < m->columns; x++) {
            uint32_t step[PF_PREVIEW_SAMPLE + 1] = {0};
            for (int k = 1; k < count; k++)
                step[k] = cell_motion(m, ws, samples[k - 1], samples[k], x, y);
            step[0] = step[1];
            step[count] = step[count - 1];
            for (int k = 0; k < count; k++)
                corner(m, x + 1, y + 1)[k] = step[k] + step[k + 1] + corner(m, x, y + 1)[k] +
                                             corner(m, x + 1, y)[k] - corner(m, x, y)[k];
        }
    }
}

/* Returns a bit for each sample that is left out of a cell. */
static uint32_t restless_samples(const pf_median *m, const pf_tuning *t, int count, int x, int y)
{
    const int reach = (int)(t->calm_reach * (float)(m->columns + m->rows) / 2 + 0.5f);
    const int left = pf_imax(x - reach, 0), right = pf_imin(x + reach + 1, m->columns);
    const int top = pf_imax(y - reach, 0), bottom = pf_imin(y + reach + 1, m->rows);
    const int kept = pf_imax((int)(t->calm_share * (float)count), MIN_KEPT);
    float motion[PF_PREVIEW_SAMPLE];
    for (int k = 0; k < count; k++)
        motion[k] = (float)(corner(m, right, bottom)[k] - corner(m, left, bottom)[k] -
                            corner(m, right, top)[k] + corner(m, left, top)[k]) /
                    (float)((right - left) * (bottom - top));
    uint32_t restless = 0;
    for (int k = 0; k < count; k++) {
        int calmer = 0;
        for (int j = 0; j < count; j++)
            calmer += motion[j] * t->calm_margin + 1 < motion[k];
        restless |= (uint32_t)(calmer >= kept) << k;
    }
    return restless;
}

void pf_calm_median(const pf_median *m, const pf_workspace *ws, uint8_t *const *samples, int count,
                    uint8_t *out)
{
    const size_t row_size = (size_t)ws->layout.width * (size_t)m->channels,
                 cell_size = CELL * (size_t)m->channels;
    uint32_t restless[PF_MAX_SIDE / CELL] = {0};
    measure_motion(m, ws, samples, count);
    for (int y = 0; y < ws->layout.height; y++, out += row_size) {
        for (int k = 0; k < count; k++)
            memcpy(m->row[k], samples[k] + (size_t)y * row_size, row_size);
        for (int x = 0; x < m->columns; x++) {
            if (y % CELL == 0)
                restless[x] = restless_samples(m, &ws->tuning, count, x, y / CELL);
            /* Black and white in turn leave the median of the others as it is. */
            const size_t at = (size_t)x * cell_size,
                         size = at + cell_size < row_size ? cell_size : row_size - at;
            for (int k = 0, filler = 255; k < count; k++)
                if (restless[x] >> k & 1)
                    memset(m->row[k] + at, filler ^= 255, size);
        }
        ws->dsp.select(out, m->row, count, count / 2, (int)row_size);
    }
}
