/* The norm  Omega(w) = sum over groups g of weight_g * max over j in g of |w_j|
 * for any overlapping groups, with its exact proximal operator and its dual norm.
 *
 * Values, weights and lambda may each be anywhere from 1e-100 to 1e100 in size. Answers are exact
 * to the rounding error of the largest value that overlapping groups connect them to.
 *
 * Any call that returns a status gives PF_ERR_ARGUMENT for a null pointer or an argument outside
 * its range, and PF_ERR_MEMORY. Comments name the other errors. */
#ifndef PROXFLOW_GROUPS_H
#define PROXFLOW_GROUPS_H

#include <stddef.h>

#include "status.h"

#ifdef __cplusplus
extern "C" {
#endif

/* A group structure with the work space and flows of its last call, which warm the next one.
 * Variables and groups together are limited to 2^30, and so are memberships. */
typedef struct pf_groups pf_groups;

/* Starts a structure over `variables` variables. Those left in no group are unpenalised.
 * Errors: TOO_LARGE. */
PF_API pf_status pf_groups_create(pf_groups **groups, size_t variables);
/* Accepts NULL. */
PF_API void pf_groups_destroy(pf_groups *groups);

PF_API size_t pf_groups_variables(const pf_groups *groups);
/* Groups are numbered from 0 as they are added, so this is also the number of the next one. */
PF_API size_t pf_groups_count(const pf_groups *groups);

/* The calls that add groups copy their arrays, and change nothing when they fail. Errors:
 * WEIGHT, NOT_FINITE, INDEX, EMPTY_GROUP, TOO_LARGE. */

PF_API pf_status pf_groups_add(pf_groups *groups, double weight, const size_t *members,
                               size_t member_count);

/* Adds the union of `members` and the earlier groups `subgroups`. The norm is the same as if
 * every variable were listed, but a subgroup costs one arc whatever its size. */
PF_API pf_status pf_groups_add_nested(pf_groups *groups, double weight, const size_t *members,
                                      size_t member_count, const size_t *subgroups,
                                      size_t subgroup_count);

/* Adds every run of `length` consecutive variables. Length 1 adds the l1 norm. */
PF_API pf_status pf_groups_add_runs(pf_groups *groups, double weight, size_t length);

/* Adds every square of side x side cells that lies wholly inside a grid, with all its channels.
 * Channel c of cell (x, y) is variable (y * width + x) * channels + c. */
PF_API pf_status pf_groups_add_squares(pf_groups *groups, double weight, size_t width,
                                       size_t height, size_t channels, size_t side);

#define PF_NO_PARENT ((size_t)-1)

/* Adds one group for each node of a forest, holding the node and its descendants. Node i is
 * variable first + i, and parents[i] is less than i, or PF_NO_PARENT. Leaves come first: node i
 * gets group number pf_groups_count() - 1 - i, counted after the call. */
PF_API pf_status pf_groups_add_tree(pf_groups *groups, double weight, size_t first,
                                    const size_t *parents, size_t nodes);

/* Lists of indices, stored as a compressed sparse matrix stores its rows or columns: list i is
 * indices[starts[i]] up to indices[starts[i + 1] - 1]. */
typedef struct pf_index_lists {
    const size_t *starts, *indices;
} pf_index_lists;

/* Adds `count` groups. Group i has weights[i], the variables of list i of `members`, and all that
 * is in the groups of list i of `subgroups`, which may be NULL. Those count from 0 within this
 * call, and may come in any order; a cycle gives PF_ERR_ARGUMENT. The three are `eta_g`,
 * `groups_var` and `groups` of a SPAMS graph. Groups are numbered in the order given, except that
 * a subgroup is moved ahead of the first group that holds it. */
PF_API pf_status pf_groups_add_graph(pf_groups *groups, size_t count, const double *weights,
                                     const pf_index_lists *members,
                                     const pf_index_lists *subgroups);

/* In the rest, vectors have one entry for each variable. Errors: NOT_FINITE, and TOO_LARGE if
 * the sum of their magnitudes overflows. */

PF_API pf_status pf_norm(pf_groups *groups, const double *w, double *norm);

/* Sets w to the minimiser of 1/2 |u - w|^2 + lambda Omega(w), for lambda >= 0. Zeros are exact.
 * w may be u. */
PF_API pf_status pf_prox(pf_groups *groups, const double *u, double lambda, double *w);

/* The prox of each of `count` vectors that follow one another, as the columns of a column-major
 * matrix do. If `positive` is not 0, w is constrained to be at least 0. w may be u. */
PF_API pf_status pf_prox_each(pf_groups *groups, const double *u, size_t count, double lambda,
                              int positive, double *w);

/* The largest k . w with Omega(w) <= 1: infinite if k is not 0 on a variable in no group. */
PF_API pf_status pf_dual_norm(pf_groups *groups, const double *k, double *norm);

#ifdef __cplusplus
}
#endif

#endif
