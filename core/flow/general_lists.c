/* Adds a whole graph of groups from lists of members and subgroups, as SPAMS describes one. */
#include <math.h>

#include "flow/structure.h"

pf_status pf_check_index_lists(const pf_index_lists *lists, size_t count, size_t limit)
{
    if (!lists->starts)
        return PF_ERR_ARGUMENT;
    for (size_t i = 0; i < count; i++)
        if (lists->starts[i] > lists->starts[i + 1])
            return PF_ERR_ARGUMENT;
    if (lists->starts[count] > lists->starts[0] && !lists->indices)
        return PF_ERR_ARGUMENT;
    for (size_t at = lists->starts[0]; at < lists->starts[count]; at++)
        if (lists->indices[at] >= limit)
            return PF_ERR_INDEX;
    return PF_OK;
}

typedef struct graph {
    size_t count;
    const double *weights;
    const pf_index_lists *members, *subgroups;
} graph;

static size_t length_of(const pf_index_lists *lists, size_t i)
{
    return lists ? lists->starts[i + 1] - lists->starts[i] : 0;
}

static size_t entry_of(const pf_index_lists *lists, size_t i, size_t k)
{
    return lists->indices[lists->starts[i] + k];
}

static pf_status check_graph(const graph *g, size_t variables, size_t *arcs)
{
    pf_status status = pf_check_index_lists(g->members, g->count, variables);
    if (!status && g->subgroups)
        status = pf_check_index_lists(g->subgroups, g->count, g->count);
    for (size_t i = 0; i < g->count && !status; i++) {
        const size_t length = length_of(g->members, i) + length_of(g->subgroups, i);
        *arcs += length;
        status = !isfinite(g->weights[i]) ? PF_ERR_NOT_FINITE
                 : g->weights[i] <= 0     ? PF_ERR_WEIGHT
                 : !length                ? PF_ERR_EMPTY_GROUP
                                          : PF_OK;
    }
    return status;
}

typedef struct search_state {
    enum { UNSEEN, OPEN, PLACED } stage;
    size_t holder;   /* the group that the search came from */
    size_t followed; /* subgroups so far */
    size_t place;    /* in the order */
} search_state;

/* Topological sort by a depth-first search, without recursion since nesting may be deep. Returns
 * false if there is a cycle. */
static bool sort_subgroups_first(const graph *g, search_state *state, size_t *order)
{
    for (size_t root = 0, placed = 0; root < g->count; root++) {
        for (size_t i = root; state[root].stage != PLACED;) {
            search_state *at = &state[i];
            at->stage = OPEN;
            if (at->followed == length_of(g->subgroups, i)) {
                at->stage = PLACED;
                order[at->place = placed++] = i;
                i = at->holder;
                continue;
            }
            const size_t subgroup = entry_of(g->subgroups, i, at->followed++);
            if (state[subgroup].stage == OPEN)
                return false;
            if (state[subgroup].stage == UNSEEN) {
                state[subgroup].holder = i;
                i = subgroup;
            }
        }
    }
    return true;
}

static void append_in_order(pf_groups *groups, const graph *g, const search_state *state,
                            const size_t *order)
{
    const size_t first_node = (size_t)groups->variables + (size_t)groups->count;
    for (size_t place = 0; place < g->count; place++) {
        const size_t i = order[place];
        pf_groups_begin(groups, g->weights[i]);
        for (size_t k = 0; k < length_of(g->members, i); k++)
            pf_groups_append(groups, entry_of(g->members, i, k));
        for (size_t k = 0; k < length_of(g->subgroups, i); k++)
            pf_groups_append(groups, first_node + state[entry_of(g->subgroups, i, k)].place);
    }
}

pf_status pf_groups_add_graph(pf_groups *groups, size_t count, const double *weights,
                              const pf_index_lists *members, const pf_index_lists *subgroups)
{
    if (!groups || !weights || !members)
        return PF_ERR_ARGUMENT;
    const graph g = {count, weights, members, subgroups};
    size_t arcs = 0;
    pf_status status = check_graph(&g, (size_t)groups->variables, &arcs);
    if (status || !count)
        return status;
    pf_arena scratch = {0};
    search_state *state = PF_NEW(&scratch, search_state, count);
    size_t *order = PF_NEW(&scratch, size_t, count);
    if (scratch.failed)
        status = PF_ERR_MEMORY;
    else if (!sort_subgroups_first(&g, state, order))
        status = PF_ERR_ARGUMENT;
    else
        status = pf_groups_reserve(groups, weights[0], count, arcs);
    if (!status)
        append_in_order(groups, &g, state, order);
    pf_arena_free(&scratch);
    return status;
}
