/* Predicts the background tile by tile, and runs the kernels that pose the cut. */
#include "model/weigh.h"

#include <string.h>

#include "util/numeric.h"

/* The prior on the objects' contrast weighs as much as this share of one frame does. */
static const float USUAL_AREA = 0.01f;

void pf_weights_alloc(pf_weights *w, pf_arena *arena, const pf_layout *layout)
{
    w->planes =
        (pf_cut_planes){PF_NEW_PLANE(arena, layout, int16_t), PF_NEW_PLANE(arena, layout, int16_t),
                        PF_NEW_PLANE(arena, layout, int16_t)};
    w->dirty = PF_NEW(arena, uint8_t, pf_tile_count(layout));
}

pf_comparison pf_compare(const pf_tuning *t, const pf_model *m, const pf_observation *y,
                         const pf_solution *solution)
{
    pf_comparison e = {
        .tuning = t,
        .frame = y->image,
        .predicted = solution->background,
        .contrast = solution->contrast,
        .mean_luma = m->dictionary.mean.plane[PF_LUMA],
        .peak = m->history.peak,
        .noise = {m->history.noise[PF_LUMA], m->history.noise[PF_CHROMA]},
        .valid = y->valid,
        .near_mask = m->near_mask,
        .foreground_ticks = m->history.foreground_ticks,
        .raise = {1, 1},
    };
    const float contrast = (m->object_contrast + USUAL_AREA * t->usual_contrast * PF_LEVEL) /
                           (m->object_area + USUAL_AREA);
    for (int k = 0; k < PF_COMPONENTS; k++) {
        /* Colour differences are about half the size of luma. */
        const float size = k == PF_LUMA ? 1 : 0.5f;
        e.glare[k] =
            size * t->object_share * contrast +
            t->codec_gain * pf_fmax(m->codec_error[k] - size * t->rounding_levels * PF_LEVEL, 0);
        e.floor[k] = (k == PF_LUMA ? t->luma_floor : t->chroma_floor) * PF_LEVEL + e.glare[k];
    }
    return e;
}

typedef struct prediction {
    const pf_workspace *ws;
    const pf_dictionary *dictionary;
    const float *w;
    const pf_comparison *comparison;
    const uint8_t *explained;
    pf_solution *out;
} prediction;

static void predict_band(void *context, pf_band band)
{
    const prediction *p = context;
    for (int column = 0; column < p->ws->layout.tiles; column++) {
        const pf_tile tile = pf_tile_at(&p->ws->layout, band, column);
        uint8_t quiet = p->out->is_mean[tile.index] = p->explained && p->explained[tile.index];
        if (!quiet) {
            p->ws->dsp.predict(&p->out->background, p->out->contrast, p->dictionary, p->w,
                               &p->comparison->frame, tile);
            p->ws->dsp.find_quiet(&quiet, p->comparison, tile, 1);
        }
        p->out->active[tile.index] = !quiet;
    }
}

/* The weights of an active tile look a few pixels beyond it. */
static void surround_band(void *context, pf_band band)
{
    const prediction *p = context;
    const pf_layout *layout = &p->ws->layout;
    for (int column = 0; column < layout->tiles; column++) {
        const pf_tile tile = pf_tile_at(layout, band, column);
        if (p->out->is_mean[tile.index] && pf_is_near(layout, p->out->active, band.index, column)) {
            p->ws->dsp.predict_mean(&p->out->background, p->out->contrast, &p->dictionary->mean,
                                    &p->comparison->frame, tile);
            p->out->is_mean[tile.index] = false;
        }
    }
    if (pf_reaches_border(layout, p->out->active, band))
        pf_extend_words(layout, p->out->background.plane[PF_LUMA], band);
}

void pf_predict(const pf_workspace *ws, const pf_dictionary *dictionary, const float *w,
                const pf_comparison *comparison, const uint8_t *explained, pf_solution *solution)
{
    prediction p = {ws, dictionary, w, comparison, explained, solution};
    pf_for_bands(ws->pool, &ws->layout, predict_band, &p);
    pf_for_bands(ws->pool, &ws->layout, surround_band, &p);
}

typedef struct weighing {
    const pf_workspace *ws;
    const pf_comparison *comparison;
    bool groups;
    const uint8_t *active;
    const pf_cut_planes *out;
    uint8_t *dirty;
} weighing;

/* Only the squares wholly inside the image are groups. */
static void clear_border(const pf_layout *layout, int16_t *capacity, pf_band band)
{
    for (int y = band.top; y < band.top + band.rows; y++) {
        int16_t *row = capacity + (ptrdiff_t)y * layout->stride;
        const int inner = y && y < layout->height - 1 ? layout->width - 1 : 0;
        row[0] = 0;
        memset(row + inner, 0, (size_t)(layout->tiles * PF_TILE_WIDTH - inner) * sizeof *row);
    }
}

static void weigh_band(void *context, pf_band band)
{
    const weighing *w = context;
    const pf_layout *layout = &w->ws->layout;
    for (int column = 0; column < layout->tiles; column++) {
        const pf_tile tile = pf_tile_at(layout, band, column);
        const bool active = w->active[tile.index];
        if (active)
            w->ws->dsp.weigh(w->out, w->comparison, tile);
        else if (pf_is_near(layout, w->active, band.index, column))
            pf_fill_tile(w->out->capacity, PF_UNIT, tile);
        if (!active && w->dirty[tile.index]) {
            pf_fill_tile(w->out->evidence, 0, tile);
            pf_fill_tile(w->out->demand, 0, tile);
        }
        w->dirty[tile.index] = active;
    }
    if (!w->groups)
        memset(w->out->capacity + band.start, 0, (size_t)band.count * sizeof(int16_t));
    if (pf_reaches_border(layout, w->active, band)) {
        clear_border(layout, w->out->capacity, band);
        pf_extend_words(layout, w->out->evidence, band);
    }
}

static void demand_band(void *context, pf_band band)
{
    const weighing *w = context;
    for (int column = 0; column < w->ws->layout.tiles; column++) {
        const pf_tile tile = pf_tile_at(&w->ws->layout, band, column);
        if (w->active[tile.index])
            w->ws->dsp.demand(w->out, w->comparison, tile);
    }
}

void pf_weigh_frame(pf_weights *weights, const pf_workspace *ws, const pf_comparison *comparison,
                    const uint8_t *active, bool groups)
{
    weighing w = {ws, comparison, groups, active, &weights->planes, weights->dirty};
    pf_for_bands(ws->pool, &ws->layout, weigh_band, &w);
    pf_for_bands(ws->pool, &ws->layout, demand_band, &w);
}
