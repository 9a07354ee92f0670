#include "model/weigh.h"

#include "util/numeric.h"

typedef struct prediction {
    const pf_workspace *ws;
    const pf_dictionary *dictionary;
    const float *w;
    const pf_image *frame;
    pf_solution *out;
} prediction;

static void predict_band(void *context, pf_band band)
{
    const prediction *p = context;
    p->ws->dsp.predict(&p->out->background, p->out->contrast, p->dictionary, p->w, p->frame, band);
    pf_extend_words(&p->ws->layout, p->out->background.plane[PF_LUMA], band);
    pf_extend_words(&p->ws->layout, p->out->contrast, band);
}

void pf_predict(const pf_workspace *ws, const pf_dictionary *dictionary, const float *w,
                const pf_image *frame, pf_solution *solution)
{
    pf_for_bands(ws->pool, &ws->layout, predict_band,
                 &(prediction){ws, dictionary, w, frame, solution});
}

pf_evidence pf_gather_evidence(const pf_workspace *ws, const pf_separator_settings *settings,
                               const pf_model *model, const pf_observation *y,
                               const pf_solution *solution, const float *residual_ratio)
{
    const float lambda = (float)settings->lambda;
    const float capacity = settings->groups ? ws->tuning.square_penalty : 0;
    return (pf_evidence){
        .tuning = ws->tuning,
        .stride = ws->layout.stride,
        .frame = y->image,
        .predicted = solution->background,
        .contrast = solution->contrast,
        .noise = {model->history.noise[PF_LUMA], model->history.noise[PF_CHROMA]},
        .valid = y->valid,
        .raise = {lambda * pf_fmax(residual_ratio[PF_LUMA], 1),
                  lambda * pf_fmax(residual_ratio[PF_CHROMA], 1)},
        /* Without groups, a wide region still has to clear the same bar. */
        .threshold = 1 + ws->tuning.square_penalty - capacity,
        .capacity = capacity,
    };
}

typedef struct weighing {
    const pf_workspace *ws;
    const pf_evidence *evidence;
    pf_network_planes *out;
} weighing;

static void weigh_band(void *context, pf_band band)
{
    const weighing *w = context;
    const pf_layout layout = w->ws->layout;
    w->ws->dsp.demand(w->out->demand, w->out->strength, w->evidence, band);
    const int16_t capacity = (int16_t)(w->evidence->capacity * PF_UNIT);
    for (int y = pf_imax(band.top, 1); y < pf_imin(band.top + band.rows, layout.height - 1); y++)
        for (int x = 1; x < layout.width - 1; x++)
            w->out->capacity[y * layout.stride + x] = capacity;
}

void pf_weigh_frame(const pf_workspace *ws, const pf_evidence *evidence, pf_network_planes *out)
{
    pf_for_bands(ws->pool, &ws->layout, weigh_band, &(weighing){ws, evidence, out});
}
