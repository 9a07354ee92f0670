/* A lasso under IRLS with Cauchy weights: a convex loss would let a big object drag the background
 * towards itself. */
#include "model/fit.h"

#include <cblas.h>
#include <stdlib.h>
#include <string.h>

#include "dsp/weights.h"
#include "solver/lasso.h"
#include "util/numeric.h"

enum { SLICES = 4, SLICE_PIXELS = 200, SLICE_ROWS = SLICE_PIXELS * PF_CHANNELS };
enum { MAX_ROUNDS = 8, COLUMNS = PF_ATOMS + 1, BINS = 512, BINS_PER_UNIT = 32 };

/* Keeps a Gram matrix of floats positive definite. */
static const double RIDGE = 1e-5;

/* The sample is cut into the same slices for any number of threads, so that sums round alike. */
typedef struct slice {
    int count, used; /* pixels; each that is used has a row for each channel */
    struct {
        int16_t x, y;
    } place[SLICE_PIXELS];
    float rows[SLICE_ROWS][COLUMNS];     /* of X, each followed by the frame's value */
    float weighted[SLICE_ROWS][COLUMNS]; /* the same times their weights */
    float unit[SLICE_ROWS];              /* 1 over the noise scale */
    float residual[SLICE_ROWS];          /* in those units */
    uint16_t histogram[2][BINS];         /* of their sizes, in luma and in colour */
    float gram[COLUMNS][COLUMNS];
} slice;

struct pf_fit {
    int count, used;
    slice slice[SLICES];
    pf_lasso lasso;
};

/* One call's inputs and result. */
typedef struct fitting {
    pf_fit *fit;
    const pf_workspace *ws;
    const pf_model *model;
    const pf_observation *y;
    bool trust_mask;
    pf_fit_result out;
} fitting;

pf_fit *pf_fit_create(pf_arena *arena, const pf_layout *layout)
{
    pf_fit *fit = PF_NEW(arena, pf_fit, 1);
    if (!fit)
        return NULL;
    fit->count = pf_imin(SLICES * SLICE_PIXELS, layout->width * layout->height);
    pf_lasso_alloc(&fit->lasso, arena, PF_ATOMS);
    /* A golden-ratio lattice is even, and lines up with no block or stripe in the picture. */
    for (int i = 0; i < fit->count; i++) {
        slice *part = &fit->slice[i / SLICE_PIXELS];
        part->place[part->count].x = (int16_t)(fmod(i * 0.6180339887498949, 1) * layout->width);
        part->place[part->count++].y = (int16_t)(i * layout->height / fit->count);
    }
    return fit;
}

/* Black borders and blown highlights look the same in any light, and would hide a change. */
static bool is_clipped(int frame, int mean, int margin)
{
    return (frame < PF_LEVEL || frame > PF_WHITE - margin) && abs(frame - mean) < margin;
}

static void find_residuals(void *context, int index)
{
    const fitting *s = context;
    slice *part = &s->fit->slice[index];
    float factors[COLUMNS] = {[PF_ATOMS] = 1};
    for (int k = 0; k < PF_ATOMS; k++)
        factors[k] = -s->out.w[k];
    cblas_sgemv(CblasRowMajor, CblasNoTrans, part->used * PF_CHANNELS, COLUMNS, 1, part->rows[0],
                COLUMNS, factors, 1, 0, part->residual, 1);
    memset(part->histogram, 0, sizeof part->histogram);
    for (int r = 0; r < part->used * PF_CHANNELS; r++) {
        part->residual[r] *= part->unit[r];
        part->histogram[r % PF_CHANNELS > 0]
                       [(int)pf_fmin(fabsf(part->residual[r]) * BINS_PER_UNIT, BINS - 1)]++;
    }
}

static void gather(void *context, int index)
{
    const fitting *s = context;
    slice *part = &s->fit->slice[index];
    const pf_evidence usual = {
        .tuning = s->ws->tuning,
        .stride = s->ws->layout.stride,
        .noise = {s->model->history.noise[PF_LUMA], s->model->history.noise[PF_CHROMA]},
        .raise = {1, 1}};
    part->used = 0;
    for (int i = 0; i < part->count; i++) {
        const int x = part->place[i].x, y = part->place[i].y, at = y * usual.stride + x;
        if ((s->trust_mask && (s->model->near_mask[at] || !s->y->valid[at])) ||
            is_clipped(s->y->image.plane[0][at], s->model->dictionary.mean.plane[0][at],
                       (int)(s->ws->tuning.clip_margin * PF_LEVEL)))
            continue;
        for (int c = 0, r = part->used++ * PF_CHANNELS; c < PF_CHANNELS; c++, r++) {
            float *row = part->rows[r];
            pf_dictionary_row(&s->model->dictionary, x, y, c, row);
            row[PF_ATOMS] = s->y->image.plane[c][at];
            const float range = pf_fmax(fabsf(row[PF_ATOM_SHIFT_X]), fabsf(row[PF_ATOM_SHIFT_Y]));
            part->unit[r] = 1 / (pf_noise_scale(&usual, c > 0, at) +
                                 (c ? 0 : s->ws->tuning.edge_slack * range));
        }
    }
    find_residuals(context, index);
}

