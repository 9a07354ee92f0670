/* FISTA, and the frame solver against it. */
#include <proxflow/fista.h>

#include "problems.h"
#include "random.h"
#include "solver/frame.h"

enum { ROWS = 30, COLUMNS = 20 };

static void with_the_identity_finds_the_prox(void **state)
{
    (void)state;
    problem p;
    double w[MAX_VARIABLES] = {0};
    read_problem(&p, "vectors/tree-and-joint");
    assert_ok(pf_fista_least_squares(p.groups, p.lambda, NULL, p.size, p.u, NULL, w, NULL));
    for (size_t j = 0; j < p.size; j++)
        assert_near(w[j], p.answer[j], 1e-2);
    pf_groups_destroy(p.groups);
}

static double logistic(void *user, const double *z, double *gradient)
{
    const double *label = user;
    double sum = 0;
    for (int i = 0; i < ROWS; i++) {
        sum += log1p(exp(-label[i] * z[i]));
        if (gradient)
            gradient[i] = -label[i] / (1 + exp(label[i] * z[i]));
    }
    return sum;
}

static double logistic_conjugate(void *user, const double *s)
{
    const double *label = user;
    double sum = 0;
    for (int i = 0; i < ROWS; i++) {
        const double p = -label[i] * s[i];
        sum += p > 0 && p < 1 ? p * log(p) + (1 - p) * log(1 - p) : 0;
    }
    return sum;
}

static void reaches_one_optimum_with_or_without_a_conjugate(void **state)
{
    (void)state;
    double x[ROWS * COLUMNS], label[ROWS], a[COLUMNS] = {0}, b[COLUMNS] = {0};
    uint64_t seed = 3;
    for (int i = 0; i < ROWS * COLUMNS; i++)
        x[i] = random_normal(&seed);
    for (size_t i = 0; i < ROWS; i++)
        label[i] = x[i * COLUMNS] + x[i * COLUMNS + 1] > 0 ? 1 : -1;
    pf_groups *groups;
    assert_ok(pf_groups_create(&groups, COLUMNS));
    assert_ok(pf_groups_add_runs(groups, 1, 3));
    pf_fista_settings settings;
    pf_fista_defaults(&settings);
    settings.tolerance = 1e-8;
    pf_fista_state with, without;
    pf_loss loss = {logistic, logistic_conjugate, label};
    assert_ok(pf_fista(groups, 1, x, ROWS, &loss, &settings, a, &with));
    assert_below(fabs(with.gap), 1e-8);
    loss.conjugate = NULL;
    assert_ok(pf_fista(groups, 1, x, ROWS, &loss, &settings, b, &without));
    assert_near(with.objective, without.objective, 1e-6);
    assert_true(a[0] > 0 && a[1] > 0);

    memset(b, 0, sizeof b);
    settings.max_iterations = 2;
    assert_int_equal(pf_fista(groups, 1, x, ROWS, &loss, &settings, b, NULL), PF_ERR_NOT_CONVERGED);
    x[7] = NAN;
    assert_int_equal(pf_fista(groups, 1, x, ROWS, &loss, NULL, b, NULL), PF_ERR_NOT_FINITE);
    pf_groups_destroy(groups);
}

enum { TALL = 50, CELLS = TALL * COLUMNS };

typedef struct regression {
    double x[CELLS], y[TALL], truth[COLUMNS];
    pf_groups *groups;
} regression;

/* Runs of two. With an intercept, the last column is ones and is in no group. */
static void pose(regression *r, uint64_t *seed, double scale, double noise, double intercept)
{
    assert_ok(pf_groups_create(&r->groups, COLUMNS));
    for (size_t j = 0; j < COLUMNS; j++) {
        r->truth[j] = j < 6 ? random_normal(seed) : j == COLUMNS - 1 ? intercept : 0;
        if (j + 1 + (intercept > 0) < COLUMNS)
            assert_ok(pf_groups_add(r->groups, 1, (size_t[]){j, j + 1}, 2));
    }
    for (int i = 0; i < TALL; i++) {
        r->y[i] = noise * random_normal(seed);
        for (int j = 0; j < COLUMNS; j++) {
            r->x[i * COLUMNS + j] = intercept > 0 && j == COLUMNS - 1 ? 1 : random_normal(seed);
            r->y[i] += (r->x[i * COLUMNS + j] *= scale) * r->truth[j];
        }
    }
}

static void converges_where_losses_differ_by_less_than_their_rounding(void **state)
{
    (void)state;
    uint64_t seed = 6;
    for (int trial = 0; trial < 120; trial++) {
        regression r;
        double w[COLUMNS] = {0};
        const double noise = pow(10, -2 - trial % 3);
        pose(&r, &seed, 1, noise, trial % 2 * 1e4);
        assert_ok(pf_fista_least_squares(r.groups, noise, r.x, TALL, r.y, NULL, w, NULL));
        for (int j = 0; j < COLUMNS; j++)
            assert_near(w[j], r.truth[j], 2 * noise);
        pf_groups_destroy(r.groups);
    }
}

