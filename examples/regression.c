/* The paper's regression on an overcomplete DCT dictionary: how far from the optimum FISTA with
 * ProxFlow and tuned subgradient descent are as time passes. */
#include <cblas.h>
#include <time.h>

#include "common.h"

enum { CHECKPOINTS = 8, TUNING_STEPS = 200 };

/* Signals and coefficients lie on grids; a line is a grid one cell high. */
typedef struct problem {
    int signal_width, signal_height, width, height;
    int n, p;
    double *x, *y, lambda;
    pf_groups *groups;
} problem;

/* The best objective reached by each of the times limit / 2^k. */
typedef struct trace {
    double start, limit, best[CHECKPOINTS];
    int zeros;
} trace;

static double now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

static trace start_trace(double limit)
{
    trace t = {.start = now(), .limit = limit};
    for (int k = 0; k < CHECKPOINTS; k++)
        t.best[k] = INFINITY;
    return t;
}

/* Returns whether time is up. */
static int record(void *user, const pf_fista_state *state, const double *w)
{
    (void)w;
    trace *t = user;
    const double elapsed = now() - t->start;
    for (int k = 0; k < CHECKPOINTS && elapsed <= ldexp(t->limit, -k); k++)
        t->best[k] = fmin(t->best[k], state->objective);
    return elapsed > t->limit;
}

static int group_size(const problem *q)
{
    return q->height > 1 ? 9 : 3;
}

/* Groups are named by their first cell, and some cells start none. */
static int starts_group(const problem *q, int j)
{
    return j % q->width + 2 < q->width && (q->height == 1 || j / q->width + 2 < q->height);
}

static int member(const problem *q, int group, int i)
{
    return group + i / 3 * q->width + i % 3;
}

static void make_problem(problem *q)
{
    q->n = q->signal_width * q->signal_height;
    q->p = q->width * q->height;
    q->x = zeros((size_t)q->n * (size_t)q->p);
    q->y = zeros((size_t)q->n);
    for (int j = 0; j < q->p; j++) {
        for (int i = 0; i < q->n; i++) {
            const int row = i / q->signal_width, down = j / q->width;
            q->x[(long)i * q->p + j] =
                cos(M_PI * (i % q->signal_width + 0.5) * (j % q->width) / q->width) *
                cos(M_PI * (row + 0.5) * down / q->height);
        }
        cblas_dscal(q->n, 1 / cblas_dnrm2(q->n, q->x + j, q->p), q->x + j, q->p);
    }
    /* Whole groups until a fifth of w is nonzero, and 1% of noise energy. */
    double *w = zeros((size_t)q->p);
    for (int nonzero = 0; nonzero < q->p / 5;) {
        const int group = (int)(drand48() * q->p);
        for (int i = 0; starts_group(q, group) && i < group_size(q); i++) {
            nonzero += w[member(q, group, i)] == 0;
            w[member(q, group, i)] = 2 * drand48() - 1;
        }
    }
    cblas_dgemv(CblasRowMajor, CblasNoTrans, q->n, q->p, 1, q->x, q->p, w, 1, 0, q->y, 1);
    const double noise = cblas_dnrm2(q->n, q->y, 1) * sqrt(0.01 / q->n);
    for (int i = 0; i < q->n; i++)
        q->y[i] += noise * gaussian();

    check(pf_groups_create(&q->groups, (size_t)q->p));
    check(q->height > 1
              ? pf_groups_add_squares(q->groups, 1, (size_t)q->width, (size_t)q->height, 1, 3)
              : pf_groups_add_runs(q->groups, 1, 3));
    /* A tenth of the lambda at which the answer is zero. */
    cblas_dgemv(CblasRowMajor, CblasTrans, q->n, q->p, 0.1, q->x, q->p, q->y, 1, 0, w, 1);
    check(pf_dual_norm(q->groups, w, &q->lambda));
    free(w);
}

static void finish_trace(trace *t, const problem *q, double *w)
{
    for (int j = 0; j < q->p; j++)
        t->zeros += w[j] == 0;
    free(w);
}

static pf_fista_state run_fista(const problem *q, trace *t)
{
    pf_fista_settings settings;
    pf_fista_defaults(&settings);
    settings.tolerance = 1e-10;
    settings.max_iterations = 1 << 30;
    settings.progress = record;
    settings.user = t;
    pf_fista_state state;
    double *w = zeros((size_t)q->p);
    check(pf_fista_least_squares(q->groups, q->lambda, q->x, (size_t)q->n, q->y, &settings, w,
                                 &state));
    finish_trace(t, q, w);
    return state;
}

