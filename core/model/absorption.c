/* Decides which blobs the background absorbs.
 *
 * What the mask hides is never learned, so a false patch would keep itself alive. An object is
 * either sharply outlined or strong; a blob that is neither is drifting light, a cloud or a codec's
 * error, and the background takes it in, unless it is alive. */
#include "model/absorption.h"

#include <assert.h>

#include "dsp/weights.h"
#include "model/cleanup.h"

/* Every outline starts with this many votes for "sharp", so that a small blob is not judged blurred
 * on a few steps. */
enum { BENEFIT_OF_DOUBT = 2, SPACING = 4 };

/* A blob is clearly a ghost if pf_colour_lean is below this. */
static const float GHOST_LEAN = -0.5f;

static void measure_run(pf_outline *o, const pf_run *run, const pf_comparison *e)
{
    const int end = run->start + run->length;
    for (int first = run->start; first < end; first += SPACING) {
        const int length = pf_imin(SPACING, end - first), at = first + length / 2;
        o->contrast += (float)(length * e->contrast[at] * (1 << PF_CONTRAST_SHIFT));
        o->scale += (float)length *
                    (pf_noise_scale(e, PF_LUMA, at) +
                     e->tuning->absorption_weber * pf_fmax(e->predicted.plane[PF_LUMA][at], 0));
    }
}

static float sharpness_of(const pf_outline *o)
{
    return (o->sharp + BENEFIT_OF_DOUBT) / (o->open + BENEFIT_OF_DOUBT);
}

/* A ramp from 0 at the limit to 1 at half of it. */
static float share_below(float value, float limit)
{
    return pf_fclamp(2 * (1 - value / limit), 0, 1);
}

static uint8_t absorption_of(const pf_outline *o, const pf_tuning *t)
{
    const float blurred = share_below(sharpness_of(o), t->blurred_below);
    const float weak = share_below(o->contrast / o->scale, t->weak_below);
    assert(PF_USUAL_RATE * t->absorption_rate <= UINT8_MAX);
    return (uint8_t)(PF_USUAL_RATE * t->absorption_rate * blurred * weak);
}

/* A blob takes over the mean life of those that it overlaps from the last frame. */
static void inherit_life(pf_outline *o, const pf_run *run, const pf_model *m)
{
    int life = 0, inherited = 0;
    for (int at = run->start; at < run->start + run->length; at++) {
        life += m->life[at];
        inherited += m->near_mask[at] != 0;
    }
    o->life += (float)life;
    o->inherited += (float)inherited;
}

void pf_measure_blobs(pf_outline *outline, pf_workspace *ws, const pf_model *model,
                      const pf_comparison *comparison, const pf_solution *solution, int ticks)
{
    const pf_blobs *blobs = &ws->blobs;
    pf_blobs_find(&ws->blobs, &ws->layout, solution->mask);
    pf_trace_outlines(outline, ws, solution->mask, &comparison->frame, solution);
    for (const pf_run *run = blobs->run; run < blobs->run + blobs->run_count; run++) {
        pf_outline *o = &outline[run->blob];
        measure_run(o, run, comparison);
        inherit_life(o, run, model);
        pf_count_changes(&o->changes, model->history.change, solution->mask, run,
                         ws->layout.stride);
    }
    for (int blob = 0; blob < blobs->count; blob++) {
        pf_outline *o = &outline[blob];
        const bool stirring = pf_is_stirring(o->changes, (float)blobs->area[blob], &ws->tuning);
        o->life = pf_next_life(o->life / pf_fmax(o->inherited, 1), stirring, ticks, &ws->tuning);
    }
}

void pf_judge_blobs(const pf_outline *outline, const pf_workspace *ws, pf_model *model,
                    uint8_t *absorption)
{
    const pf_layout *layout = &ws->layout;
    const pf_blobs *blobs = &ws->blobs;
    for (const pf_run *run = blobs->run; run < blobs->run + blobs->run_count; run++) {
        const pf_outline *o = &outline[run->blob];
        /* A ghost inherits the life of what has left it, but must still be absorbed. */
        const bool alive = o->life >= PF_ALIVE && pf_colour_lean(o) > GHOST_LEAN;
        const uint8_t rate = alive ? 0 : absorption_of(o, &ws->tuning);
        pf_paint_run(layout, model->near_mask, run, 1);
        if (o->life > 0)
            pf_paint_run(layout, model->life, run, (uint8_t)o->life);
        if (rate)
            pf_paint_run(layout, absorption, run, rate);
    }
}

void pf_count_objects(pf_model *model, const pf_outline *outline, const pf_blobs *blobs)
{
    const pf_layout *layout = &model->dictionary.layout;
    const float pixels = (float)(layout->width * layout->height);
    for (int i = 0; i < blobs->count; i++) {
        model->object_contrast += outline[i].contrast / pixels;
        model->object_area += (float)blobs->area[i] / pixels;
    }
}
