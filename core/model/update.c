#include "model/update.h"

#include <stdlib.h>

#include "util/numeric.h"

/* Longer steps, as in time-lapse, move the means no further: one frame is still one sample. */
static const double MAX_MEAN_STEP = 0.2;

static int advance_clocks(const pf_tuning *t, pf_model *m, pf_shift shift, double interval)
{
    const float elapsed =
        m->tick_fraction + (float)(pf_dmin(interval, PF_MAX_HOLD) * PF_TICKS_PER_SECOND);
    const int ticks = (int)elapsed;
    m->tick_fraction = elapsed - (float)ticks;
    m->age = pf_imin(m->age + ticks, PF_MATURE);
    const bool stayed_away = abs(shift.x) + abs(shift.y) > 1 &&
                             abs(shift.x - m->last_shift.x) + abs(shift.y - m->last_shift.y) <= 1;
    m->displaced = stayed_away ? m->displaced + ticks : 0;
    m->last_shift = shift;
    /* The last term takes the counts all the way to zero, and not into slow denormal numbers. */
    const float kept = 1 - (float)ticks / (t->departed_time * PF_TICKS_PER_SECOND);
    for (int bin = 0; bin < PF_COLOURS; bin++)
        m->departed[bin] = pf_fmax(m->departed[bin] * kept - 1e-3f, 0);
    return ticks;
}

/* A background just taken from one frame has whatever stood in that frame. So it learns fast, and
 * gives way to anything that lasts for half of its age. */
pf_update pf_plan_update(const pf_tuning *t, pf_model *m, pf_shift shift, float residual_ratio,
                         double interval, double hold)
{
    const int ticks = advance_clocks(t, m, shift, interval);
    const double step = pf_dmin(interval, MAX_MEAN_STEP);
    const float rate_boost = pf_fmax(residual_ratio, 1), startup_rate = 1 / (float)(m->age + 3);
    const float mean_rate = (float)(step / t->mean_time) * rate_boost * rate_boost;
    return (pf_update){
        .rates = {.mean = pf_fmin(pf_fmax(mean_rate, startup_rate), 0.5f),
                  .noise = pf_fmax((float)(step / t->noise_time), startup_rate / 2),
                  .ticks = ticks,
                  .hold = pf_imin((int)(hold * PF_TICKS_PER_SECOND), m->age / 2 + 1),
                  .rest = pf_iclamp(m->age / 4, 1, pf_ticks(t->rest_time))},
        .store = m->frames % (uint32_t)t->store_period == 0 || rate_boost > t->store_ratio,
    };
}

pf_update pf_plan_replay(const pf_tuning *t)
{
    return (pf_update){{t->replay_mean_rate, t->replay_noise_rate, 1, INT16_MAX, 1}, true};
}

typedef struct pass {
    const pf_dsp *dsp;
    pf_model *model;
    pf_adaptation step;
    int replaced; /* the stored atom to overwrite, or -1 */
} pass;

static void update_band(void *context, pf_band band)
{
    const pass *p = context;
    const pf_model *m = p->model;
    if (p->replaced >= 0)
        p->dsp->store(m->dictionary.stored[p->replaced], &m->dictionary, m->w, &p->step.frame,
                      m->near_mask, band);
    p->dsp->track(&p->step, band);
    p->dsp->adapt(&p->step, &m->dictionary, m->w, band);
}

static int least_used_atom(const pf_tuning *t, pf_model *m)
{
    int least_used = 0;
    for (int k = 0; k < PF_STORED_ATOMS; k++) {
        m->usage[k] += t->usage_rate * (fabsf(m->w[PF_ATOM_STORED + k]) - m->usage[k]);
        if (m->usage[k] < m->usage[least_used])
            least_used = k;
    }
    return least_used;
}

void pf_update_model(pf_workspace *ws, pf_model *m, const pf_update *update, const pf_image *frame,
                     const pf_solution *solution, uint8_t *resting)
{
    pf_adaptation step = {
        .tuning = ws->tuning,
        .rates = update->rates,
        .dither = (float)(m->frames++ * 157 % 256) / 256,
        .mean = m->dictionary.mean,
        .history = m->history,
        .update_flags = ws->scratch,
        .frame = *frame,
        .predicted = solution->background,
        .contrast = solution->contrast,
        .support = solution->support,
        .mask = solution->mask,
        .near_mask = m->near_mask,
    };
    step.resting = resting;
    const int least_used = least_used_atom(&ws->tuning, m);
    pf_for_bands(ws->pool, &ws->layout, update_band,
                 &(pass){&ws->dsp, m, step, update->store ? least_used : -1});
    if (update->store) {
        m->w[PF_ATOM_STORED + least_used] = 0;
        m->usage[least_used] = ws->tuning.new_usage;
    }
}
