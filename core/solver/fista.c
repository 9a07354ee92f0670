#include "proxflow/fista.h"

#include <cblas.h>
#include <string.h>

#include "flow/structure.h"
#include "util/numeric.h"

/* The dual norm costs about as much as a prox, so the gap is not taken at every iteration. */
enum { GAP_INTERVAL = 5 };
/* L rises while the quadratic bound fails, and falls a little in each iteration. */
static const double BACKTRACK = 1.5, RELAX = 0.97;
/* A short step proves nothing if L is too large, so L is first cut until the bound fails. */
static const double PROBE = 0.1;
enum { MAX_PROBES = 12 };

typedef struct fista {
    pf_groups *groups;
    const pf_loss *loss;
    const double *x;
    int rows, columns;
    double lambda, lipschitz;
    bool backtracked;                        /* in the last iteration */
    double *w, *point, *next, *slope, *move; /* by column */
    double *z_point, *z_next, *z_last, *z_slope, *z_probe, *z_probe_slope; /* by row */
    bool *penalised;
    double *free_basis; /* orthonormal, spanning the columns that are in no group */
    int free_rank;
    pf_arena memory;
} fista;

void pf_fista_defaults(pf_fista_settings *settings)
{
    *settings = (pf_fista_settings){.tolerance = 1e-6, .max_iterations = 10000};
}

static void multiply(const fista *f, enum CBLAS_TRANSPOSE side, const double *in, double *out)
{
    if (f->x)
        cblas_dgemv(CblasRowMajor, side, f->rows, f->columns, 1, f->x, f->columns, in, 1, 0, out,
                    1);
    else
        cblas_dcopy(f->rows, in, 1, out, 1);
}

static void remove_free_part(const fista *f, double *z)
{
    for (int k = 0; k < f->free_rank; k++) {
        const double *basis = f->free_basis + (ptrdiff_t)k * f->rows;
        cblas_daxpy(f->rows, -cblas_ddot(f->rows, basis, 1, z, 1), basis, 1, z, 1);
    }
    for (int j = 0; !f->x && j < f->columns; j++)
        z[j] = f->penalised[j] ? z[j] : 0;
}

/* A dual point must be orthogonal to the unpenalised columns, which no scaling achieves. */
static void span_free_columns(fista *f)
{
    int count = 0;
    for (int j = 0; j < f->columns; j++)
        count += !f->penalised[j];
    count = pf_imin(count, f->rows);
    const size_t size = (size_t)count * (size_t)f->rows;
    f->free_basis = PF_NEW(&f->memory, double, size);
    for (int j = 0; f->free_basis && j < f->columns && f->free_rank < count; j++) {
        if (f->penalised[j])
            continue;
        double *basis = f->free_basis + (ptrdiff_t)f->free_rank * f->rows;
        cblas_dcopy(f->rows, f->x + j, f->columns, basis, 1);
        const double length = cblas_dnrm2(f->rows, basis, 1);
        /* Gram-Schmidt needs a second pass to be orthogonal to rounding. */
        remove_free_part(f, basis);
        remove_free_part(f, basis);
        const double left = cblas_dnrm2(f->rows, basis, 1);
        if (left > 1e-10 * length) {
            cblas_dscal(f->rows, 1 / left, basis, 1);
            f->free_rank++;
        }
    }
}

static pf_status prepare(fista *f)
{
    double **by_column[] = {&f->w, &f->point, &f->next, &f->slope, &f->move};
    double **by_row[] = {&f->z_point, &f->z_next,  &f->z_last,
                         &f->z_slope, &f->z_probe, &f->z_probe_slope};
    for (size_t i = 0; i < sizeof by_column / sizeof *by_column; i++)
        *by_column[i] = PF_NEW(&f->memory, double, f->columns);
    for (size_t i = 0; i < sizeof by_row / sizeof *by_row; i++)
        *by_row[i] = PF_NEW(&f->memory, double, f->rows);
    f->penalised = PF_NEW(&f->memory, bool, f->columns);
    if (f->memory.failed)
        return PF_ERR_MEMORY;
    pf_groups_mark_penalised(f->groups, f->penalised);
    if (f->x && f->loss->conjugate)
        span_free_columns(f);
    return f->memory.failed ? PF_ERR_MEMORY : PF_OK;
}

/* The change of the gradient along a move in z, times the move, which is given in `z_probe`. */
static double secant_product(const fista *f)
{
    cblas_daxpy(f->rows, 1, f->z_point, 1, f->z_probe, 1);
    f->loss->value(f->loss->user, f->z_probe, f->z_probe_slope);
    double product = 0;
    for (int i = 0; i < f->rows; i++)
        product += (f->z_probe_slope[i] - f->z_slope[i]) * (f->z_probe[i] - f->z_point[i]);
    return product;
}

