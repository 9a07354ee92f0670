/* ProxFlow: project, find a maximum flow, split at the cut, and repeat on each side.
 * Include after maxflow_tmpl.h, with `amount` as double. */
#include <float.h>

#include "flow/project.h"

enum { MAX_CHANNELS = 3 };

/* Variables are the nodes below `variables`. Each has `channels` magnitudes that share all their
 * groups, and so share one level: the answer for each is the lesser of it and the level. A group's
 * number is higher than those of its members. */
typedef struct prox_solver {
    network net;
    int32_t variables, channels;
    double *magnitude; /* in: by variable, then channel */
    double *capacity;  /* in: by node, for groups */
    double *level;     /* out: by variable */
    double *drawn;     /* by node: a variable's demand; the most that a group can pass on */
    double *tops, *floors;
    /* For a prox in a diagonal metric, by variable; otherwise NULL. */
    const double *metric;
    pf_ramp *ramps;
} prox_solver;

static void prox_solver_alloc(prox_solver *s, pf_arena *arena, int32_t nodes, size_t arcs)
{
    const size_t values = (size_t)s->variables * (size_t)s->channels;
    network_alloc(&s->net, arena, nodes, arcs);
    s->magnitude = PF_NEW(arena, double, values);
    s->capacity = PF_NEW(arena, double, nodes);
    s->level = PF_NEW(arena, double, s->variables);
    s->drawn = PF_NEW(arena, double, nodes);
    s->tops = PF_NEW(arena, double, values);
    s->floors = PF_NEW(arena, double, values);
}

static inline const double *magnitudes_of(const prox_solver *s, int32_t v)
{
    return s->magnitude + (size_t)v * (size_t)s->channels;
}

static inline double demand_at(const prox_solver *s, int32_t v, double level)
{
    double demand = 0;
    for (int32_t c = 0; c < s->channels; c++)
        demand += pf_dmax(magnitudes_of(s, v)[c] - level, 0);
    return demand;
}

/* The least level at which v draws no more than `supply`. */
static double level_for(const prox_solver *s, int32_t v, double supply)
{
    const double *a = magnitudes_of(s, v);
    double sum = 0, largest = 0, smallest = DBL_MAX;
    for (int32_t c = 0; c < s->channels; c++) {
        sum += a[c];
        largest = pf_dmax(largest, a[c]);
        smallest = pf_dmin(smallest, a[c]);
    }
    if (sum <= supply + 16 * DBL_EPSILON * sum)
        return 0;
    /* The demand is the greatest of these lines: one channel draws, all do, or two of three. */
    const double level = pf_dmax(largest - supply, (sum - supply) / s->channels);
    return s->channels == MAX_CHANNELS ? pf_dmax(level, (sum - smallest - supply) / 2) : level;
}

/* Makes one set of the variables that are not zero and the groups that hold them, and derives
 * its needs from the flows that the last call left. Returns its size. */
static int32_t gather_nodes(const prox_solver *s, int32_t nodes)
{
    const network *net = &s->net;
    const graph *g = &net->graph;
    int32_t count = 0;
    for (int32_t v = 0; v < nodes; v++) {
        bool live = v < s->variables && demand_at(s, v, 0) > 0;
        if (v < s->variables)
            s->level[v] = 0;
        net->need[v] = -s->capacity[v];
        s->drawn[v] = 0;
        for (int32_t i = 0, n = s->capacity[v] > 0 ? down_count(g, v) : 0; i < n; i++)
            live |= net->label[down_node(g, v, i)] != OUTSIDE;
        if (live) {
            net->label[v] = CUT_OFF;
            net->order[count++] = v;
        }
    }
    for (int32_t k = 0; k < count; k++) {
        const int32_t v = net->order[k];
        for (int32_t i = 0, n = up_count(g, v); i < n; i++) {
            double *flow = &net->flow[up_arc(g, v, i)];
            if (net->label[up_node(g, v, i)] == OUTSIDE)
                *flow = 0;
            net->need[v] -= *flow;
            net->need[up_node(g, v, i)] += *flow;
        }
        for (int32_t i = 0, n = down_count(g, v); i < n; i++)
            if (net->label[down_node(g, v, i)] == OUTSIDE)
                net->flow[down_arc(g, v, i)] = 0;
    }
    net->end[0] = count;
    return count;
}

static inline void set_demand(const prox_solver *s, node_set *set, int32_t v, double demand)
{
    s->net.need[v] += demand - s->drawn[v];
    s->drawn[v] = demand;
    set->slack = pf_dmax(set->slack, 8 * DBL_EPSILON * demand);
}

/* The most that can reach v inside its set, once its groups have been through this. Adds its own
 * capacity to `budget`. */
static inline double supply_of(const prox_solver *s, int32_t v, double *budget)
{
    const graph *g = &s->net.graph;
    double supply = s->capacity[v];
    *budget += supply;
    for (int32_t i = 0, n = up_count(g, v); i < n; i++)
        if (s->net.label[up_node(g, v, i)] != OUTSIDE)
            supply += s->drawn[up_node(g, v, i)];
    /* A group reached by two paths counts twice, which only loosens the bound. */
    return pf_dmin(supply, *budget);
}

/* Sets the demands that would be optimal if flow could move freely in the set, no variable
 * drawing more than its own groups hold. */
static void project(const prox_solver *s, node_set *set)
{
    const network *net = &s->net;
    double budget = 0;
    size_t tops = 0, floors = 0;
    label_all(net, set, CUT_OFF);
    for (int32_t k = set->count - 1; k >= 0; k--) {
        const int32_t v = set->node[k];
        const double supply = supply_of(s, v, &budget);
        if (v >= s->variables) {
            s->drawn[v] = supply;
            continue;
        }
        const double floor = s->level[v] = level_for(s, v, supply);
        for (int32_t c = 0; c < s->channels; c++) {
            if (magnitudes_of(s, v)[c] <= floor)
                continue;
            s->tops[tops++] = magnitudes_of(s, v)[c];
            if (floor > 0)
                s->floors[floors++] = floor;
        }
    }
    const double level = pf_project_level(s->tops, tops, s->floors, floors, budget);
    for (int32_t k = 0; k < set->count && set->node[k] < s->variables; k++) {
        const int32_t v = set->node[k];
        s->level[v] = pf_dmax(s->level[v], level);
        set_demand(s, set, v, demand_at(s, v, s->level[v]));
    }
}

/* Pending sets lie side by side in `order`, so splits of any depth need no stack. */
static void solve_levels(const prox_solver *s, int32_t nodes,
                         void (*projection)(const prox_solver *, node_set *))
{
    const network *net = &s->net;
    const int32_t count = gather_nodes(s, nodes);
    if (count)
        split_set(net, 0);
    for (int32_t begin = 0; begin < count;) {
        node_set set = set_at(net, begin);
        projection(s, &set);
        const int32_t starved = find_cut(net, &set);
        if (starved && starved < set.count) {
            split_set(net, begin);
        } else {
            label_all(net, &set, OUTSIDE);
            begin += set.count;
        }
    }
}