/* Returns the objective at w, and writes a subgradient. */
static double subgradient(const problem *q, const double *w, double *residual, double *slope)
{
    cblas_dcopy(q->n, q->y, 1, residual, 1);
    cblas_dgemv(CblasRowMajor, CblasNoTrans, q->n, q->p, 1, q->x, q->p, w, 1, -1, residual, 1);
    cblas_dgemv(CblasRowMajor, CblasTrans, q->n, q->p, 1, q->x, q->p, residual, 1, 0, slope, 1);
    double objective = cblas_ddot(q->n, residual, 1, residual, 1) / 2;
    for (int group = 0; group < q->p; group++) {
        if (!starts_group(q, group))
            continue;
        int top = group;
        for (int i = 1; i < group_size(q); i++)
            top = fabs(w[member(q, group, i)]) > fabs(w[top]) ? member(q, group, i) : top;
        objective += q->lambda * fabs(w[top]);
        slope[top] += q->lambda * ((w[top] > 0) - (w[top] < 0));
    }
    return objective;
}

static void run_subgradient(const problem *q, double a, double b, int steps, trace *t)
{
    double *w = zeros((size_t)q->p), *slope = zeros((size_t)q->p), *residual = zeros((size_t)q->n);
    for (int k = 0; k < steps; k++) {
        if (record(t, &(pf_fista_state){.objective = subgradient(q, w, residual, slope)}, w))
            break;
        cblas_daxpy(q->p, -a / (k + b), slope, 1, w, 1);
    }
    finish_trace(t, q, w);
    free(slope);
    free(residual);
}

/* The paper's grid of steps a / (k + b). Tuning is not counted in the time. */
static void tune(const problem *q, double *a, double *b)
{
    double best = INFINITY;
    for (int i = 0; i < 5 * 3; i++) {
        const int decade = i / 3;
        const double try_a = pow(10, decade - 3), try_b = pow(10, 2 + i % 3);
        trace t = start_trace(INFINITY);
        run_subgradient(q, try_a, try_b, TUNING_STEPS, &t);
        if (t.best[0] < best) {
            best = t.best[0];
            *a = try_a;
            *b = try_b;
        }
    }
}

int main(int argc, char **argv)
{
    static const int sizes[][4] = {{100, 1, 1000, 1}, {32, 32, 100, 100}, {32, 32, 316, 316}};
    const long size = argc > 1 ? strtol(argv[1], NULL, 10) : 1;
    const double limit = argc > 2 ? strtod(argv[2], NULL) : 2;
    if (size < 1 || size > 3 || !(limit > 0)) {
        fputs("usage: regression [1|2|3 [SECONDS]]   for 1e3, 1e4 or 1e5 variables\n", stderr);
        return 2;
    }
    const int *s = sizes[size - 1];
    problem q = {.signal_width = s[0], .signal_height = s[1], .width = s[2], .height = s[3]};
    srand48(1);
    make_problem(&q);
    double a = 0, b = 0;
    tune(&q, &a, &b);
    trace descent = start_trace(limit);
    run_subgradient(&q, a, b, 1 << 30, &descent);
    trace fista = start_trace(limit);
    run_fista(&q, &fista);
    trace reference = start_trace(3 * limit);
    const pf_fista_state end = run_fista(&q, &reference);
    const double optimum = fmin(reference.best[0], fmin(fista.best[0], descent.best[0]));

    printf("n = %d, p = %d, step %g / (k + %g); optimum known to a gap of %.1e\n", q.n, q.p, a, b,
           end.gap);
    printf("%10s %12s %12s   (relative distance to the optimum)\n", "seconds", "FISTA",
           "subgradient");
    for (int k = CHECKPOINTS - 1; k >= 0; k--)
        printf("%10.4f %12.2e %12.2e\n", ldexp(limit, -k), fista.best[k] / optimum - 1,
               descent.best[k] / optimum - 1);
    printf("%10s %12d %12d\n", "zeros", fista.zeros, descent.zeros);
    pf_groups_destroy(q.groups);
    free(q.x);
    free(q.y);
    return 0;
}
