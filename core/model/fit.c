/* Fits w on a sample of the pixels, by a lasso whose weights let go of large residuals: a convex
 * loss would let a big object drag the background towards itself. */
#include <cblas.h>
#include <string.h>

#include "dsp/weights.h"
#include "model/scene.h"
#include "solver/lasso.h"
#include "util/numeric.h"

enum { SLICES = 4, SLICE_PIXELS = 200, SLICE_ROWS = SLICE_PIXELS * PF_CHANNELS };
enum { MOST_ROUNDS = 8, COLUMNS = PF_ATOMS + 1, BINS = 512, BINS_PER_UNIT = 32 };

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
    bool trust_mask;
    slice slice[SLICES];
    pf_lasso lasso;
};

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

/* Black borders and blown highlights look the same in any light, and would hide a surprise. */
static bool is_clipped(int frame, int mean)
{
    enum { NEAR = 3 * PF_LEVEL };
    return (frame < PF_LEVEL || frame > PF_WHITE - NEAR) && abs(frame - mean) < NEAR;
}

static void find_residuals(void *scene, int index)
{
    const pf_scene *s = scene;
    slice *part = &s->fit->slice[index];
    float factors[COLUMNS] = {[PF_ATOMS] = 1};
    for (int k = 0; k < PF_ATOMS; k++)
        factors[k] = -s->w[k];
    cblas_sgemv(CblasRowMajor, CblasNoTrans, part->used * PF_CHANNELS, COLUMNS, 1, part->rows[0],
                COLUMNS, factors, 1, 0, part->residual, 1);
    memset(part->histogram, 0, sizeof part->histogram);
    for (int r = 0; r < part->used * PF_CHANNELS; r++) {
        part->residual[r] *= part->unit[r];
        part->histogram[r % PF_CHANNELS > 0]
                       [(int)pf_fmin(fabsf(part->residual[r]) * BINS_PER_UNIT, BINS - 1)]++;
    }
}

static void gather(void *scene, int index)
{
    const pf_scene *s = scene;
    slice *part = &s->fit->slice[index];
    pf_evidence usual = pf_scene_evidence(s);
    usual.raise[0] = usual.raise[1] = 1;
    part->used = 0;
    for (int i = 0; i < part->count; i++) {
        const int x = part->place[i].x, y = part->place[i].y, at = y * usual.stride + x;
        if ((s->fit->trust_mask && (s->near_mask[at] || !s->watched[at])) ||
            is_clipped(s->frame.plane[0][at], s->dictionary.mean.plane[0][at]))
            continue;
        for (int c = 0, r = part->used++ * PF_CHANNELS; c < PF_CHANNELS; c++, r++) {
            float *row = part->rows[r];
            pf_dictionary_row(&s->dictionary, x, y, c, row);
            row[PF_ATOMS] = s->frame.plane[c][at];
            const float range = pf_fmax(fabsf(row[PF_ATOM_SHIFT_X]), fabsf(row[PF_ATOM_SHIFT_Y]));
            part->unit[r] = 1 / (pf_noise_scale(&usual, c > 0, at) + (c ? 0 : EDGE_SLACK * range));
        }
    }
    find_residuals(scene, index);
}

/* Takes the pixels outside the last mask if `trust_mask`, and otherwise all. */
static void take_sample(pf_scene *s, bool trust_mask)
{
    s->fit->trust_mask = trust_mask;
    pf_pool_run(s->shop->pool, gather, s, SLICES);
    s->fit->used = 0;
    for (int i = 0; i < SLICES; i++)
        s->fit->used += s->fit->slice[i].used;
}

static float surprise_in(const pf_fit *fit, int kind)
{
    float wanted = QUANTILE * (float)(fit->used * (1 + kind));
    for (int bin = 0;; bin++) {
        float here = 0;
        for (int i = 0; i < SLICES; i++)
            here += (float)fit->slice[i].histogram[kind][bin];
        if (here >= wanted || bin == BINS - 1)
            return ((float)bin + wanted / pf_fmax(here, 1)) / (BINS_PER_UNIT * USUAL_QUANTILE);
        wanted -= here;
    }
}

/* The last column becomes the residual: a step from w loses less to rounding than w itself. */
static void find_gram(void *scene, int index)
{
    const pf_scene *s = scene;
    slice *part = &s->fit->slice[index];
    const float luma = 1 / pf_fmax(s->surprise[0], 1), colour = 1 / pf_fmax(s->surprise[1], 1);
    for (int r = 0; r < part->used * PF_CHANNELS; r += PF_CHANNELS) {
        const float *z = part->residual + r;
        const float size =
            z[0] * z[0] * luma * luma + (z[1] * z[1] + z[2] * z[2]) * colour * colour;
        const float trust = 1 / (1 + size / (LET_GO * LET_GO));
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
static double solve_weighted(pf_scene *s)
{
    const pf_fit *fit = s->fit;
    const pf_lasso *lasso = &fit->lasso;
    pf_pool_run(s->shop->pool, find_gram, s, SLICES);
    float gram[COLUMNS][COLUMNS] = {0};
    for (const slice *part = fit->slice; part < fit->slice + SLICES; part++)
        for (int i = 0; i < COLUMNS; i++)
            for (int j = 0; j < COLUMNS; j++)
                gram[i][j] += part->gram[i][j];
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
    take_sample(s, true);
    if (s->fit->used < s->fit->count / 8)
        take_sample(s, false);
    bool settled = !s->fit->used;
    for (int rounds = 0;; rounds++) {
        for (int kind = 0; kind < 2; kind++)
            s->surprise[kind] = surprise_in(s->fit, kind);
        if (settled || rounds == MOST_ROUNDS)
            return rounds;
        settled = solve_weighted(s) < SETTLED;
        pf_pool_run(s->shop->pool, find_residuals, s, SLICES);
    }
}

/* The sample's loss stands for the frame's, and the frame's weights have lambda in them. */
double pf_atom_penalty(const pf_scene *s, double length)
{
    const double pixels = s->shop->layout.width * s->shop->layout.height;
    return ATOM_PENALTY * length * sqrt(pixels / s->fit->count) / s->settings->lambda;
}
