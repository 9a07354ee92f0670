/* Fits a smooth gain on the background, from what each cell of 8x8 pixels shows. */
#include "model/light.h"

#include <assert.h>
#include <string.h>

#include "util/numeric.h"

enum { BORDER = 4, ROUNDS = 4, TILE_CELLS = PF_TILE_WIDTH / PF_LIGHT_CELL };
/* A gain, times PF_UNIT_GAIN, must fit 16 bits. */
static const float MIN_GAIN = 0.125f, MAX_GAIN = 7.9f;
static_assert(PF_BAND_ROWS % PF_LIGHT_CELL == 0 && PF_TILE_WIDTH % PF_LIGHT_CELL == 0,
              "a tile holds whole cells");

void pf_light_alloc(pf_light *l, pf_arena *arena, const pf_layout *layout)
{
    l->columns = (layout->width + PF_LIGHT_CELL - 1) / PF_LIGHT_CELL;
    l->rows = (layout->height + PF_LIGHT_CELL - 1) / PF_LIGHT_CELL;
    l->stride = layout->tiles * TILE_CELLS + BORDER;
    float **grids[] = {&l->gain,   &l->measured, &l->textured, &l->trust,
                       &l->misfit, &l->weight,   &l->pull,     &l->scratch};
    const int guard = (BORDER + 1) * l->stride;
    for (size_t i = 0; i < sizeof grids / sizeof *grids; i++) {
        float *grid = PF_NEW(arena, float, l->rows * l->stride + 2 * guard);
        *grids[i] = grid ? grid + guard : NULL;
    }
}

typedef struct measuring {
    pf_light *light;
    const pf_workspace *ws;
    const pf_comparison *comparison;
    const uint8_t *active;
} measuring;

static float gain_between(float predicted, float frame)
{
    return pf_fclamp((frame + PF_LEVEL) / (pf_fmax(predicted, 0) + PF_LEVEL), MIN_GAIN, MAX_GAIN);
}

/* Light multiplies a cell's texture and colour, and an object replaces them. */
static void judge_cell(const measuring *m, const pf_cell *c, int at)
{
    const pf_tuning *t = &m->ws->tuning;
    pf_light *l = m->light;
    const float gain = gain_between(c->predicted, c->frame);
    const float change = fabsf(c->frame - c->predicted);
    const float tolerance = t->light_noise * (c->noise + m->comparison->floor[PF_LUMA] / 2);
    const float both = c->frame_texture + gain * gain * c->predicted_texture;
    const float shared = 2 * gain * c->shared_texture,
                scale = 1 / (both + 2 * tolerance * tolerance);
    const float tint = (fabsf(c->frame_chroma[0] - gain * c->predicted_chroma[0]) +
                        fabsf(c->frame_chroma[1] - gain * c->predicted_chroma[1])) /
                       (tolerance + t->light_tolerance * change);
    const float fits = pf_fclamp(1 - t->light_misfit * (both - shared) * scale, 0, 1) /
                       (1 + tint * tint * tint * tint);
    l->measured[at] = gain;
    l->misfit[at] = 1 - fits;
    l->textured[at] = fits * pf_fmax(shared, 0) * scale;
    l->trust[at] = c->mask > 0 ? 0 : t->light_flat;
}

static void measure_band(void *context, pf_band band)
{
    const measuring *m = context;
    pf_light *l = m->light;
    for (int column = 0; column < m->ws->layout.tiles; column++) {
        pf_tile tile = pf_tile_at(&m->ws->layout, band, column);
        for (int y = 0; y < band.rows;
             y += PF_LIGHT_CELL, tile.start += PF_LIGHT_CELL * tile.stride) {
            const int first = (band.top + y) / PF_LIGHT_CELL * l->stride + column * TILE_CELLS;
            pf_cell cells[TILE_CELLS];
            tile.rows = pf_imin(band.rows - y, PF_LIGHT_CELL);
            if (m->active[tile.index])
                m->ws->dsp.measure_cells(cells, m->comparison, tile);
            for (int k = 0; k < pf_imin(TILE_CELLS, l->columns - column * TILE_CELLS); k++) {
                l->measured[first + k] = 1;
                l->trust[first + k] = !m->active[tile.index];
                l->misfit[first + k] = l->textured[first + k] = 0;
                /* A cell that the border cuts holds junk. */
                if (m->active[tile.index] &&
                    tile.left + (k + 1) * PF_LIGHT_CELL <= m->ws->layout.width)
                    judge_cell(m, &cells[k], first + k);
            }
        }
    }
}

