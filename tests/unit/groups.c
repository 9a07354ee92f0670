/* The norm, prox and dual norm for any groups. */
#include "flow/structure.h"
#include "problems.h"
#include "random.h"

static void matches_known_answers(void **state)
{
    (void)state;
    static const char *const names[] = {
        "vectors/all-zero",     "vectors/chain",     "vectors/grid-rgb",
        "vectors/grid-rgb-l1",  "vectors/one-group", "vectors/repeated-groups",
        "vectors/ties",         "vectors/tree",      "vectors/tree-and-joint",
        "vectors/wide-weights",
    };
    for (size_t i = 0; i < COUNT(names); i++) {
        problem p;
        double w[MAX_VARIABLES], dual_norm;
        read_problem(&p, names[i]);
        for (int warm = 0; warm < 2; warm++) {
            assert_ok(pf_prox(p.groups, p.u, p.lambda, w));
            assert_same_answer(w, p.answer, p.size);
            assert_ok(pf_dual_norm(p.groups, p.u, &dual_norm));
            assert_near(dual_norm, p.dual_norm, 1e-9);
        }
        pf_groups_destroy(p.groups);
    }
}

enum { MAX_GROUPS = 40, MAX_MEMBERS = 48 };

/* Adds the same random groups to both structures: with subgroups, and with every variable. */
static void add_random_groups(pf_groups *nested, pf_groups *flat, bool wide_weights, uint64_t *seed)
{
    const int size = (int)pf_groups_variables(flat), groups = 1 + random_below(seed, MAX_GROUPS);
    uint64_t holds[MAX_GROUPS] = {0};
    for (int g = 0; g < groups; g++) {
        size_t members[MAX_MEMBERS], subgroups[3];
        const size_t subgroup_count = g ? (size_t)random_below(seed, 3) : 0;
        size_t count = (size_t)random_below(seed, 5) + !subgroup_count;
        for (size_t i = 0; i < count; i++)
            holds[g] |= UINT64_C(1) << (members[i] = (size_t)random_below(seed, size));
        for (size_t i = 0; i < subgroup_count; i++)
            holds[g] |= holds[subgroups[i] = (size_t)random_below(seed, g)];
        const double weight = wide_weights ? pow(10, 6 * random_unit(seed) - 3) : 1;
        assert_ok(pf_groups_add_nested(nested, weight, members, count, subgroups, subgroup_count));
        count = 0;
        for (int j = 0; j < size; j++)
            if (holds[g] >> j & 1)
                members[count++] = (size_t)j;
        assert_ok(pf_groups_add(flat, weight, members, count));
    }
}

static void nested_and_flat_are_optimal_and_agree(void **state)
{
    (void)state;
    for (uint64_t trial = 0, seed = 1; trial < 1500; trial++) {
        const size_t size = 1 + (size_t)random_below(&seed, MAX_MEMBERS);
        pf_groups *nested, *flat;
        assert_ok(pf_groups_create(&nested, size));
        assert_ok(pf_groups_create(&flat, size));
        add_random_groups(nested, flat, trial & 1, &seed);
        for (int call = 0; call < 3; call++) {
            double u[MAX_MEMBERS] = {0}, a[MAX_MEMBERS], b[MAX_MEMBERS];
            const bool ties = trial & 2;
            const double lambda = ties ? 0.5 * (1 + call) : 0.05 + 2 * random_unit(&seed);
            for (size_t j = 0; j < size; j++)
                u[j] = ties ? random_below(&seed, 7) - 3 : 2 * random_normal(&seed);
            assert_ok(pf_prox(nested, u, lambda, a));
            assert_ok(pf_prox(flat, u, lambda, b));
            assert_same_answer(a, b, size);
            assert_optimal(flat, u, lambda, a);
            assert_optimal(nested, u, lambda, b);
        }
        pf_groups_destroy(nested);
        pf_groups_destroy(flat);
    }
}

