/* The graph of any group structure, for maxflow_tmpl.h. Arcs are numbered as in `member`. */
#ifndef PF_FLOW_GENERAL_GRAPH_H
#define PF_FLOW_GENERAL_GRAPH_H

#include "flow/structure.h"

#define WIDE_GROUPS 1

typedef struct graph {
    int32_t *down_start, *up_start; /* by node, and one more */
    const int32_t *member;
    struct up_link {
        int32_t node, arc;
    } * up;
} graph;

static inline graph general_graph(const pf_groups *groups, pf_arena *arena)
{
    const int32_t nodes = groups->variables + groups->count;
    const graph g = {PF_NEW(arena, int32_t, nodes + 1), PF_NEW(arena, int32_t, nodes + 2),
                     groups->member, PF_NEW(arena, struct up_link, groups->arcs)};
    if (arena->failed)
        return g;
    /* A counting sort. Counts are stored two places ahead, so that after filling, each entry is the
     * start of its list. */
    for (int32_t arc = 0; arc < groups->arcs; arc++)
        g.up_start[g.member[arc] + 2]++;
    for (int32_t v = 2; v < nodes + 2; v++)
        g.up_start[v] += g.up_start[v - 1];
    for (int32_t v = groups->variables; v < nodes; v++) {
        const pf_group *group = &groups->group[v - groups->variables];
        g.down_start[v + 1] = group->first + group->count;
        for (int32_t arc = group->first; arc < g.down_start[v + 1]; arc++)
            g.up[g.up_start[g.member[arc] + 1]++] = (struct up_link){v, arc};
    }
    return g;
}

static inline int32_t up_count(const graph *g, int32_t node)
{
    return g->up_start[node + 1] - g->up_start[node];
}

static inline int32_t up_node(const graph *g, int32_t node, int32_t i)
{
    return g->up[g->up_start[node] + i].node;
}

static inline size_t up_arc(const graph *g, int32_t node, int32_t i)
{
    return (size_t)g->up[g->up_start[node] + i].arc;
}

static inline int32_t down_count(const graph *g, int32_t node)
{
    return g->down_start[node + 1] - g->down_start[node];
}

static inline size_t down_arc(const graph *g, int32_t node, int32_t i)
{
    return (size_t)g->down_start[node] + (size_t)i;
}

static inline int32_t down_node(const graph *g, int32_t node, int32_t i)
{
    return g->member[down_arc(g, node, i)];
}

#endif
