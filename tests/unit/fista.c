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
    double w[MOST_VARIABLES] = {0};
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
        cmocka_unit_test(reaches_the_frame_solvers_objective),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