/* The certificate of assert_optimal, for the flows metric * (u - w). */
static void the_prox_in_a_metric_is_optimal(void **state)
{
    (void)state;
    for (uint64_t trial = 0, seed = 2; trial < 1000; trial++) {
        const size_t size = 1 + (size_t)random_below(&seed, MAX_MEMBERS);
        pf_groups *nested, *flat;
        assert_ok(pf_groups_create(&nested, size));
        assert_ok(pf_groups_create(&flat, size));
        add_random_groups(nested, flat, false, &seed);
        for (int call = 0; call < 3; call++) {
            double metric[MAX_MEMBERS], u[MAX_MEMBERS] = {0}, w[MAX_MEMBERS];
            const bool ties = trial & 1;
            for (size_t j = 0; j < size; j++) {
                metric[j] = ties ? 1 << random_below(&seed, 3) : pow(1e6, random_unit(&seed) - 0.5);
                w[j] = u[j] = ties ? random_below(&seed, 7) - 3 : 2 * random_normal(&seed);
            }
            assert_ok(pf_prox_in_metric(nested, metric, 1, w));
            for (size_t j = 0; j < size; j++)
                u[j] = w[j] + metric[j] * (u[j] - w[j]);
            assert_optimal(flat, u, 1, w);
        }
        pf_groups_destroy(nested);
        pf_groups_destroy(flat);
    }
}

static void each_vector_is_solved_alone_and_may_be_kept_positive(void **state)
{
    (void)state;
    pf_groups *groups;
    double u[] = {3, -3, 1, 4}, w[4];
    assert_ok(pf_groups_create(&groups, 2));
    assert_ok(pf_groups_add_runs(groups, 1, 2));
    assert_ok(pf_prox_each(groups, u, 2, 1, 0, w));
    assert_same_answer(w, (double[]){2.5, -2.5, 1, 3}, 4);
    assert_ok(pf_prox_each(groups, u, 2, 1, 1, u));
    assert_same_answer(u, (double[]){2, 0, 1, 3}, 4);
    assert_int_equal(pf_prox_each(groups, (double[]){1, -INFINITY}, 1, 1, 1, w), PF_ERR_NOT_FINITE);
    pf_groups_destroy(groups);
}

static void a_graph_may_list_its_subgroups_in_any_order(void **state)
{
    (void)state;
    pf_groups *groups;
    double norm;
    const double weights[] = {1, 10, 100};
    const size_t starts[] = {0, 1, 2, 2};
    const pf_index_lists members = {(size_t[]){0, 1, 2, 3}, (size_t[]){0, 1, 2}};
    const pf_index_lists chain = {starts, (size_t[]){2, 0}}, cycle = {starts, (size_t[]){1, 0}},
                         beyond = {starts, (size_t[]){3, 0}};
    assert_ok(pf_groups_create(&groups, 3));
    assert_ok(pf_groups_add(groups, 1000, (size_t[]){1}, 1));
    assert_int_equal(pf_groups_add_graph(groups, 3, weights, &members, &cycle), PF_ERR_ARGUMENT);
    assert_int_equal(pf_groups_add_graph(groups, 3, weights, &members, &beyond), PF_ERR_INDEX);
    assert_int_equal(pf_groups_add_graph(groups, 3, weights, &chain, NULL), PF_ERR_EMPTY_GROUP);
    assert_int_equal(pf_groups_add_graph(groups, 2, (double[]){1, 0}, &members, NULL),
                     PF_ERR_WEIGHT);
    assert_int_equal(pf_groups_count(groups), 1);
    assert_ok(pf_groups_add_graph(groups, 3, weights, &members, &chain));
    assert_ok(pf_norm(groups, (double[]){2, 1, 3}, &norm));
    assert_near(norm, 1333, 0);
    pf_groups_destroy(groups);
}

static void builders_make_the_stated_groups(void **state)
{
    (void)state;
    const double w[] = {1, -2, 4, 8, 0, -3};
    const size_t parents[] = {PF_NO_PARENT, 0, 0, 1, PF_NO_PARENT};
    const double norms[] = {2 * (4 + 8 + 8 + 8), 8 + 4, 4 * (8 + 4 + 8 + 0 + 3)};
    for (int kind = 0; kind < 3; kind++) {
        pf_groups *groups;
        double norm;
        assert_ok(pf_groups_create(&groups, COUNT(w)));
        assert_ok(kind == 0   ? pf_groups_add_runs(groups, 2, 3)
                  : kind == 1 ? pf_groups_add_squares(groups, 1, 3, 2, 1, 2)
                              : pf_groups_add_tree(groups, 4, 1, parents, COUNT(parents)));
        assert_ok(pf_norm(groups, w, &norm));
        assert_near(norm, norms[kind], 0);
        pf_groups_destroy(groups);
    }
}

