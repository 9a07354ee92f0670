/* Schedules the learning of the background, its noise and its stored atoms. */
#include "model/update.h"

#include <assert.h>

#include "util/numeric.h"

/* Longer steps, as in time-lapse, move the means no further: one frame is still one sample. */
static const double MAX_STEP = 0.2;
/* To save time, a tile is updated on one frame in PERIOD, or in EXPLAINED_PERIOD if B explains it.
 * Its rate is multiplied by the period, up to MAX_STRIDE. While the rate is above FAST_RATE, every
 * frame is used. */
enum { PERIOD = 4, EXPLAINED_PERIOD = 8 };
static const float MAX_STRIDE = 0.15f, FAST_RATE = 0.09f;

static_assert(PF_MAX_TICKS <= UINT16_MAX, "the timers of pixels have 16 bits");

static int advance_clocks(pf_model *m, double interval)
{
    const float elapsed =
        m->tick_fraction + (float)(pf_dmin(interval, PF_MAX_HOLD) * PF_TICKS_PER_SECOND);
    const int ticks = (int)elapsed;
    m->tick_fraction = elapsed - (float)ticks;
    m->age = pf_imin(m->age + ticks, PF_MATURE);
    m->displaced = pf_is_identity(&m->view) ? 0 : pf_imin(m->displaced + ticks, PF_MAX_TICKS);
    m->lost = m->lost ? pf_imin(m->lost + ticks, PF_MAX_TICKS) : 0;
    m->settling = pf_imax(m->settling - ticks, 0);
    return ticks;
}

/* A background just taken from one frame has whatever stood in that frame. So it learns fast, and
 * looks for ghosts sooner. */
pf_update pf_plan_update(const pf_tuning *t, pf_model *m, float residual_ratio, double interval,
                         double hold)
{
    const int ticks = advance_clocks(m, interval);
    const float step = (float)pf_dmin(interval, MAX_STEP);
    const float rate_boost = pf_fmax(residual_ratio, 1), startup_rate = 1 / (float)(m->age + 3);
    return (pf_update){
        .rates = {.mean = pf_fmin(
                      pf_fmax(step / t->learning_time * rate_boost * rate_boost, startup_rate),
                      0.5f),
                  .noise = pf_fmax(step / t->learning_time, startup_rate / 2),
                  .peak = (float)pf_dmin(interval / t->learning_time, 1),
                  .ticks = ticks,
                  .hold = (int)(hold * PF_TICKS_PER_SECOND),
                  .rest = pf_iclamp(m->age / 4, 1, pf_ticks(t->rest_time))},
        .follow = (float)pf_dmin(interval / t->recent_time, 1),
        .step = step,
    };
}

pf_update pf_plan_replay(const pf_tuning *t)
{
    return (pf_update){
        .rates = {.mean = t->replay_step / t->learning_time,
                  .noise = t->replay_step / t->learning_time,
                  .peak = 1,
                  .ticks = 1,
                  .hold = INT16_MAX,
                  .rest = 1},
        .follow = 1,
        .step = t->replay_step,
    };
}

/* Takes a sum all the way to zero, and not into slow denormal numbers. */
static void decay(float *sum, float share)
{
    *sum = fabsf(*sum) > 1e-6f ? *sum * (1 - share) : 0;
}

static void update_scene_statistics(const pf_tuning *t, pf_model *m, const pf_frame_stats *stats,
                                    float step)
{
    for (int k = 0; k < PF_COMPONENTS; k++) {
        const float rise = stats->codec_error[k] - m->codec_error[k];
        m->codec_error[k] += rise * step / (rise > 0 ? t->codec_rise_time : t->memory_time);
    }
    decay(&m->object_contrast, step / t->memory_time);
    decay(&m->object_area, step / t->memory_time);
    for (pf_shadow_votes *v = m->shadows; v < m->shadows + PF_RATIO_BINS; v++) {
        float *const sums[] = {&v->shared, &v->expected, &v->variance, &v->count};
        for (size_t i = 0; i < sizeof sums / sizeof *sums; i++)
            decay(sums[i], step / t->memory_time);
    }
}

typedef struct pass {
    const pf_workspace *ws;
    const pf_model *model;
    const pf_solution *solution;
    const uint8_t *explained;
    pf_adaptation step;
    int replaced; /* the stored atom to overwrite, or -1 */
} pass;

/* Returns false if the band is not due. */
static bool plan_stride(pf_adaptation *stride, const pass *p, pf_band band, int period)
{
    pf_rates *r = &stride->rates;
    const float fastest = pf_fmax(p->step.rates.mean, p->step.rates.noise);
    period = fastest < FAST_RATE ? period : 1;
    const float steps = pf_fclamp(MAX_STRIDE / fastest, 1, (float)period);
    *stride = p->step;
    r->mean *= steps;
    r->noise *= steps;
    r->peak = pf_fmin(r->peak * (float)period, 1);
    return (p->model->frames + (uint32_t)band.index) % (uint32_t)period == 0;
}

