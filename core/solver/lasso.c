/* An active-set method. Frames are nearly parallel, so coordinate descent would crawl. */
#include "solver/lasso.h"

#include <cblas.h>
#include <string.h>

#include "util/numeric.h"

/* LAPACK's Cholesky solver, which OpenBLAS ships without a header of its own. */
void dposv_(const char *triangle, const blasint *n, const blasint *columns, double *a,
            const blasint *a_stride, double *b, const blasint *b_stride, blasint *info,
            size_t triangle_length);

/* Keeps the system solvable when atoms repeat. It damps the step and leaves the optimum alone. */
static const double DAMPING = 1e-11;
static const double ROUNDING = 1e-12;
enum { SMALL = 32 };

void pf_lasso_alloc(pf_lasso *lasso, pf_arena *arena, int size)
{
    const int cells = size * size;
    lasso->size = size;
    lasso->gram = PF_NEW(arena, double, cells);
    lasso->factor = PF_NEW(arena, double, cells);
    lasso->correlation = PF_NEW(arena, double, size);
    lasso->penalty = PF_NEW(arena, double, size);
    lasso->slope = PF_NEW(arena, double, size);
    lasso->step = PF_NEW(arena, double, size);
    lasso->sign = PF_NEW(arena, double, size);
    lasso->active = PF_NEW(arena, int, size);
}

/* Sets `slope` to the downhill direction of the smooth part. */
static void update_slope(const pf_lasso *lasso, const double *w)
{
    const int n = lasso->size;
    double *restrict slope = lasso->slope;
    memcpy(slope, lasso->correlation, (size_t)n * sizeof *slope);
    for (int k = 0; k < n; k++)
        for (int j = 0, count = w[k] != 0 ? n : 0; j < count; j++)
            slope[j] -= w[k] * lasso->gram[k * n + j];
}

/* Cholesky's method on the lower triangle. Returns whether the matrix is positive definite. */
static bool solve_small(double *a, double *b, int n)
{
    for (int i = 0; i < n; i++) {
        for (int j = 0; j <= i; j++) {
            double rest = a[i * n + j];
            for (int k = 0; k < j; k++)
                rest -= a[i * n + k] * a[j * n + k];
            if (j == i && !(rest > 0))
                return false;
            a[i * n + j] = j < i ? rest * a[j * n + j] : 1 / sqrt(rest);
        }
        for (int k = 0; k < i; k++)
            b[i] -= a[i * n + k] * b[k];
        b[i] *= a[i * n + i];
    }
    for (int i = n - 1; i >= 0; i--) {
        b[i] *= a[i * n + i];
        for (int k = 0; k < i; k++)
            b[k] -= a[i * n + k] * b[i];
    }
    return true;
}

/* Small systems keep out of OpenBLAS, so that the default preset depends on no build of it. */
static bool solve(double *a, double *b, int n)
{
    if (n <= SMALL)
        return solve_small(a, b, n);
    const blasint order = n, one = 1;
    blasint failed;
    dposv_("U", &order, &one, a, &order, b, &order, &failed, 1);
    return !failed;
}

/* Finds the Newton step of the unknowns that have a sign. Returns how many they are. */
static int newton_step(const pf_lasso *lasso)
{
    const int n = lasso->size;
    int count = 0;
    for (int k = 0; k < n; k++)
        if (lasso->sign[k] != 0)
            lasso->active[count++] = k;
    double damping = DAMPING;
    for (bool solved = false; !solved;) {
        if (damping > 1)
            return 0;
        for (int i = 0; i < count; i++) {
            const int k = lasso->active[i];
            lasso->step[i] = lasso->slope[k] - lasso->penalty[k] * lasso->sign[k];
            for (int j = 0; j <= i; j++)
                lasso->factor[i * count + j] = lasso->gram[k * n + lasso->active[j]];
            lasso->factor[i * count + i] *= 1 + damping;
        }
        solved = solve(lasso->factor, lasso->step, count);
        damping *= 100;
    }
    return count;
}

/* Goes along the Newton step until an unknown would change sign. Returns whether it got there. */
static bool advance(const pf_lasso *lasso, double *w)
{
    const int count = newton_step(lasso);
    double share = 1;
    int blocked = -1;
    for (int i = 0; i < count; i++) {
        const int k = lasso->active[i];
        if (lasso->step[i] * lasso->sign[k] < 0 && -w[k] / lasso->step[i] < share) {
            share = -w[k] / lasso->step[i];
            blocked = k;
        }
    }
    for (int i = 0; i < count; i++)
        w[lasso->active[i]] += share * lasso->step[i];
    if (blocked >= 0)
        w[blocked] = lasso->sign[blocked] = 0;
    update_slope(lasso, w);
    return blocked < 0;
}

/* The unknown at zero that most wants to leave it, or -1. */
static int worst_violation(const pf_lasso *lasso)
{
    int worst = -1;
    double most = 0;
    for (int k = 0; k < lasso->size; k++) {
        const double length = lasso->gram[k * lasso->size + k];
        const double excess =
            fabs(lasso->slope[k]) - lasso->penalty[k] - ROUNDING * fabs(lasso->correlation[k]);
        if (lasso->sign[k] == 0 && length > 0 && excess > 0 && excess * excess > most * length) {
            most = excess * excess / length;
            worst = k;
        }
    }
    return worst;
}

void pf_lasso_solve(const pf_lasso *lasso, double *w)
{
    const int n = lasso->size;
    for (int k = 0; k < n; k++) {
        if (lasso->gram[k * n + k] <= 0)
            w[k] = 0;
        lasso->sign[k] = (w[k] > 0) - (w[k] < 0);
    }
    update_slope(lasso, w);
    /* Each step lowers the objective, so only rounding could reach the limit. */
    for (int steps = 0; steps < 20 * n + 20; steps++) {
        if (!advance(lasso, w))
            continue;
        const int k = worst_violation(lasso);
        if (k < 0)
            return;
        lasso->sign[k] = copysign(1, lasso->slope[k]);
    }
}