/* Takes the pixels outside the last mask if `trust_mask`, and otherwise all. */
static void take_sample(fitting *s, bool trust_mask)
{
    s->trust_mask = trust_mask;
    pf_pool_run(s->ws->pool, gather, s, SLICES);
    s->fit->used = 0;
    for (int i = 0; i < SLICES; i++)
        s->fit->used += s->fit->slice[i].used;
}

static float residual_ratio(const fitting *s, int component)
{
    const pf_fit *fit = s->fit;
    float wanted = s->ws->tuning.ratio_quantile * (float)(fit->used * (1 + component));
    for (int bin = 0;; bin++) {
        float here = 0;
        for (int i = 0; i < SLICES; i++)
            here += (float)fit->slice[i].histogram[component][bin];
        if (here >= wanted || bin == BINS - 1)
            return ((float)bin + wanted / pf_fmax(here, 1)) /
                   (BINS_PER_UNIT * s->ws->tuning.noise_quantile);
        wanted -= here;
    }
}

/* The last column becomes the residual: a step from w loses less to rounding than w itself. */
static void find_gram(void *context, int index)
{
    const fitting *s = context;
    slice *part = &s->fit->slice[index];
    const float luma = 1 / pf_fmax(s->out.residual_ratio[PF_LUMA], 1),
                colour = 1 / pf_fmax(s->out.residual_ratio[PF_CHROMA], 1);
    for (int r = 0; r < part->used * PF_CHANNELS; r += PF_CHANNELS) {
        const float *z = part->residual + r;
        const float size =
            z[0] * z[0] * luma * luma + (z[1] * z[1] + z[2] * z[2]) * colour * colour;
        const float trust =
            1 / (1 + size / (s->ws->tuning.cauchy_scale * s->ws->tuning.cauchy_scale));
        for (int c = 0; c < PF_CHANNELS; c++) {
            const float weight = trust * (c ? colour : luma), scale = weight * part->unit[r + c];
            for (int k = 0; k < COLUMNS; k++)
                part->weighted[r + c][k] = scale * part->rows[r + c][k];
            part->weighted[r + c][PF_ATOMS] = weight * z[c];
        }
    }
    cblas_ssyrk(CblasRowMajor, CblasLower, CblasTrans, COLUMNS, part->used * PF_CHANNELS, 1,
                part->weighted[0], COLUMNS, 0, part->gram[0], COLUMNS);
}

/* Returns by how much the step lowered the loss, for each pixel. */
static double solve_weighted(fitting *s)
{
    const pf_fit *fit = s->fit;
    const pf_lasso *lasso = &fit->lasso;
    pf_pool_run(s->ws->pool, find_gram, s, SLICES);
    float gram[COLUMNS][COLUMNS] = {0};
    for (const slice *part = fit->slice; part < fit->slice + SLICES; part++)
        for (int i = 0; i < COLUMNS; i++)
            for (int j = 0; j < COLUMNS; j++)
                gram[i][j] += part->gram[i][j];
    /* The unknown is w less the plain background, so that the l1 penalty pulls towards B. */
    double w[PF_ATOMS], gain = 0;
    for (int k = 0; k < PF_ATOMS; k++)
        w[k] = s->out.w[k] - (float)(k == PF_ATOM_MEAN);
    for (int i = 0; i < PF_ATOMS; i++) {
        lasso->correlation[i] = gram[PF_ATOMS][i];
        for (int j = 0; j < PF_ATOMS; j++) {
            lasso->gram[i * PF_ATOMS + j] =
                gram[pf_imax(i, j)][pf_imin(i, j)] * (i == j ? 1 + RIDGE : 1);
            lasso->correlation[i] += lasso->gram[i * PF_ATOMS + j] * w[j];
        }
        lasso->penalty[i] = s->ws->tuning.atom_penalty * sqrt((double)gram[i][i]);
    }
    pf_lasso_solve(lasso, w);
    for (int k = 0; k < PF_ATOMS; k++) {
        const float next = (float)w[k] + (float)(k == PF_ATOM_MEAN);
        gain += (double)(next - s->out.w[k]) * gram[PF_ATOMS][k];
        s->out.w[k] = next;
    }
    return gain / fit->used;
}

pf_fit_result pf_fit_background(pf_fit *fit, const pf_workspace *ws, const pf_model *model,
                                const pf_observation *y)
{
    fitting state = {fit, ws, model, y, .trust_mask = true}, *s = &state;
    memcpy(s->out.w, model->w, sizeof model->w);
    take_sample(s, true);
    if (s->fit->used < s->fit->count / 8)
        take_sample(s, false);
    bool settled = !s->fit->used;
    for (;; s->out.rounds++) {
        for (int component = 0; component < PF_COMPONENTS; component++)
            s->out.residual_ratio[component] = residual_ratio(s, component);
        if (settled || s->out.rounds == MAX_ROUNDS)
            return s->out;
        settled = solve_weighted(s) < s->ws->tuning.fit_min_gain;
        pf_pool_run(s->ws->pool, find_residuals, s, SLICES);
    }
}

/* The sample's loss stands for the frame's. */
double pf_atom_penalty(const pf_fit *fit, const pf_workspace *ws)
{
    const double pixels = ws->layout.width * ws->layout.height;
    return ws->tuning.atom_penalty * sqrt(pixels / fit->count);
}
