/* FISTA in the design's diagonal metric, with backtracking and adaptive restart. */
#include "solver/fista_loop.h"

#include <cblas.h>
#include <string.h>

#include "flow/structure.h"
#include "solver/duality.h"
#include "util/numeric.h"

/* The dual norm costs about as much as a prox, so the gap is not taken at every iteration. */
enum { GAP_INTERVAL = 5 };
/* L rises while the quadratic bound fails, and falls a little in each iteration. */
static const double BACKTRACK = 1.5, RELAX = 0.97;
/* A short step proves nothing if L is too large, so L is first cut until the bound fails. */
static const double PROBE = 0.1;
enum { MAX_PROBES = 12 };
/* A relative change below this is rounding error. */
static const double ROUNDING = 1e-14;
/* The share of the iterate that each refinement leaves to be solved for. */
static const double REFINED_SHARE = 1e-4;
enum { MAX_REFINEMENTS = 2 };

typedef struct pf_fista_loop {
    const pf_problem *problem;
    const pf_design *x;
    const pf_fista_settings *settings;
    pf_dual *dual; /* NULL if the loss has no conjugate */
    /* By unknown. The solution is `settled` + `iterate`; `w` is that as the caller sees it. */
    double *settled, *iterate, *w, *best_w;
    double *point, *next, *slope, *move;
    double *z_point, *z_next, *z_last, *z_slope, *z_probe, *z_probe_slope; /* by row */
    double lipschitz, momentum;
    double best_objective, best_bound;
    int refinements;
    bool backtracked; /* in the last iteration */
    bool stopped;
} fista;

pf_fista_loop *pf_fista_loop_create(const pf_problem *problem, const pf_fista_settings *settings,
                                    pf_arena *arena)
{
    fista *f = PF_NEW(arena, fista, 1);
    if (!f)
        return NULL;
    *f = (fista){.problem = problem, .x = &problem->x, .settings = settings};
    double **by_unknown[] = {&f->settled, &f->iterate, &f->w,     &f->best_w,
                             &f->point,   &f->next,    &f->slope, &f->move};
    double **by_row[] = {&f->z_point, &f->z_next,  &f->z_last,
                         &f->z_slope, &f->z_probe, &f->z_probe_slope};
    for (size_t i = 0; i < sizeof by_unknown / sizeof *by_unknown; i++)
        *by_unknown[i] = PF_NEW(arena, double, f->x->unknowns);
    for (size_t i = 0; i < sizeof by_row / sizeof *by_row; i++)
        *by_row[i] = PF_NEW(arena, double, f->x->rows);
    if (problem->loss.calls.conjugate)
        f->dual = pf_dual_create(problem, arena);
    return arena->failed ? NULL : f;
}

bool pf_fista_loop_was_stopped(const pf_fista_loop *loop)
{
    return loop->stopped;
}

static double loss_at(const fista *f, const double *z, double *gradient)
{
    const pf_loss *loss = &f->problem->loss.calls;
    return loss->value(loss->user, z, gradient);
}

static double square_in_metric(const fista *f, const double *v)
{
    double sum = 0;
    for (int j = 0; j < f->x->unknowns; j++)
        sum += f->x->metric[j] * v[j] * v[j];
    return sum;
}

/* The change of the gradient along a move in z, times the move, which is given in `z_probe`. */
static double secant_product(const fista *f)
{
    cblas_daxpy(f->x->rows, 1, f->z_point, 1, f->z_probe, 1);
    loss_at(f, f->z_probe, f->z_probe_slope);
    double product = 0;
    for (int i = 0; i < f->x->rows; i++)
        product += (f->z_probe_slope[i] - f->z_slope[i]) * (f->z_probe[i] - f->z_point[i]);
    return product;
}

/* An eigenvalue of X'X in the metric: its Rayleigh quotient along the gradient, or else the mean.
 * Each rise of L from too low a start costs a prox. */
static double guess_gain(const fista *f)
{
    pf_design_transpose(f->x, f->z_slope, f->slope);
    for (int j = 0; j < f->x->unknowns; j++)
        f->move[j] = f->slope[j] / f->x->metric[j];
    pf_design_multiply(f->x, f->move, f->z_probe);
    const double ratio =
        cblas_dnrm2(f->x->rows, f->z_probe, 1) / sqrt(square_in_metric(f, f->move));
    return isnormal(ratio * ratio) ? ratio * ratio : f->x->mean_square;
}