/* A box filter of three taps each way, `step` cells apart. The border stays zero. */
static void blur(const pf_light *l, float *grid, int step)
{
    float *restrict sum = l->scratch;
    for (int i = 0; i < l->rows * l->stride; i++)
        sum[i] = grid[i - step] + grid[i] + grid[i + step];
    for (int y = 0, down = step * l->stride; y < l->rows; y++)
        for (int i = y * l->stride; i < y * l->stride + l->columns; i++)
            grid[i] = sum[i - down] + sum[i] + sum[i + down];
}

/* Sets each cell's weight. In the last mask or beside an outline, a cell may be an object, so it
 * counts only as far as its texture matches the background's. */
static void weigh_cells(const pf_light *l, const pf_tuning *t)
{
    const int s = l->stride;
    float *restrict trust = l->trust;
    const float *restrict misfit = l->misfit, *restrict textured = l->textured,
                          beside = t->light_beside_outline;
    for (int i = 0, count = l->rows * s; i < count; i++) {
        float worst = 0;
        for (int k = 0; k < 9; k++)
            worst = pf_fmax(worst, misfit[i + (k / 3 - 1) * s + k % 3 - 1]);
        trust[i] = textured[i] * (1 - beside * worst) + trust[i] * (1 - worst);
    }
}

/* One round of IRLS with Cauchy weights, by normalised convolution. The first is wide and loose. */
static void smooth_gain(const pf_light *l, const pf_tuning *t, bool first)
{
    const int count = l->rows * l->stride;
    const float scale = t->light_tolerance * (first ? 3.0f : 1.0f),
                prior = t->light_prior * (first ? 9.0f : 1.0f);
    float *restrict gain = l->gain, *weight = l->weight, *pull = l->pull;
    for (int i = 0; i < count; i++) {
        const float error = l->measured[i] - gain[i], size = error / (scale * gain[i]);
        weight[i] = l->trust[i] / (1 + size * size);
        pull[i] = weight[i] * error;
    }
    for (int step = 1 + first; step; step--) {
        blur(l, weight, step);
        blur(l, pull, step);
    }
    for (int i = 0; i < count; i++)
        gain[i] = pf_fclamp(gain[i] + pull[i] / (weight[i] + prior), MIN_GAIN, MAX_GAIN);
}

void pf_fit_light(pf_light *l, const pf_workspace *ws, const pf_comparison *comparison,
                  const uint8_t *active)
{
    const int count = l->rows * l->stride, s = l->stride;
    pf_for_bands(ws->pool, &ws->layout, measure_band, &(measuring){l, ws, comparison, active});
    weigh_cells(l, &ws->tuning);
    for (int i = 0; i < count; i++)
        l->gain[i] = 1;
    for (int round = 0; round < ROUNDS; round++)
        smooth_gain(l, &ws->tuning, !round);
    for (float *row = l->gain; row < l->gain + count; row += s) {
        row[-1] = row[0];
        row[l->columns] = row[l->columns - 1];
    }
    memcpy(l->gain - s - 1, l->gain - 1, (size_t)s * sizeof(float));
    memcpy(l->gain + count - 1, l->gain + count - s - 1, (size_t)s * sizeof(float));
}

typedef struct relighting {
    const pf_light *light;
    const pf_workspace *ws;
    pf_relighting planes;
    const uint8_t *active;
} relighting;

static void relight_band(void *context, pf_band band)
{
    const relighting *r = context;
    const pf_layout *layout = &r->ws->layout;
    const float *cells = r->light->gain + (ptrdiff_t)(band.top / PF_LIGHT_CELL) * r->light->stride;
    for (int column = 0; column < layout->tiles; column++, cells += TILE_CELLS) {
        const pf_tile tile = pf_tile_at(layout, band, column);
        if (r->active[tile.index])
            r->ws->dsp.relight(&r->planes, cells, r->light->stride, tile);
    }
    if (!pf_reaches_border(layout, r->active, band))
        return;
    pf_extend_words(layout, r->planes.predicted.plane[PF_LUMA], band);
    pf_extend_words(layout, r->planes.contrast, band);
}

void pf_relight(const pf_light *light, const pf_workspace *ws, const pf_image *mean,
                const pf_image *frame, pf_solution *solution)
{
    const pf_relighting planes = {
        solution->background,           solution->contrast, solution->gain, *mean, *frame,
        ws->tuning.highlight * PF_LEVEL};
    pf_for_bands(ws->pool, &ws->layout, relight_band,
                 &(relighting){light, ws, planes, solution->active});
}