static double squares(void *user, const double *z, double *gradient)
{
    const regression *r = user;
    double sum = 0;
    for (int i = 0; i < TALL; i++) {
        sum += (z[i] - r->y[i]) * (z[i] - r->y[i]) / 2;
        if (gradient)
            gradient[i] = z[i] - r->y[i];
    }
    return sum;
}

/* Scaling X by a, y by b and lambda by a b scales the answer by b / a. */
static void the_answer_depends_on_neither_scale_nor_start(void **state)
{
    (void)state;
    static const double SCALES[] = {1, 1e-30, 1e-4, 1e6, 1e30};
    double expected[COLUMNS] = {0};
    for (size_t trial = 0; trial < 4 * COUNT(SCALES) * COUNT(SCALES); trial++) {
        const double a = SCALES[trial / 4 % COUNT(SCALES)], b = SCALES[trial / 4 / COUNT(SCALES)];
        regression r;
        double w[COLUMNS];
        pose(&r, &(uint64_t){7}, a, 0, 0);
        for (int i = 0; i < TALL; i++)
            r.y[i] *= b / a;
        for (int j = 0; j < COLUMNS; j++)
            w[j] = trial & 1 ? r.truth[j] * b / a : 0;
        const pf_loss loss = {squares, NULL, &r};
        assert_ok(trial & 2
                      ? pf_fista(r.groups, 5 * a * b, r.x, TALL, &loss, NULL, w, NULL)
                      : pf_fista_least_squares(r.groups, 5 * a * b, r.x, TALL, r.y, NULL, w, NULL));
        if (!trial)
            memcpy(expected, w, sizeof w);
        for (int j = 0; j < COLUMNS; j++)
            assert_near(w[j] * a / b, expected[j], 1e-3);
        assert_below(0.05, fabs(expected[0] - r.truth[0]) + fabs(expected[5] - r.truth[5]));
        pf_groups_destroy(r.groups);
    }
}

static void w_may_share_memory_with_the_data(void **state)
{
    (void)state;
    for (int with_x = 0; with_x < 2; with_x++) {
        regression r;
        double apart[COLUMNS];
        pose(&r, &(uint64_t){8}, 1, 0.1, 0);
        const double *x = with_x ? r.x : NULL;
        const size_t rows = with_x ? TALL : COLUMNS;
        memcpy(apart, r.y, sizeof apart);
        assert_ok(pf_fista_least_squares(r.groups, 1, x, rows, r.y, NULL, apart, NULL));
        assert_ok(pf_fista_least_squares(r.groups, 1, x, rows, r.y, NULL, r.y, NULL));
        for (int j = 0; j < COLUMNS; j++)
            assert_near(r.y[j], apart[j], 1e-9);
        pf_groups_destroy(r.groups);
    }
}

enum { SIDE = 6, VALUES = SIDE * SIDE * 3, ATOMS = 4, UNKNOWNS = VALUES + ATOMS };

/* The frame problem is least squares on [I X], with l1 on every unknown and squares on e. */
static void reaches_the_frame_solvers_objective(void **state)
{
    (void)state;
    const double lambda = 0.1;
    static double joint[VALUES * UNKNOWNS], unknowns[UNKNOWNS];
    pf_arena arena = {0};
    pf_frame_solver frame = {0};
    pf_frame_solver_alloc(&frame, &arena, SIDE, SIDE, 3, ATOMS);
    uint64_t seed = 4;
    for (int i = 0; i < VALUES; i++) {
        joint[i * UNKNOWNS + i] = 1;
        for (int k = 0; k < ATOMS; k++)
            joint[i * UNKNOWNS + VALUES + k] = frame.x[k * VALUES + i] = random_unit(&seed) / 6;
        frame.y[i] = 3 * frame.x[i] + frame.x[VALUES + i] + (i < 36 ? random_unit(&seed) : 0);
        frame.penalty.threshold[i] = frame.penalty.capacity[i / 3] = lambda;
        frame.lasso.penalty[i % ATOMS] = lambda;
    }
    pf_frame_solver_prepare(&frame);
    pf_frame_solver_solve(&frame, 1e-9);
    assert_below(frame.gap, 1e-9);

    pf_groups *groups;
    pf_fista_state fista;
    assert_ok(pf_groups_create(&groups, UNKNOWNS));
    assert_ok(pf_groups_add_runs(groups, 1, 1));
    assert_ok(pf_groups_add_squares(groups, 1, SIDE, SIDE, 3, 3));
    assert_ok(
        pf_fista_least_squares(groups, lambda, joint, VALUES, frame.y, NULL, unknowns, &fista));
    assert_near(fista.objective, frame.objective, 1e-6 * frame.objective);
    pf_groups_destroy(groups);
    pf_arena_free(&arena);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(with_the_identity_finds_the_prox),
        cmocka_unit_test(reaches_one_optimum_with_or_without_a_conjugate),
        cmocka_unit_test(converges_where_losses_differ_by_less_than_their_rounding),
        cmocka_unit_test(the_answer_depends_on_neither_scale_nor_start),
        cmocka_unit_test(w_may_share_memory_with_the_data),
        cmocka_unit_test(reaches_the_frame_solvers_objective),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
