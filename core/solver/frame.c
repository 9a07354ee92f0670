/* Solves the frame problem by alternating the exact prox in e with the exact lasso in w.
 *
 * With e minimised out, that is a proximal gradient method on w in the metric X'X, so Nesterov's
 * momentum applies. */
#include "solver/frame.h"

#include <cblas.h>
#include <string.h>

#include "util/numeric.h"

/* A sum over one value in this many costs as much as one over all. */
enum { MAX_ROUNDS = 2000, SPARSE = 8 };

void pf_frame_solver_alloc(pf_frame_solver *solver, pf_arena *arena, int width, int height,
                           int channels, int atoms)
{
    const int values = width * height * channels;
    solver->values = values;
    solver->atoms = atoms;
    solver->penalty = (pf_grid_penalty){width, height, channels, PF_NEW(arena, double, values),
                                        PF_NEW(arena, double, values / channels)};
    pf_lasso_alloc(&solver->lasso, arena, atoms);
    const size_t dictionary_size = (size_t)values * (size_t)atoms;
    solver->x = PF_NEW(arena, double, dictionary_size);
    solver->y = PF_NEW(arena, double, values);
    solver->xw = PF_NEW(arena, double, values);
    solver->e = PF_NEW(arena, double, values);
    solver->residual = PF_NEW(arena, double, values);
    solver->w = PF_NEW(arena, double, atoms);
    solver->scale = PF_NEW(arena, double, atoms);
    solver->projected = PF_NEW(arena, double, atoms);
    solver->nonzero = PF_NEW(arena, int, values);
    solver->fitted = PF_NEW(arena, double, atoms);
    solver->last_fitted = PF_NEW(arena, double, atoms);
    solver->prox = pf_grid_prox_create(arena, &solver->penalty);
}

void pf_frame_solver_prepare(pf_frame_solver *solver)
{
    const int n = solver->lasso.size = solver->atoms;
    double *gram = solver->lasso.gram;
    cblas_dsyrk(CblasRowMajor, CblasLower, CblasNoTrans, n, solver->values, 1, solver->x,
                solver->values, 0, gram, n);
    for (int i = 0; i < n; i++)
        for (int j = 0; j < i; j++)
            gram[j * n + i] = gram[i * n + j];
}

void pf_frame_solver_predict(pf_frame_solver *s)
{
    memset(s->xw, 0, (size_t)s->values * sizeof *s->xw);
    for (int k = 0; k < s->atoms; k++) {
        if (s->w[k] != 0 && s->bytes)
            s->dsp->add_bytes(s->xw, s->w[k] * s->scale[k], s->bytes[k], s->values);
        else if (s->w[k] != 0)
            cblas_daxpy(s->values, s->w[k], s->x + (ptrdiff_t)k * s->values, 1, s->xw, 1);
    }
}

static void correlate(const pf_frame_solver *s, const double *values, double *out)
{
    if (!s->bytes)
        cblas_dgemv(CblasRowMajor, CblasNoTrans, s->atoms, s->values, 1, s->x, s->values, values, 1,
                    0, out, 1);
    for (int k = 0; s->bytes && k < s->atoms; k++)
        out[k] = s->scale[k] * s->dsp->dot_bytes(s->bytes[k], values, s->values);
}

/* X' residual is X'y - X'X w - X'e, and e is mostly zeros. */
static void correlate_residual(const pf_frame_solver *s, double *out)
{
    int count = 0;
    for (int i = 0; s->bytes && i < s->values; i++) {
        s->nonzero[count] = i;
        count += s->e[i] != 0;
    }
    if (!s->bytes || count > s->values / SPARSE) {
        correlate(s, s->residual, out);
        return;
    }
    for (int k = 0; k < s->atoms; k++) {
        double sum = 0;
        for (int i = 0; i < count; i++)
            sum += s->bytes[k][s->nonzero[i]] * s->e[s->nonzero[i]];
        out[k] = s->projected[k] - s->scale[k] * sum;
    }
    cblas_dgemv(CblasRowMajor, CblasNoTrans, s->atoms, s->atoms, -1, s->lasso.gram, s->atoms, s->w,
                1, 1, out, 1);
}

