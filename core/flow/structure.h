/* The inside of pf_groups: the groups as they were added. */
#ifndef PF_FLOW_STRUCTURE_H
#define PF_FLOW_STRUCTURE_H

#include <stdbool.h>
#include <stdint.h>

#include "proxflow/groups.h"
#include "util/arena.h"

#define PF_MAX_NODES ((size_t)1 << 30)

typedef struct pf_group {
    double weight;
    int32_t first, count; /* its stretch of `member` */
} pf_group;

struct pf_groups {
    int32_t variables, count, arcs;
    pf_group *group;
    int32_t *member; /* nodes: variable j is j, and group g is `variables` + g */
    size_t group_room, arc_room;
    /* Built at the first use, and dropped when a group is added. */
    struct prox_solver *solver;
    struct pf_squares *squares; /* the prox uses it instead, if the groups allow */
    bool looked_for_squares;
    pf_arena solver_memory;
};

/* Checks the weight and makes room, so that the two calls below cannot fail. */
pf_status pf_groups_reserve(pf_groups *groups, double weight, size_t more_groups, size_t more_arcs);
void pf_groups_begin(pf_groups *groups, double weight);
void pf_groups_append(pf_groups *groups, size_t node);

/* Checks that `count` lists follow one another, and hold only indices below `limit`. */
pf_status pf_check_index_lists(const pf_index_lists *lists, size_t count, size_t limit);

void pf_groups_drop_solvers(pf_groups *groups);

/* Replaces w by the v that minimises 1/2 sum_j metric_j (w_j - v_j)^2 + lambda Omega(v). The metric
 * is positive. */
pf_status pf_prox_in_metric(pf_groups *groups, const double *metric, double lambda, double *w);

/* Writes, for each variable, whether any group holds it. */
void pf_groups_mark_penalised(const pf_groups *groups, bool *penalised);

#endif
