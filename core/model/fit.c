/* A lasso under IRLS with Cauchy weights: a convex loss would let a big object drag the background
 * towards itself. */
#include "model/fit.h"

#include <cblas.h>

#include "dsp/weights.h"
#include "solver/lasso.h"
#include "util/numeric.h"

enum {
    SLICES = 4,
    SLICE_PIXELS = PF_SAMPLE_PIXELS / SLICES,
    SLICE_ROWS = SLICE_PIXELS * PF_CHANNELS
};
enum { MAX_ROUNDS = 8, COLUMNS = PF_ATOMS + 1 };

/* Keeps a Gram matrix of floats positive definite. */
static const double RIDGE = 1e-5;

/* The sample is cut into the same slices for any number of threads, so that sums round alike. */
typedef struct slice {
    int used;                            /* pixels, with a row for each channel */
    float rows[SLICE_ROWS][COLUMNS];     /* of X, each followed by the frame's value */
    float weighted[SLICE_ROWS][COLUMNS]; /* the same times their weights */
    float unit[SLICE_ROWS];              /* 1 over the noise scale */
    float residual[SLICE_ROWS];          /* in those units */
    float gram[COLUMNS][COLUMNS];
} slice;

struct pf_fit {
    slice slice[SLICES];
    pf_lasso lasso;
};

/* One call's inputs. */
typedef struct fitting {
    pf_fit *fit;
    pf_pool *pool;
    const pf_dictionary *dictionary;
    const pf_evidence *evidence;
    const pf_sample *sample;
    float *w;
    float ratio[PF_COMPONENTS];
} fitting;

pf_fit *pf_fit_create(pf_arena *arena)
{
    pf_fit *fit = PF_NEW(arena, pf_fit, 1);
    if (fit)
        pf_lasso_alloc(&fit->lasso, arena, PF_ATOMS);
    return fit;
}

static void find_residuals(void *context, int index)
{
    const fitting *s = context;
    slice *part = &s->fit->slice[index];
    float factors[COLUMNS] = {[PF_ATOMS] = 1};
    for (int k = 0; k < PF_ATOMS; k++)
        factors[k] = -s->w[k];
    cblas_sgemv(CblasRowMajor, CblasNoTrans, part->used * PF_CHANNELS, COLUMNS, 1, part->rows[0],
                COLUMNS, factors, 1, 0, part->residual, 1);
    for (int r = 0; r < part->used * PF_CHANNELS; r++)
        part->residual[r] *= part->unit[r];
}

static void gather(void *context, int index)
{
    const fitting *s = context;
    slice *part = &s->fit->slice[index];
    const int first = s->sample->count * index / SLICES;
    part->used = s->sample->count * (index + 1) / SLICES - first;
    for (int i = 0, r = 0; i < part->used; i++) {
        const pf_sampled_pixel *p = &s->sample->pixel[first + i];
        for (int c = 0; c < PF_CHANNELS; c++, r++) {
            pf_dictionary_row(s->dictionary, p->x, p->y, c, part->rows[r]);
            part->rows[r][PF_ATOMS] = s->evidence->frame.plane[c][p->at];
            part->unit[r] = p->unit[c > 0];
        }
    }
    find_residuals(context, index);
}

static void measure_ratio(fitting *s)
{
    pf_histogram sizes[PF_COMPONENTS] = {0};
    for (const slice *part = s->fit->slice; part < s->fit->slice + SLICES; part++)
        for (int r = 0; r < part->used * PF_CHANNELS; r += PF_CHANNELS)
            for (int c = 0; c < PF_CHANNELS; c++)
                pf_count(&sizes[c > 0], fabsf(part->residual[r + c]));
    for (int k = 0; k < PF_COMPONENTS; k++)
        s->ratio[k] = pf_residual_ratio(&sizes[k], s->evidence->tuning);
}

/* The last column becomes the residual: a step from w loses less to rounding than w itself. */
static void find_gram(void *context, int index)
{
    const fitting *s = context;
    slice *part = &s->fit->slice[index];
    const float luma = 1 / pf_fmax(s->ratio[PF_LUMA], 1),
                colour = 1 / pf_fmax(s->ratio[PF_CHROMA], 1);
    for (int r = 0; r < part->used * PF_CHANNELS; r += PF_CHANNELS) {
        const float *z = part->residual + r;
        const float size =
            z[0] * z[0] * luma * luma + (z[1] * z[1] + z[2] * z[2]) * colour * colour;
        const float trust =
            1 /
            (1 + size / (s->evidence->tuning->cauchy_scale * s->evidence->tuning->cauchy_scale));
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
    pf_pool_run(s->pool, find_gram, s, SLICES);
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
        lasso->penalty[i] = s->evidence->tuning->atom_penalty * sqrt((double)gram[i][i]);
    }
    pf_lasso_solve(lasso, w);
    for (int k = 0; k < PF_ATOMS; k++) {
        const float next = (float)w[k] + (float)(k == PF_ATOM_MEAN);
        gain += (double)(next - s->w[k]) * gram[PF_ATOMS][k];
        s->w[k] = next;
    }
    return gain / s->sample->count;
}

int pf_fit_background(pf_fit *fit, pf_pool *pool, const pf_dictionary *dictionary,
                      const pf_evidence *evidence, const pf_sample *sample, float *w)
{
    fitting s = {fit, pool, dictionary, evidence, sample, .w = NULL};
    s.w = w;
    pf_pool_run(pool, gather, &s, SLICES);
    for (int rounds = 1;; rounds++) {
        measure_ratio(&s);
        if (solve_weighted(&s) < evidence->tuning->fit_min_gain || rounds == MAX_ROUNDS)
            return rounds;
        pf_pool_run(pool, find_residuals, &s, SLICES);
    }
}