/* The loss's curvature along its gradient, times the gain of X. */
static double guess_lipschitz(const fista *f)
{
    const int rows = f->x->rows;
    loss_at(f, f->z_point, f->z_slope);
    const double gain = guess_gain(f);
    const double length = cblas_dnrm2(rows, f->z_slope, 1);
    const double step = 1e-3 * (length + cblas_dnrm2(rows, f->z_point, 1));
    for (int i = 0; i < rows; i++)
        f->z_probe[i] = length > 0 ? -step * (f->z_slope[i] / length) : 0;
    const double guess = gain * secant_product(f) / (step * step);
    return isnormal(guess) && guess > 0 ? guess : gain;
}

/* Near the optimum the two losses differ by less than their rounding error. Convexity bounds their
 * difference by that of the gradients, which keeps its digits. */
static bool bound_holds(const fista *f, double loss, double loss_at_next)
{
    for (int j = 0; j < f->x->unknowns; j++)
        f->move[j] = f->next[j] - f->point[j];
    const double quadratic = f->lipschitz / 2 * square_in_metric(f, f->move);
    const double linear = cblas_ddot(f->x->unknowns, f->move, 1, f->slope, 1);
    if (!isfinite(loss_at_next))
        return false;
    if (quadratic > 1e-10 * fabs(loss) && loss_at_next - loss <= linear + quadratic)
        return true;
    pf_design_multiply(f->x, f->move, f->z_probe);
    return secant_product(f) <= quadratic;
}

static pf_status proximal_step(const fista *f)
{
    const pf_problem *p = f->problem;
    for (int j = 0; j < f->x->unknowns; j++) {
        f->next[j] = f->point[j] - f->slope[j] / (f->lipschitz * f->x->metric[j]);
        if (p->positive && j < f->x->columns && f->next[j] < 0)
            f->next[j] = 0;
    }
    const double lambda = p->lambda / f->lipschitz;
    return f->x->is_scaled ? pf_prox_in_metric(p->groups, f->x->metric, lambda, f->next)
                           : pf_prox(p->groups, f->next, lambda, f->next);
}

/* Takes a proximal step from `point` to `next`, shortened until the quadratic bound holds. */
static pf_status descend(fista *f, double *loss_at_next)
{
    const double loss = loss_at(f, f->z_point, f->z_slope);
    if (!isfinite(loss))
        return PF_ERR_NOT_FINITE;
    pf_design_transpose(f->x, f->z_slope, f->slope);
    f->backtracked = false;
    while (isfinite(f->lipschitz)) {
        const pf_status status = proximal_step(f);
        if (status)
            return status;
        pf_design_multiply(f->x, f->next, f->z_next);
        *loss_at_next = loss_at(f, f->z_next, NULL);
        if (bound_holds(f, loss, *loss_at_next))
            return PF_OK;
        f->lipschitz *= BACKTRACK;
        f->backtracked = true;
    }
    return PF_ERR_NOT_FINITE;
}

/* Makes `next` the iterate, and extrapolates the next point. */
static void extrapolate(fista *f)
{
    double agreement = 0;
    for (int j = 0; j < f->x->unknowns; j++)
        agreement += f->x->metric[j] * f->move[j] * (f->next[j] - f->iterate[j]);
    /* Restarting when momentum works against the step keeps convergence linear where it can be. */
    if (agreement < 0)
        f->momentum = 1;
    const double next = (1 + sqrt(1 + 4 * f->momentum * f->momentum)) / 2;
    const double beyond = (f->momentum - 1) / next;
    f->momentum = next;
    for (int j = 0; j < f->x->unknowns; j++) {
        f->point[j] = f->next[j] + beyond * (f->next[j] - f->iterate[j]);
        f->iterate[j] = f->next[j];
    }
    for (int i = 0; i < f->x->rows; i++) {
        f->z_point[i] = f->z_next[i] + beyond * (f->z_next[i] - f->z_last[i]);
        f->z_last[i] = f->z_next[i];
    }
}

/* Whether the last step was within this share of the iterate, in the metric. */
static bool step_is_within(const fista *f, double share)
{
    return sqrt(square_in_metric(f, f->move)) <= share * sqrt(square_in_metric(f, f->iterate));
}

/* The test for a loss with no conjugate. The metric alone would overlook short columns. */
static bool step_is_short(const fista *f)
{
    const double tolerance = f->settings->tolerance;
    return step_is_within(f, tolerance) &&
           cblas_dnrm2(f->x->unknowns, f->move, 1) <=
               tolerance * cblas_dnrm2(f->x->unknowns, f->iterate, 1);
}

static void restart(fista *f)
{
    cblas_dcopy(f->x->unknowns, f->iterate, 1, f->point, 1);
    pf_design_multiply(f->x, f->point, f->z_point);
    f->momentum = 1;
}

/* Iterative refinement. Where Xw is far larger than the residual, its rounding error spoils the
 * gradient along long columns, and so the dual point, even at the optimum. Most of the iterate is
 * then settled, and taken out of the data. What is left is a positive multiple of it, and so has
 * the same subgradients of Omega; the dual's constraints do not depend on the data at all. */
