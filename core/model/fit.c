/* Fits w on a sample of the pixels, by a lasso whose weights let go of large residuals: a convex
 * loss would let a big object drag the background towards itself. */
#include <cblas.h>
#include <string.h>

#include "dsp/weights.h"
#include "model/scene.h"
#include "solver/lasso.h"
#include "util/numeric.h"

enum { MOST_PIXELS = 800, MOST_ROUNDS = 8, COLUMNS = PF_ATOMS + 1 };

/* On atoms of unit length, in units of the noise: about what chance gives a useless one. */
static const float ATOM_PENALTY = 0.6f;
/* A pixel this many units off counts a quarter. */
static const float LET_GO = 2.0f;
/* A round that lowers the mean squared residual by less is the last. */
static const float SETTLED = 0.02f;
/* Surprise is judged by this share of the smallest residuals, which foreground rarely reaches. */
static const float QUANTILE = 0.3f;
/* That quantile, in units, when the residuals are only noise. */
static const float USUAL_QUANTILE = 0.19f;

/* Keeps a Gram matrix of floats positive definite. */
static const double RIDGE = 1e-5;

struct pf_fit {
    int count;
    struct sample_place {
        int16_t x, y;
    } * place;
    int used;        /* pixels; each has a row for each channel */
    float *rows;     /* of X, each followed by the frame's value */
    float *weighted; /* the same times their weights */
    float *unit;     /* by row: 1 over its noise scale */
    float *residual; /* by row, in those units */
    pf_lasso lasso;
};

pf_fit *pf_fit_create(pf_arena *arena, const pf_layout *layout)
{
    pf_fit *fit = PF_NEW(arena, pf_fit, 1);
    if (!fit)
        return NULL;
    fit->count = pf_imin(MOST_PIXELS, layout->width * layout->height);
    fit->place = PF_NEW(arena, struct sample_place, fit->count);
    fit->rows = PF_NEW(arena, float, fit->count *PF_CHANNELS *COLUMNS);
    fit->weighted = PF_NEW(arena, float, fit->count *PF_CHANNELS *COLUMNS);
    fit->residual = PF_NEW(arena, float, fit->count *PF_CHANNELS);
    fit->unit = PF_NEW(arena, float, fit->count *PF_CHANNELS);
    pf_lasso_alloc(&fit->lasso, arena, PF_ATOMS);
    /* A golden-ratio lattice is even, and lines up with no block or stripe in the picture. */
    for (int i = 0; i < fit->count && !arena->failed; i++) {
        fit->place[i].x = (int16_t)(fmod(i * 0.6180339887498949, 1) * layout->width);
        fit->place[i].y = (int16_t)(i * layout->height / fit->count);
    }
    return fit;
}

/* Black borders and blown highlights look the same in any light, and would hide a surprise. */
static bool is_clipped(int frame, int mean)
{
    enum { NEAR = 3 * PF_LEVEL };
    return (frame < PF_LEVEL || frame > PF_WHITE - NEAR) && abs(frame - mean) < NEAR;
}

/* Fills `rows`, from the pixels outside the last mask if `trust_mask`. */
static void gather(const pf_scene *s, bool trust_mask)
{
    pf_fit *fit = s->fit;
    pf_evidence usual = pf_scene_evidence(s);
    usual.raise[0] = usual.raise[1] = 1;
    fit->used = 0;
    for (int i = 0; i < fit->count; i++) {
        const int x = fit->place[i].x, y = fit->place[i].y, at = y * usual.stride + x;
        if ((trust_mask && (s->near_mask[at] || !s->watched[at])) ||
            is_clipped(s->frame.plane[0][at], s->dictionary.mean.plane[0][at]))
            continue;
        for (int c = 0; c < PF_CHANNELS; c++) {
            const int r = fit->used * PF_CHANNELS + c;
            float *row = fit->rows + (ptrdiff_t)r * COLUMNS;
            pf_dictionary_row(&s->dictionary, x, y, c, row);
            row[PF_ATOMS] = s->frame.plane[c][at];
            const float range = pf_fmax(fabsf(row[PF_ATOM_SHIFT_X]), fabsf(row[PF_ATOM_SHIFT_Y]));
            fit->unit[r] = 1 / (pf_noise_scale(&usual, c > 0, at) + (c ? 0 : EDGE_SLACK * range));
        }
        fit->used++;
    }
}

static float measure_surprise(const pf_fit *fit, int kind)
{
    enum { BINS = 512, PER_UNIT = 32 };
    int histogram[BINS] = {0};
    for (int i = 0; i < fit->used; i++)
        for (int c = kind; c <= 2 * kind; c++)
            histogram[(int)pf_fmin(fabsf(fit->residual[i * PF_CHANNELS + c]) * PER_UNIT,
                                   BINS - 1)]++;
    float wanted = QUANTILE * (float)(fit->used * (1 + kind));
    int bin = 0;
    for (; bin < BINS - 1 && (float)histogram[bin] < wanted; bin++)
        wanted -= (float)histogram[bin];
    return ((float)bin + wanted / (float)pf_imax(histogram[bin], 1)) / (PER_UNIT * USUAL_QUANTILE);
}