/* The noise and the stored atoms are learned from y - Xw, so Xw is computed here for the tiles that
 * skipped it. It reads B's neighbours, and so must come before any band is changed. */
static void complete_band(void *context, pf_band band)
{
    const pass *p = context;
    const pf_solution *s = p->solution;
    pf_adaptation stride;
    if (p->replaced < 0 && !plan_stride(&stride, p, band, EXPLAINED_PERIOD))
        return;
    for (int column = 0; column < p->ws->layout.tiles; column++) {
        const pf_tile tile = pf_tile_at(&p->ws->layout, band, column);
        if (p->explained[tile.index])
            p->ws->dsp.predict(&s->background, s->contrast, &p->model->dictionary, p->model->w,
                               &p->step.frame, tile);
    }
}

static void update_band(void *context, pf_band band)
{
    const pass *p = context;
    const pf_model *m = p->model;
    const pf_layout *layout = &p->ws->layout;
    const pf_dsp *dsp = &p->ws->dsp;
    pf_adaptation stride[2];
    const bool is_due[] = {plan_stride(&stride[0], p, band, PERIOD),
                           plan_stride(&stride[1], p, band, EXPLAINED_PERIOD)};
    for (int column = 0; column < layout->tiles; column++) {
        const pf_tile tile = pf_tile_at(layout, band, column);
        const bool active = p->solution->active[tile.index], explained = p->explained[tile.index];
        if (p->replaced >= 0)
            dsp->store(&m->dictionary.stored[p->replaced], &p->step, tile);
        if (!active && !is_due[explained])
            continue;
        pf_tile_rates rates;
        stride[explained].relit = active;
        const bool is_absorbing =
            dsp->advance_history(&rates, active ? &p->step : &stride[explained], tile);
        /* Absorption races against a patch of light that is growing, and cannot wait. */
        if (is_absorbing && active)
            dsp->adapt(&p->step, &rates, m->w, tile);
        else if (is_due[explained])
            dsp->adapt(&stride[explained], &rates, m->w, tile);
    }
    if (!is_due[0] && !pf_reaches_border(layout, p->solution->active, band))
        return;
    for (int c = 0; c < PF_CHANNELS; c++)
        pf_extend_words(layout, p->step.mean.plane[c], band);
    pf_extend_words(layout, m->history.noise[PF_LUMA], band);
}

/* The stored atom that this frame replaces, or -1. */
static int atom_to_replace(const pf_tuning *t, pf_model *m, float residual_ratio, float step)
{
    int least_used = 0;
    for (int k = 0; k < PF_STORED_ATOMS; k++) {
        decay(&m->usage[k], step / t->learning_time);
        m->usage[k] += step / t->learning_time * fabsf(m->w[PF_ATOM_STORED + k]);
        least_used = m->usage[k] < m->usage[least_used] ? k : least_used;
    }
    return residual_ratio > t->store_ratio && m->usage[least_used] < t->store_usage ? least_used
                                                                                    : -1;
}

void pf_update_model(const pf_workspace *ws, pf_model *m, const pf_update *update,
                     const pf_lesson *lesson)
{
    const pf_solution *solution = lesson->solution;
    const pf_adaptation step = {
        .tuning = &ws->tuning,
        .rates = update->rates,
        .dither = (float)(m->frames++ * 157 % 257) / 257,
        .relit = true,
        .mean = m->dictionary.mean,
        .history = m->history,
        .resting = lesson->resting,
        .frame = lesson->y->image,
        .predicted = solution->background,
        .contrast = solution->contrast,
        .gain = solution->gain,
        .mask = solution->mask,
        .near_mask = m->near_mask,
        .absorption = lesson->absorption,
    };
    const int replaced =
        atom_to_replace(&ws->tuning, m, lesson->stats->residual_ratio[PF_LUMA], update->step);
    pass p = {ws, m, solution, lesson->y->explained, step, replaced};
    pf_for_bands(ws->pool, &ws->layout, complete_band, &p);
    pf_for_bands(ws->pool, &ws->layout, update_band, &p);
    if (p.replaced >= 0) {
        m->w[PF_ATOM_STORED + p.replaced] = 0;
        /* That keeps it for long enough to be tried. */
        m->usage[p.replaced] = 2 * ws->tuning.store_usage;
    }
    update_scene_statistics(&ws->tuning, m, lesson->stats, update->step);
}