/* An eigenvalue of X'X: its Rayleigh quotient along the gradient, or else the mean. Each rise of L
 * from too low a start costs a prox. */
static double guess_gain(const fista *f)
{
    multiply(f, CblasTrans, f->z_slope, f->slope);
    multiply(f, CblasNoTrans, f->slope, f->z_probe);
    const double ratio = cblas_dnrm2(f->rows, f->z_probe, 1) / cblas_dnrm2(f->columns, f->slope, 1);
    if (isnormal(ratio * ratio))
        return ratio * ratio;
    double mean = !f->x;
    for (size_t i = 0; f->x && i < (size_t)f->rows * (size_t)f->columns; i++)
        mean += f->x[i] * f->x[i] / f->columns;
    return mean;
}

/* The loss's curvature along its gradient, times the gain of X. */
static double guess_lipschitz(const fista *f)
{
    f->loss->value(f->loss->user, f->z_point, f->z_slope);
    const double gain = guess_gain(f);
    const double length = cblas_dnrm2(f->rows, f->z_slope, 1);
    const double step = 1e-3 * (length + cblas_dnrm2(f->rows, f->z_point, 1));
    for (int i = 0; i < f->rows; i++)
        f->z_probe[i] = length > 0 ? -step * (f->z_slope[i] / length) : 0;
    const double guess = gain * secant_product(f) / (step * step);
    return isnormal(guess) && guess > 0 ? guess : isnormal(gain) ? gain : 1;
}

/* Near the optimum the two losses differ by less than their rounding error. Convexity bounds their
 * difference by that of the gradients, which keeps its digits. */
static bool bound_holds(const fista *f, double loss, double loss_at_next)
{
    for (int j = 0; j < f->columns; j++)
        f->move[j] = f->next[j] - f->point[j];
    const double quadratic = f->lipschitz / 2 * cblas_ddot(f->columns, f->move, 1, f->move, 1);
    const double linear = cblas_ddot(f->columns, f->move, 1, f->slope, 1);
    if (!isfinite(loss_at_next))
        return false;
    if (quadratic > 1e-10 * fabs(loss) && loss_at_next - loss <= linear + quadratic)
        return true;
    multiply(f, CblasNoTrans, f->move, f->z_probe);
    return secant_product(f) <= quadratic;
}

/* Takes a proximal step from `point` to `next`, shortened until the quadratic bound holds. */
static pf_status descend(fista *f, double *loss_at_next)
{
    const double loss = f->loss->value(f->loss->user, f->z_point, f->z_slope);
    if (!isfinite(loss))
        return PF_ERR_NOT_FINITE;
    multiply(f, CblasTrans, f->z_slope, f->slope);
    f->backtracked = false;
    while (isfinite(f->lipschitz)) {
        for (int j = 0; j < f->columns; j++)
            f->next[j] = f->point[j] - f->slope[j] / f->lipschitz;
        const pf_status status = pf_prox(f->groups, f->next, f->lambda / f->lipschitz, f->next);
        if (status)
            return status;
        multiply(f, CblasNoTrans, f->next, f->z_next);
        *loss_at_next = f->loss->value(f->loss->user, f->z_next, NULL);
        if (bound_holds(f, loss, *loss_at_next))
            return PF_OK;
        f->lipschitz *= BACKTRACK;
        f->backtracked = true;
    }
    return PF_ERR_NOT_FINITE;
}

static pf_status measure_gap(const fista *f, pf_fista_state *state)
{
    f->loss->value(f->loss->user, f->z_next, f->z_slope);
    remove_free_part(f, f->z_slope);
    multiply(f, CblasTrans, f->z_slope, f->slope);
    for (int j = 0; j < f->columns; j++)
        f->slope[j] = f->penalised[j] ? f->slope[j] : 0;
    double norm = 0;
    const pf_status status = pf_dual_norm(f->groups, f->slope, &norm);
    cblas_dscal(f->rows, 1 / pf_dmax(1, norm / f->lambda), f->z_slope, 1);
    const double gap = state->objective + f->loss->conjugate(f->loss->user, f->z_slope);
    state->gap = gap <= 0 ? 0 : gap / fabs(state->objective);
    return status;
}

