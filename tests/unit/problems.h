/* The proximal problems of tests/data/vectors, and the certificate for those with no known answer.
 */
#ifndef TESTS_PROBLEMS_H
#define TESTS_PROBLEMS_H

#include <proxflow/groups.h>

#include "check.h"

enum { MAX_VARIABLES = 1024 };

typedef struct problem {
    size_t size;
    double lambda, dual_norm;
    double u[MAX_VARIABLES], answer[MAX_VARIABLES];
    pf_groups *groups;
} problem;

static inline double read_number(FILE *file)
{
    char word[64];
    assert_int_equal(fscanf(file, "%63s", word), 1);
    return strtod(word, NULL);
}

static inline void read_problem(problem *p, const char *name)
{
    FILE *file = open_test_data(name, ".problem");
    p->size = (size_t)read_number(file);
    assert_in_range(p->size, 1, MAX_VARIABLES);
    const size_t groups = (size_t)read_number(file);
    p->lambda = read_number(file);
    for (size_t j = 0; j < p->size; j++)
        p->u[j] = read_number(file);
    assert_ok(pf_groups_create(&p->groups, p->size));
    for (size_t g = 0; g < groups; g++) {
        const double weight = read_number(file);
        size_t members[MAX_VARIABLES], count = (size_t)read_number(file);
        for (size_t i = 0; i < count; i++)
            members[i] = (size_t)read_number(file);
        assert_ok(pf_groups_add(p->groups, weight, members, count));
    }
    fclose(file);

    file = open_test_data(name, ".expected");
    for (size_t j = 0; j < p->size; j++)
        p->answer[j] = read_number(file);
    p->dual_norm = read_number(file);
    fclose(file);
}

static inline void assert_same_answer(const double *w, const double *expected, size_t size)
{
    for (size_t j = 0; j < size; j++) {
        assert_near(w[j], expected[j], 1e-9);
        assert_int_equal(w[j] == 0, expected[j] == 0);
    }
}

/* w is the prox of u exactly when Omega*(u - w) <= lambda and (u - w) . w = lambda Omega(w). */
static inline void assert_optimal(pf_groups *groups, const double *u, double lambda,
                                  const double *w)
{
    double flow[MAX_VARIABLES], product = 0, norm, dual_norm;
    for (size_t j = 0; j < pf_groups_variables(groups); j++) {
        flow[j] = u[j] - w[j];
        product += flow[j] * w[j];
    }
    assert_ok(pf_norm(groups, w, &norm));
    assert_ok(pf_dual_norm(groups, flow, &dual_norm));
    assert_below(dual_norm, lambda * (1 + 1e-9));
    assert_near(product, lambda * norm, 1e-9 * (1 + product));
}

#endif
