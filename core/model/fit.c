/* Fits w to a sample of pixels, by a lasso under IRLS. Each row is scaled by a Cauchy weight, which
 * makes the loss Geman-McClure's. A convex loss would let a big object drag the background towards
 * itself. */
#include "model/fit.h"

#include <assert.h>
#include <string.h>

#include "dsp/weights.h"
#include "solver/lasso.h"
#include "util/numeric.h"

enum { MAX_ROUNDS = 8, LOOK_AHEAD = 4 };

/* Keeps a Gram matrix of floats positive definite. */
static const double RIDGE = 1e-5;
/* IRLS stops once a round lowers the loss by less than this for each pixel. */
static const double SETTLED = 0.02;

struct pf_fit {
    pf_design design;
    float unit[PF_COMPONENTS][PF_SAMPLE_PIXELS]; /* 1 over the noise scale; 0 past the sample */
    pf_lasso lasso;
};

pf_fit *pf_fit_create(pf_arena *arena)
{
    pf_fit *fit = PF_NEW(arena, pf_fit, 1);
    if (fit)
        pf_lasso_alloc(&fit->lasso, arena, PF_ATOMS);
    return fit;
}

/* The sample is scattered, and each pixel would wait for some twenty lines of memory. */
PF_INLINE void prefetch(const pf_dictionary *d, int at)
{
    for (int c = 0; c < PF_CHANNELS; c++) {
        for (int k = -1; k <= 1; k++)
            __builtin_prefetch(d->mean.plane[c] + (at + k * d->layout.stride));
        for (int k = 0; k < PF_STORED_ATOMS; k++)
            __builtin_prefetch(d->stored[k].plane[c] + at);
    }
}

static void gather(pf_fit *fit, const pf_dictionary *dictionary, const pf_image *frame,
                   const pf_pixel_sample *sample)
{
    memset(fit->unit, 0, sizeof fit->unit);
    for (int i = 0; i < sample->count; i++) {
        const pf_sampled_pixel *p = &sample->pixel[i];
        prefetch(dictionary, sample->pixel[pf_imin(i + LOOK_AHEAD, sample->count - 1)].at);
        for (int c = 0, r = i; c < PF_CHANNELS; c++, r += PF_SAMPLE_PIXELS) {
            float atoms[PF_ATOMS];
            pf_dictionary_row(dictionary, p->x, p->y, c, atoms);
            for (int k = 0; k < PF_ATOMS; k++)
                fit->design.column[k][r] = atoms[k];
            fit->design.frame[r] = frame->plane[c][p->at];
            fit->unit[c > 0][i] = p->unit[c > 0];
        }
    }
}

/* The noise scale is first raised by how far the typical residual exceeds it. */
static void reweight(pf_fit *fit, const pf_tuning *t, int count)
{
    const float *residual = fit->design.column[PF_ATOMS];
    pf_histogram sizes[PF_COMPONENTS] = {0};
    for (int i = 0; i < count; i++)
        for (int c = 0; c < PF_CHANNELS; c++)
            pf_count(&sizes[c > 0],
                     fabsf(residual[c * PF_SAMPLE_PIXELS + i]) * fit->unit[c > 0][i]);
    const float luma = 1 / pf_fmax(pf_residual_ratio(&sizes[PF_LUMA], t), 1),
                colour = 1 / pf_fmax(pf_residual_ratio(&sizes[PF_CHROMA], t), 1);
    const float spread = 1 / (t->cauchy_scale * t->cauchy_scale);
    for (int i = 0; i < PF_SAMPLE_PIXELS; i++) {
        const float unit[] = {luma * fit->unit[PF_LUMA][i], colour * fit->unit[PF_CHROMA][i]};
        float size = 0;
        for (int c = 0; c < PF_CHANNELS; c++) {
            const float z = residual[c * PF_SAMPLE_PIXELS + i] * unit[c > 0];
            size += z * z;
        }
        const float trust = 1 / (1 + size * spread);
        for (int c = 0; c < PF_CHANNELS; c++)
            fit->design.weight[c * PF_SAMPLE_PIXELS + i] =
                (trust * unit[c > 0]) * (trust * unit[c > 0]);
    }
}

/* Works from the residual, since a step from w loses less to rounding than w itself. Returns by how
 * much the step lowered the loss. */
static double solve_weighted(const pf_fit *fit, const pf_workspace *ws, float *weights)
{
    const pf_lasso *lasso = &fit->lasso;
    float gram[PF_ATOMS + 1][PF_ATOMS];
    ws->dsp.gram(gram, &fit->design);
    /* The unknown is w less the weights for B alone, so that the l1 penalty pulls towards B. */
    double w[PF_ATOMS], gain = 0;
    for (int k = 0; k < PF_ATOMS; k++)
        w[k] = weights[k] - pf_weight_for_mean(k);
    for (int i = 0; i < PF_ATOMS; i++) {
        lasso->correlation[i] = gram[PF_ATOMS][i];
        for (int j = 0; j < PF_ATOMS; j++) {
            lasso->gram[i * PF_ATOMS + j] =
                gram[pf_imax(i, j)][pf_imin(i, j)] * (i == j ? 1 + RIDGE : 1);
            lasso->correlation[i] += lasso->gram[i * PF_ATOMS + j] * w[j];
        }
        lasso->penalty[i] = ws->tuning.atom_penalty * sqrt((double)gram[i][i]);
    }
    pf_lasso_solve(lasso, w);
    for (int k = 0; k < PF_ATOMS; k++) {
        const float next = (float)w[k] + pf_weight_for_mean(k);
        gain += (double)(next - weights[k]) * gram[PF_ATOMS][k];
        weights[k] = next;
    }
    return gain;
}

int pf_fit_background(pf_fit *fit, const pf_workspace *ws, const pf_dictionary *dictionary,
                      const pf_image *frame, pf_pixel_sample *sample, float *w)
{
    assert(sample->count <= PF_SAMPLE_PIXELS);
    if (!sample->count)
        return 0;
    gather(fit, dictionary, frame, sample);
    ws->dsp.residuals(&fit->design, w);
    int rounds = 0;
    for (bool settled = false; !settled && rounds < MAX_ROUNDS; rounds++) {
        reweight(fit, &ws->tuning, sample->count);
        settled = solve_weighted(fit, ws, w) < SETTLED * sample->count;
        ws->dsp.residuals(&fit->design, w);
    }
    for (int i = 0; i < sample->count; i++)
        for (int c = 0; c < PF_CHANNELS; c++)
            sample->pixel[i].residual[c] = fit->design.column[PF_ATOMS][c * PF_SAMPLE_PIXELS + i];
    return rounds;
}