/* Makes `next` the iterate w, and extrapolates the next point. Returns the step over |w|. */
static double extrapolate(const fista *f, double *momentum)
{
    double *w = f->w;
    double agreement = 0, step = 0;
    for (int j = 0; j < f->columns; j++) {
        const double move = f->next[j] - f->point[j];
        agreement += move * (f->next[j] - w[j]);
        step += move * move;
    }
    /* Restarting when momentum works against the step keeps convergence linear where it can be. */
    if (agreement < 0)
        *momentum = 1;
    const double next = (1 + sqrt(1 + 4 * *momentum * *momentum)) / 2;
    const double beyond = (*momentum - 1) / next;
    *momentum = next;
    for (int j = 0; j < f->columns; j++) {
        f->point[j] = f->next[j] + beyond * (f->next[j] - w[j]);
        w[j] = f->next[j];
    }
    for (int i = 0; i < f->rows; i++) {
        f->z_point[i] = f->z_next[i] + beyond * (f->z_next[i] - f->z_last[i]);
        f->z_last[i] = f->z_next[i];
    }
    return step > 0 ? sqrt(step) / cblas_dnrm2(f->columns, w, 1) : 0;
}

static pf_status iterate(fista *f, const pf_fista_settings *settings, pf_fista_state *state)
{
    const double *w = f->w;
    cblas_dcopy(f->columns, w, 1, f->point, 1);
    multiply(f, CblasNoTrans, w, f->z_point);
    f->lipschitz = guess_lipschitz(f);
    const double min_lipschitz = 1e-30 * f->lipschitz;
    double momentum = 1;
    int probes = 0;
    while (state->iterations < settings->max_iterations) {
        double loss = 0, norm = 0;
        pf_status status = descend(f, &loss);
        if (!status)
            status = pf_norm(f->groups, f->next, &norm);
        if (status)
            return status;
        const double step = extrapolate(f, &momentum);
        state->objective = loss + f->lambda * norm;
        const bool gap_is_due = state->iterations++ % GAP_INTERVAL == 0 ||
                                state->iterations == settings->max_iterations;
        if (f->loss->conjugate && gap_is_due)
            status = measure_gap(f, state);
        const bool is_short = !f->loss->conjugate && step <= settings->tolerance;
        probes = is_short ? probes + 1 : 0;
        if (status || (settings->progress && settings->progress(settings->user, state, w)) ||
            (f->loss->conjugate && state->gap <= settings->tolerance) ||
            (is_short && (f->backtracked || probes > MAX_PROBES)))
            return status;
        f->lipschitz = pf_dmax(f->lipschitz * (is_short ? PROBE : RELAX), min_lipschitz);
    }
    return PF_ERR_NOT_CONVERGED;
}

pf_status pf_fista(pf_groups *groups, double lambda, const double *x, size_t rows,
                   const pf_loss *loss, const pf_fista_settings *settings, double *w,
                   pf_fista_state *state)
{
    pf_fista_settings defaults;
    pf_fista_state unwanted;
    pf_fista_defaults(&defaults);
    settings = settings ? settings : &defaults;
    state = state ? state : &unwanted;
    *state = (pf_fista_state){.objective = INFINITY, .gap = INFINITY};

    const size_t columns = pf_groups_variables(groups);
    if (!groups || !loss || !loss->value || !w || !rows || (!x && rows != columns) || lambda <= 0 ||
        settings->tolerance < 0 || settings->max_iterations < 1)
        return PF_ERR_ARGUMENT;
    if (rows >= PF_MAX_NODES)
        return PF_ERR_TOO_LARGE;
    if (!isfinite(lambda) || isnan(settings->tolerance) || !pf_all_finite(w, columns) ||
        (x && !pf_all_finite(x, rows * columns)))
        return PF_ERR_NOT_FINITE;

    fista f = {groups, loss, x, (int)rows, (int)columns, .lambda = lambda};
    pf_status status = prepare(&f);
    if (!status) {
        /* The caller's w is written last, since the loss may read the same memory. */
        cblas_dcopy(f.columns, w, 1, f.w, 1);
        status = iterate(&f, settings, state);
        cblas_dcopy(f.columns, f.w, 1, w, 1);
    }
    pf_arena_free(&f.memory);
    return status;
}

typedef struct squares {
    const double *y;
    size_t rows;
} squares;

static double squares_value(void *user, const double *z, double *gradient)
{
    const squares *problem = user;
    double sum = 0;
    for (size_t i = 0; i < problem->rows; i++) {
        const double error = z[i] - problem->y[i];
        sum += error * error / 2;
        if (gradient)
            gradient[i] = error;
    }
    return sum;
}

static double squares_conjugate(void *user, const double *s)
{
    const squares *problem = user;
    double sum = 0;
    for (size_t i = 0; i < problem->rows; i++)
        sum += s[i] * (problem->y[i] + s[i] / 2);
    return sum;
}

pf_status pf_fista_least_squares(pf_groups *groups, double lambda, const double *x, size_t rows,
                                 const double *y, const pf_fista_settings *settings, double *w,
                                 pf_fista_state *state)
{
    squares problem = {y, rows};
    const pf_loss loss = {squares_value, squares_conjugate, &problem};
    return pf_fista(groups, lambda, x, rows, y ? &loss : NULL, settings, w, state);
}