/* Finds the best e for the current w, and leaves y - Xw - e in `residual`. */
static void solve_foreground(pf_frame_solver *s)
{
    pf_frame_solver_predict(s);
    double penalty = 0;
    for (int k = 0; k < s->atoms; k++)
        penalty += s->lasso.penalty[k] * fabs(s->w[k]);
    for (int i = 0; i < s->values; i++)
        s->residual[i] = s->y[i] - s->xw[i];
    pf_grid_prox_solve(s->prox, s->residual, s->e);
    cblas_daxpy(s->values, -1, s->e, 1, s->residual, 1);
    s->objective = cblas_ddot(s->values, s->residual, 1, s->residual, 1) / 2 + penalty +
                   pf_grid_penalty_value(&s->penalty, s->e);
}

/* The residual is dual feasible for e already, and is scaled down until it is for w too.
 * Leaves X' residual in the lasso's `correlation`. */
static double dual_value(const pf_frame_solver *s)
{
    double *correlation = s->lasso.correlation, excess = 1;
    correlate_residual(s, correlation);
    for (int k = 0; k < s->atoms; k++)
        excess = pf_dmax(excess, fabs(correlation[k]) / s->lasso.penalty[k]);
    return cblas_ddot(s->values, s->residual, 1, s->y, 1) / excess -
           cblas_ddot(s->values, s->residual, 1, s->residual, 1) / (2 * excess * excess);
}

/* Moves w to the lasso's answer and beyond it, by a momentum that restarts if it overshoots. */
static void step_background(pf_frame_solver *s, double *momentum)
{
    const int n = s->atoms;
    const double *gram = s->lasso.gram;
    cblas_dgemv(CblasRowMajor, CblasNoTrans, n, n, 1, gram, n, s->w, 1, 1, s->lasso.correlation, 1);
    cblas_dcopy(n, s->fitted, 1, s->last_fitted, 1);
    pf_lasso_solve(&s->lasso, s->fitted);

    double agreement = 0;
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++)
            agreement +=
                (s->fitted[i] - s->w[i]) * gram[i * n + j] * (s->fitted[j] - s->last_fitted[j]);
    if (agreement <= 0)
        *momentum = 1;
    const double next = (1 + sqrt(1 + 4 * *momentum * *momentum)) / 2;
    for (int k = 0; k < n; k++)
        s->w[k] = s->fitted[k] + (*momentum - 1) / next * (s->fitted[k] - s->last_fitted[k]);
    *momentum = next;
}

static bool is_zero(const double *w, int count)
{
    return w[cblas_idamax(count, w, 1)] == 0;
}

void pf_frame_solver_solve(pf_frame_solver *s, double tolerance)
{
    pf_grid_prox_reset(s->prox);
    const bool cold = is_zero(s->w, s->atoms);
    if (cold || s->bytes)
        correlate(s, s->y, s->projected);
    /* From w = 0 the whole frame would be foreground: the slowest prox, and a poor guess. */
    if (cold) {
        cblas_dcopy(s->atoms, s->projected, 1, s->lasso.correlation, 1);
        pf_lasso_solve(&s->lasso, s->w);
    }
    cblas_dcopy(s->atoms, s->w, 1, s->fitted, 1);
    double momentum = 1, best_dual = 0;
    for (s->rounds = 1;; s->rounds++) {
        solve_foreground(s);
        best_dual = pf_dmax(best_dual, dual_value(s));
        s->gap = s->objective > 0 ? pf_dmax(1 - best_dual / s->objective, 0) : 0;
        if (s->gap <= tolerance || s->rounds == MAX_ROUNDS ||
            (s->interrupted && s->interrupted(s->user)))
            return;
        step_background(s, &momentum);
    }
}

void pf_frame_solver_mask(const pf_frame_solver *solver, uint8_t *mask, ptrdiff_t stride)
{
    const pf_grid_penalty *grid = &solver->penalty;
    const double *e = solver->e;
    for (int y = 0; y < grid->height; y++) {
        for (int x = 0; x < grid->width; x++) {
            bool foreground = false;
            for (int c = 0; c < grid->channels; c++)
                foreground |= *e++ != 0;
            mask[y * stride + x] = foreground;
        }
    }
}
