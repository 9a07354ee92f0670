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

/* With weights of one size, the longest column's rounding error calls for refinement. */
static void columns_of_any_scale_converge(void **state)
{
    (void)state;
    static const double SCALES[] = {1, 1e3, 1e5, 1e-2};
    uint64_t seed = 9;
    for (int trial = 0; trial < 96; trial++) {
        regression r;
        double w[COLUMNS + 1] = {0};
        pose(&r, &seed, 1, 0.1, 0);
        for (int i = 0; i < CELLS; i++) {
            const double scaled = r.x[i] * SCALES[i % COLUMNS % 4];
            r.y[i / COLUMNS] += trial & 1 ? (scaled - r.x[i]) * r.truth[i % COLUMNS] : 0;
            r.x[i] = scaled;
        }
        pf_fista_settings settings;
        pf_fista_defaults(&settings);
        settings.max_iterations = 2000;
        settings.intercept = trial & 2;
        settings.positive = trial & 4;
        const double lambda = pow(10, trial % 3 - 1);
        assert_ok(pf_fista_least_squares(r.groups, lambda, r.x, TALL, r.y, &settings, w, NULL));
        pf_groups_destroy(r.groups);
    }
}

/* The gradient of a built-in loss in w, with that in the intercept last. */
static void gradient_of(const pf_regression *data, const double *w, double *gradient)
{
    memset(gradient, 0, (COLUMNS + 1) * sizeof *gradient);
    for (size_t i = 0; i < TALL; i++) {
        const double *row = data->x + i * COLUMNS, y = data->y[i];
        double z = w[COLUMNS];
        for (int j = 0; j < COLUMNS; j++)
            z += row[j] * w[j];
        const double slope = data->loss == PF_LOSS_SQUARE ? z - y : -y / (1 + exp(y * z)) / TALL;
        for (int j = 0; j <= COLUMNS; j++)
            gradient[j] += slope * (j < COLUMNS ? row[j] : 1);
    }
}

typedef struct compressed {
    size_t starts[TALL + 1], indices[CELLS];
    double values[CELLS];
} compressed;

static pf_regression compress(pf_regression data, compressed *c)
{
    size_t count = c->starts[0] = 0;
    for (size_t at = 0; at < CELLS; at++) {
        c->indices[count] = at % COLUMNS;
        c->values[count] = data.x[at];
        c->starts[at / COLUMNS + 1] = count += data.x[at] != 0;
    }
    data.x = c->values;
    data.sparse = (pf_index_lists){c->starts, c->indices};
    return data;
}

static void every_option_ends_at_a_fixed_point_of_the_proximal_gradient(void **state)
{
    (void)state;
    uint64_t seed = 10;
    for (int trial = 0; trial < 64; trial++) {
        regression r;
        compressed rows;
        double w[COLUMNS + 1] = {0}, step[COLUMNS + 1];
        pose(&r, &seed, 1, 1, trial & 16 ? 0.5 : 0);
        const pf_regression dense = {TALL, r.x, .y = r.y, .targets = 1,
                                     .loss = trial & 1 ? PF_LOSS_LOGISTIC : PF_LOSS_SQUARE};
        for (int i = 0; i < CELLS; i++)
            r.x[i] = random_below(&seed, 3) ? r.x[i] + 1 : 0;
        for (int i = 0; dense.loss == PF_LOSS_LOGISTIC && i < TALL; i++)
            r.y[i] = copysign(1, r.y[i]);
        const pf_regression data = trial & 2 ? compress(dense, &rows) : dense;
        const pf_fista_settings settings = {1e-11, 10000, .positive = trial & 4,
                                            .intercept = trial & 8};
        const double lambda = trial & 1 ? 0.01 : 2;
        assert_ok(pf_fista_regression(r.groups, lambda, &data, &settings, w, NULL));
        gradient_of(&dense, w, step);
        assert_near(settings.intercept ? step[COLUMNS] : w[COLUMNS], 0, 1e-4 * lambda);
        for (int j = 0; j < COLUMNS; j++)
            step[j] = w[j] - step[j];
        assert_ok(pf_prox_each(r.groups, step, 1, lambda, settings.positive, step));
        for (int j = 0; j < COLUMNS; j++)
            assert_near(step[j], w[j], 1e-4 * lambda);
        pf_groups_destroy(r.groups);
    }
}