static void variables_in_no_group_are_unpenalised(void **state)
{
    (void)state;
    pf_groups *groups;
    double w[] = {3, -5}, dual_norm;
    assert_ok(pf_groups_create(&groups, 2));
    assert_ok(pf_groups_add(groups, 1, (size_t[]){0}, 1));
    assert_ok(pf_prox(groups, w, 1, w));
    assert_same_answer(w, (double[]){2, -5}, 2);
    assert_ok(pf_dual_norm(groups, w, &dual_norm));
    assert_true(isinf(dual_norm));
    pf_groups_destroy(groups);
}

/* A path whose every suffix is a group nests as deep as it is long. */
static void deep_nesting_needs_no_stack(void **state)
{
    (void)state;
    enum { DEPTH = 200000 };
    static size_t parents[DEPTH];
    static double w[DEPTH];
    for (size_t j = 0; j < DEPTH; j++) {
        parents[j] = j ? j - 1 : PF_NO_PARENT;
        w[j] = 3.0 * (double)(DEPTH - j);
    }
    pf_groups *groups;
    assert_ok(pf_groups_create(&groups, DEPTH));
    assert_ok(pf_groups_add_tree(groups, 1, 0, parents, DEPTH));
    assert_ok(pf_prox(groups, w, 1, w));
    for (size_t j = 0; j < DEPTH; j++)
        assert_near(w[j], 3.0 * (double)(DEPTH - j) - 1, 1e-6);
    pf_groups_destroy(groups);
}

static void bad_input_gets_a_named_error(void **state)
{
    (void)state;
    pf_groups *groups;
    const size_t members[] = {0, 2};
    double w[2];
    assert_ok(pf_groups_create(&groups, 2));
    assert_int_equal(pf_groups_add(groups, 1, members, 2), PF_ERR_INDEX);
    assert_int_equal(pf_groups_add_nested(groups, 1, NULL, 0, members, 1), PF_ERR_INDEX);
    assert_int_equal(pf_groups_add_tree(groups, 1, 0, members, 2), PF_ERR_INDEX);
    assert_int_equal(pf_groups_add(groups, 1, members, 0), PF_ERR_EMPTY_GROUP);
    assert_int_equal(pf_groups_add(groups, 0, members, 1), PF_ERR_WEIGHT);
    assert_int_equal(pf_groups_add(groups, NAN, members, 1), PF_ERR_NOT_FINITE);
    assert_int_equal(pf_groups_count(groups), 0);
    assert_int_equal(pf_prox(groups, (double[]){1, NAN}, 1, w), PF_ERR_NOT_FINITE);
    assert_int_equal(pf_prox(groups, (double[]){1, 1}, -1, w), PF_ERR_ARGUMENT);
    assert_int_equal(pf_prox(groups, NULL, 1, w), PF_ERR_ARGUMENT);
    pf_groups_destroy(groups);
    assert_int_equal(pf_groups_create(&groups, SIZE_MAX), PF_ERR_TOO_LARGE);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(matches_known_answers),
        cmocka_unit_test(nested_and_flat_are_optimal_and_agree),
        cmocka_unit_test(the_prox_in_a_metric_is_optimal),
        cmocka_unit_test(each_vector_is_solved_alone_and_may_be_kept_positive),
        cmocka_unit_test(a_graph_may_list_its_subgroups_in_any_order),
        cmocka_unit_test(builders_make_the_stated_groups),
        cmocka_unit_test(variables_in_no_group_are_unpenalised),
        cmocka_unit_test(deep_nesting_needs_no_stack),
        cmocka_unit_test(bad_input_gets_a_named_error),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