static void update_residuals(pf_scene *s)
{
    const pf_fit *fit = s->fit;
    float factors[COLUMNS] = {[PF_ATOMS] = 1};
    for (int k = 0; k < PF_ATOMS; k++)
        factors[k] = -s->w[k];
    cblas_sgemv(CblasRowMajor, CblasNoTrans, fit->used * PF_CHANNELS, COLUMNS, 1, fit->rows,
                COLUMNS, factors, 1, 0, fit->residual, 1);
    for (int r = 0; r < fit->used * PF_CHANNELS; r++)
        fit->residual[r] *= fit->unit[r];
    for (int kind = 0; kind < 2; kind++)
        s->surprise[kind] = measure_surprise(fit, kind);
}

/* The last column becomes the residual: a step from w loses less to rounding than w itself. */
static void weigh_rows(const pf_scene *s)
{
    const pf_fit *fit = s->fit;
    const float luma = 1 / pf_fmax(s->surprise[0], 1), colour = 1 / pf_fmax(s->surprise[1], 1);
    for (int r = 0; r < fit->used * PF_CHANNELS; r += PF_CHANNELS) {
        const float *z = fit->residual + r;
        const float size =
            z[0] * z[0] * luma * luma + (z[1] * z[1] + z[2] * z[2]) * colour * colour;
        const float trust = 1 / (1 + size / (LET_GO * LET_GO));
        for (int c = 0; c < PF_CHANNELS; c++) {
            const float *restrict row = fit->rows + (ptrdiff_t)(r + c) * COLUMNS;
            float *restrict out = fit->weighted + (ptrdiff_t)(r + c) * COLUMNS;
            const float weight = trust * (c ? colour : luma), scale = weight * fit->unit[r + c];
            for (int k = 0; k < COLUMNS; k++)
                out[k] = scale * row[k];
            out[PF_ATOMS] = weight * z[c];
        }
    }
}

/* Returns by how much the step lowered the loss, for each row. */
static double solve_weighted(pf_scene *s)
{
    const pf_fit *fit = s->fit;
    const pf_lasso *lasso = &fit->lasso;
    float gram[COLUMNS][COLUMNS];
    cblas_ssyrk(CblasRowMajor, CblasLower, CblasTrans, COLUMNS, fit->used * PF_CHANNELS, 1,
                fit->weighted, COLUMNS, 0, gram[0], COLUMNS);
    /* The unknown is w less the plain background, so that the l1 penalty pulls towards B. */
    double w[PF_ATOMS], gain = 0;
    for (int k = 0; k < PF_ATOMS; k++)
        w[k] = s->w[k] - (float)(k == PF_ATOM_MEAN);
    for (int i = 0; i < PF_ATOMS; i++) {
        lasso->correlation[i] = gram[PF_ATOMS][i];
        for (int j = 0; j < PF_ATOMS; j++) {
            lasso->gram[i * PF_ATOMS + j] =
                gram[pf_imax(i, j)][pf_imin(i, j)] * (i == j ? 1 + RIDGE : 1);
            lasso->correlation[i] += lasso->gram[i * PF_ATOMS + j] * w[j];
        }
        lasso->penalty[i] = ATOM_PENALTY * sqrt((double)gram[i][i]);
    }
    pf_lasso_solve(lasso, w);
    for (int k = 0; k < PF_ATOMS; k++) {
        const float next = (float)w[k] + (float)(k == PF_ATOM_MEAN);
        gain += (double)(next - s->w[k]) * gram[PF_ATOMS][k];
        s->w[k] = next;
    }
    return gain / fit->used;
}

int pf_fit_background(pf_scene *s)
{
    gather(s, true);
    if (s->fit->used < s->fit->count / 8)
        gather(s, false);
    s->surprise[0] = s->surprise[1] = 0;
    if (!s->fit->used)
        return 0;
    update_residuals(s);
    for (int rounds = 1;; rounds++) {
        weigh_rows(s);
        const double gain = solve_weighted(s);
        update_residuals(s);
        if (gain < SETTLED || rounds == MOST_ROUNDS)
            return rounds;
    }
}

/* The sample's loss stands for the frame's, and the frame's weights have lambda in them. */
double pf_atom_penalty(const pf_scene *s, double length)
{
    const double pixels = s->shop->layout.width * s->shop->layout.height;
    return ATOM_PENALTY * length * sqrt(pixels / s->fit->count) / s->settings->lambda;
}