static int note_least_objective(void *least, const pf_fista_state *state, const double *w)
{
    (void)w;
    *(double *)least = fmin(*(double *)least, state->objective);
    return 0;
}

static void out_of_iterations_it_gives_the_best_iterate_and_a_true_gap(void **state)
{
    (void)state;
    regression r;
    pf_fista_state optimum, got;
    pose(&r, &(uint64_t){11}, 1, 0.1, 0);
    for (int i = 0; i < CELLS; i++)
        r.x[i] += 3;
    double exact[COLUMNS] = {0};
    assert_ok(pf_fista_least_squares(r.groups, 1, r.x, TALL, r.y, NULL, exact, &optimum));
    for (int limit = 1; limit < 100; limit++) {
        double w[COLUMNS] = {0}, z[TALL] = {0}, least = INFINITY, norm;
        const pf_fista_settings settings = {0, limit, note_least_objective, .user = &least};
        assert_int_equal(pf_fista_least_squares(r.groups, 1, r.x, TALL, r.y, &settings, w, &got),
                         PF_ERR_NOT_CONVERGED);
        for (int i = 0; i < CELLS; i++)
            z[i / COLUMNS] += r.x[i] * w[i % COLUMNS];
        assert_ok(pf_norm(r.groups, w, &norm));
        assert_near(squares(&r, z, NULL) + norm, least, 1e-10 * least);
        assert_near(got.objective, least, 1e-10 * least);
        assert_below(got.objective * (1 - got.gap), optimum.objective);
    }
    pf_groups_destroy(r.groups);
}

static void targets_are_solved_as_if_alone(void **state)
{
    (void)state;
    regression r;
    double y[2][TALL], w[2][COLUMNS + 1] = {{0}};
    pf_fista_state states[2];
    const pf_fista_settings settings = {1e-10, 1000, .intercept = 1};
    pose(&r, &(uint64_t){12}, 1, 0.1, 0);
    for (int i = 0; i < TALL; i++) {
        y[0][i] = r.y[i];
        y[1][i] = 0.1; /* fitted exactly, so that the objective is only rounding error */
    }
    pf_regression data = {TALL, r.x, .y = (double *)y, .targets = 2};
    assert_ok(pf_fista_regression(r.groups, 1, &data, &settings, (double *)w, states));
    for (int k = 0; k < 2; k++) {
        double alone[COLUMNS + 1] = {0};
        assert_ok(pf_fista_least_squares(r.groups, 1, r.x, TALL, y[k], &settings, alone, NULL));
        assert_same_answer(w[k], alone, COLUMNS + 1);
        assert_below(states[k].gap, 1e-10);
    }
    assert_near(w[1][COLUMNS], 0.1, 1e-12);

    compressed rows;
    data = compress(data, &rows);
    rows.indices[1] = rows.indices[0];
    assert_int_equal(pf_fista_regression(r.groups, 1, &data, NULL, (double *)w, NULL),
                     PF_ERR_INDEX);
    data = (pf_regression){TALL, r.x, .y = r.y, .targets = 1, .loss = PF_LOSS_LOGISTIC};
    assert_int_equal(pf_fista_regression(r.groups, 1, &data, NULL, w[0], NULL), PF_ERR_ARGUMENT);
    pf_groups_destroy(r.groups);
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
        cmocka_unit_test(columns_of_any_scale_converge),
        cmocka_unit_test(every_option_ends_at_a_fixed_point_of_the_proximal_gradient),
        cmocka_unit_test(out_of_iterations_it_gives_the_best_iterate_and_a_true_gap),
        cmocka_unit_test(targets_are_solved_as_if_alone),
        cmocka_unit_test(reaches_the_frame_solvers_objective),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