static void refine(fista *f)
{
    for (int j = 0; j < f->x->unknowns; j++) {
        f->move[j] = (1 - REFINED_SHARE) * f->iterate[j];
        f->settled[j] += f->move[j];
        f->iterate[j] -= f->move[j];
    }
    pf_design_multiply(f->x, f->move, f->z_probe);
    f->problem->loss.translate(f->problem->loss.calls.user, f->z_probe);
    f->refinements++;
    restart(f);
}

static double relative_gap(const fista *f, double objective, double bound)
{
    const double gap = objective - bound, resolution = f->problem->loss.resolution;
    return gap <= 0 || (resolution > 0 && objective <= resolution) ? 0 : gap / fabs(objective);
}

/* Sets w from the iterate, and the state's objective. */
static pf_status evaluate(fista *f, double loss, pf_fista_state *state)
{
    for (int j = 0; j < f->x->unknowns; j++)
        f->w[j] = f->settled[j] + f->iterate[j];
    if (f->x->has_intercept)
        f->w[f->x->columns] -= pf_design_offset(f->x, f->w);
    double norm = 0;
    const pf_status status = pf_norm(f->problem->groups, f->w, &norm);
    state->objective = loss + f->problem->lambda * norm;
    if (state->objective <= f->best_objective) {
        f->best_objective = state->objective;
        cblas_dcopy(f->x->unknowns, f->w, 1, f->best_w, 1);
    }
    return status;
}

static pf_status measure_gap(fista *f, pf_fista_state *state)
{
    double bound = -INFINITY;
    const pf_status status = pf_dual_bound(f->dual, f->iterate, f->z_next, &bound);
    f->best_bound = pf_dmax(bound, f->best_bound);
    state->gap = relative_gap(f, state->objective, bound);
    return status;
}

/* Momentum makes the objective rise at times, so the last iterate need not be the best. */
static pf_status fall_back_on_best(const fista *f, pf_fista_state *state)
{
    if (state->objective - f->best_objective > ROUNDING * fabs(f->best_objective)) {
        cblas_dcopy(f->x->unknowns, f->best_w, 1, f->w, 1);
        state->objective = f->best_objective;
    }
    if (f->dual)
        state->gap = relative_gap(f, state->objective, f->best_bound);
    return f->dual && state->gap <= f->settings->tolerance ? PF_OK : PF_ERR_NOT_CONVERGED;
}

static pf_status iterate(fista *f, pf_fista_state *state)
{
    const pf_fista_settings *settings = f->settings;
    const double min_lipschitz = 1e-30 * f->lipschitz;
    int probes = 0;
    while (state->iterations < settings->max_iterations) {
        double loss = 0;
        pf_status status = descend(f, &loss);
        if (status)
            return status;
        extrapolate(f);
        status = evaluate(f, loss, state);
        const bool gap_is_due = f->dual && (state->iterations % GAP_INTERVAL == 0 ||
                                            state->iterations + 1 == settings->max_iterations);
        state->iterations++;
        if (!status && gap_is_due)
            status = measure_gap(f, state);
        if (status)
            return status;
        f->stopped = settings->progress && settings->progress(settings->user, state, f->w);
        const bool is_short = !f->dual && step_is_short(f);
        probes = is_short ? probes + 1 : 0;
        if (f->stopped || (f->dual && state->gap <= settings->tolerance) ||
            (is_short && (f->backtracked || probes > MAX_PROBES)))
            return PF_OK;
        if (gap_is_due && f->problem->loss.translate && f->refinements < MAX_REFINEMENTS &&
            step_is_within(f, ROUNDING))
            refine(f);
        f->lipschitz = pf_dmax(f->lipschitz * (is_short ? PROBE : RELAX), min_lipschitz);
    }
    return fall_back_on_best(f, state);
}

pf_status pf_fista_loop_run(pf_fista_loop *f, double *w, pf_fista_state *state)
{
    const size_t size = (size_t)f->x->unknowns * sizeof *w;
    memcpy(f->w, w, size);
    memcpy(f->iterate, w, size);
    memset(f->settled, 0, size);
    if (f->x->has_intercept)
        f->iterate[f->x->columns] += pf_design_offset(f->x, w);
    f->best_objective = INFINITY;
    f->best_bound = -INFINITY;
    f->refinements = 0;
    f->stopped = false;
    restart(f);
    f->lipschitz = guess_lipschitz(f);
    const pf_status status = iterate(f, state);
    /* The caller's w is written last, since the loss may read the same memory. */
    memcpy(w, f->w, size);
    return status;
}
