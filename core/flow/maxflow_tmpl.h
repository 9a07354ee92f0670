/* Maximum flow and connected components, written once for every kind of graph.
 *
 * Nodes are variables and groups. An arc of unbounded capacity runs from a group down to each of
 * its members, and there is no source or sink: a node has a signed `need`, which is what it must
 * still receive or, if negative, what it has to spare. Any non-negative flows are then a valid
 * start, so a warm start needs no repair.
 *
 * Before including this file, define the types `amount` (flows) and `graph`, and for each of
 * up (to the groups that hold a node) and down (to its members):
 *     int32_t up_count(const graph *, int32_t node);
 *     int32_t up_node(const graph *, int32_t node, int32_t i);
 *     size_t up_arc(const graph *, int32_t node, int32_t i);
 * Define WIDE_GROUPS as 1 if degrees can be large enough for a scan to be worth resuming. */
#include <assert.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#include "util/arena.h"
#include "util/numeric.h"

/* Labels above any distance. Only the nodes being worked on are not OUTSIDE, which spares every
 * loop a test of membership. */
enum { OUTSIDE = INT32_MAX, CUT_OFF = INT32_MAX - 1, STARVED = INT32_MAX - 2 };

typedef struct network {
    graph graph;
    amount *flow;    /* by arc */
    amount *need;    /* by node */
    int32_t *label;  /* by node: a lower bound on the distance to a node with flow to spare */
    int32_t *cursor; /* by node: the down arc to resume from */
    /* By position. A set of nodes is order[begin .. end[begin]), in rising order, and has the
     * same stretch of `queue` to itself: disjoint sets can be solved at once. */
    int32_t *order, *end, *queue;
} network;

typedef struct node_set {
    int32_t *node, *queue;
    int32_t count;
    amount slack; /* needs no larger than this are rounding error */
} node_set;

static void network_alloc(network *net, pf_arena *arena, int32_t nodes, size_t arcs)
{
    net->flow = PF_NEW(arena, amount, arcs);
    net->need = PF_NEW(arena, amount, nodes);
    net->label = PF_NEW(arena, int32_t, nodes);
    net->cursor = PF_NEW(arena, int32_t, WIDE_GROUPS ? nodes : 0);
    net->order = PF_NEW(arena, int32_t, nodes);
    net->end = PF_NEW(arena, int32_t, nodes);
    net->queue = PF_NEW(arena, int32_t, nodes);
    for (int32_t v = 0; v < nodes && !arena->failed; v++)
        net->label[v] = OUTSIDE;
}

static node_set set_at(const network *net, int32_t begin)
{
    return (node_set){net->order + begin, net->queue + begin, net->end[begin] - begin, 0};
}

static void label_all(const network *net, const node_set *set, int32_t label)
{
    for (int32_t i = 0; i < set->count; i++)
        net->label[set->node[i]] = label;
}

/* Gives `node` the label `to` and queues it, if it has the label `from`. */
static inline int32_t visit(int32_t *label, int32_t node, int32_t from, int32_t to, int32_t *queue,
                            int32_t tail)
{
    if (label[node] != from)
        return tail;
    label[node] = to;
    queue[tail] = node;
    return tail + 1;
}

/* Sets exact labels by a search from the nodes with flow to spare. The rest are CUT_OFF. */
static void measure_distances(const network *net, const node_set *set)
{
    const graph *g = &net->graph;
    int32_t *label = net->label, *queue = set->queue, tail = 0;
    for (int32_t i = 0; i < set->count; i++) {
        const int32_t v = set->node[i];
        const bool spare = net->need[v] < -set->slack;
        label[v] = spare ? 0 : CUT_OFF;
        queue[tail] = v;
        tail += spare;
        if (WIDE_GROUPS)
            net->cursor[v] = 0;
    }
    for (int32_t head = 0; head < tail && tail < set->count; head++) {
        const int32_t v = queue[head], next = label[v] + 1;
        for (int32_t i = 0, n = down_count(g, v); i < n; i++)
            tail = visit(label, down_node(g, v, i), CUT_OFF, next, queue, tail);
        for (int32_t i = 0, n = up_count(g, v); i < n; i++)
            if (label[up_node(g, v, i)] == CUT_OFF && net->flow[up_arc(g, v, i)] > 0)
                tail = visit(label, up_node(g, v, i), CUT_OFF, next, queue, tail);
    }
}

/* The nodes in need, first in first out, in a ring over the set's queue. */
typedef struct ring {
    int32_t *slot;
    int32_t size, head, count;
} ring;

static inline void add_need(const network *net, const node_set *set, ring *waiting, int32_t node,
                            amount more)
{
    const amount before = net->need[node];
    net->need[node] = before + more;
    if (before <= set->slack && before + more > set->slack) {
        assert(waiting->count < waiting->size);
        const int32_t at = waiting->head + waiting->count++;
        waiting->slot[at < waiting->size ? at : at - waiting->size] = node;
    }
}

/* Passes the need of v to neighbours one step nearer to spare flow. Returns the label that v
 * must rise to if some need is left. */
static inline int32_t push(const network *net, const node_set *set, ring *waiting, int32_t v)
{
    const graph *g = &net->graph;
    const int32_t *label = net->label, nearer = label[v] - 1;
    int32_t lowest = CUT_OFF;
    for (int32_t i = 0, n = up_count(g, v); i < n; i++) {
        const int32_t group = up_node(g, v, i);
        if (label[group] == nearer) {
            net->flow[up_arc(g, v, i)] += net->need[v];
            add_need(net, set, waiting, group, net->need[v]);
            net->need[v] = 0;
            return label[v];
        }
        lowest = pf_imin(lowest, label[group]);
    }
    const int32_t n = down_count(g, v), first = WIDE_GROUPS ? net->cursor[v] : 0;
    for (int32_t step = 0; step < n; step++) {
        const int32_t i = first + step < n ? first + step : first + step - n;
        const int32_t member = down_node(g, v, i);
        amount *flow = &net->flow[down_arc(g, v, i)];
        const int32_t distance = *flow > 0 ? label[member] : CUT_OFF;
        if (distance != nearer) {
            lowest = pf_imin(lowest, distance);
            continue;
        }
        const amount taken = *flow < net->need[v] ? *flow : net->need[v];
        assert(taken > 0);
        *flow -= taken;
        net->need[v] -= taken;
        add_need(net, set, waiting, member, taken);
        if (net->need[v] <= set->slack) {
            if (WIDE_GROUPS)
                net->cursor[v] = i;
            return label[v];
        }
    }
    return lowest < set->count ? lowest + 1 : CUT_OFF;
}

/* Meets what it can of each need straight from the node's own groups, which is most of it. */
static bool serve_directly(const network *net, const node_set *set)
{
    const graph *g = &net->graph;
    bool all_served = true;
    for (int32_t k = 0; k < set->count; k++) {
        const int32_t v = set->node[k];
        amount need = net->need[v];
        for (int32_t i = 0, n = up_count(g, v); i < n && need > 0; i++) {
            const int32_t group = up_node(g, v, i);
            if (net->label[group] == OUTSIDE || net->need[group] >= 0)
                continue;
            const amount taken = need < -net->need[group] ? need : -net->need[group];
            net->flow[up_arc(g, v, i)] += taken;
            net->need[group] += taken;
            need -= taken;
        }
        net->need[v] = need;
        all_served &= need <= set->slack;
    }
    return all_served;
}

/* Push-relabel, until every need is met or cut off. Exact labels are restored whenever half the
 * set has been relabelled, which is also what finds the needs that can never be met. */
static void push_relabel(const network *net, const node_set *set)
{
    for (ring waiting = {.count = 1}; waiting.count;) {
        measure_distances(net, set);
        waiting = (ring){set->queue, set->count, 0, 0};
        for (int32_t i = 0; i < set->count; i++) {
            const int32_t v = set->node[i];
            if (net->need[v] > set->slack && net->label[v] != CUT_OFF)
                waiting.slot[waiting.count++] = v;
        }
        for (int32_t relabels = set->count / 2 + 1; waiting.count && relabels > 0;) {
            const int32_t v = waiting.slot[waiting.head];
            waiting.head = waiting.head + 1 < waiting.size ? waiting.head + 1 : 0;
            waiting.count--;
            while (net->need[v] > set->slack && net->label[v] != CUT_OFF) {
                const int32_t label = push(net, set, &waiting, v);
                assert(label >= net->label[v]);
                relabels -= label != net->label[v];
                net->label[v] = label;
            }
        }
    }
}

/* Computes a maximum flow inside the set. Labels the smallest side of a minimum cut that holds
 * every unmet need STARVED, and the rest CUT_OFF. Returns the number of starved nodes. */
static int32_t find_cut(const network *net, const node_set *set)
{
    const graph *g = &net->graph;
    label_all(net, set, CUT_OFF);
    if (serve_directly(net, set))
        return 0;
    push_relabel(net, set);
    label_all(net, set, CUT_OFF);

    int32_t *label = net->label, *queue = set->queue, tail = 0;
    for (int32_t i = 0; i < set->count; i++)
        if (net->need[set->node[i]] > set->slack)
            tail = visit(label, set->node[i], CUT_OFF, STARVED, queue, tail);
    for (int32_t head = 0; head < tail && tail < set->count; head++) {
        const int32_t v = queue[head];
        /* Or there would be an augmenting path. */
        assert(net->need[v] >= -set->slack);
        for (int32_t i = 0, n = up_count(g, v); i < n; i++)
            tail = visit(label, up_node(g, v, i), CUT_OFF, STARVED, queue, tail);
        for (int32_t i = 0, n = down_count(g, v); i < n; i++)
            if (net->flow[down_arc(g, v, i)] > 0)
                tail = visit(label, down_node(g, v, i), CUT_OFF, STARVED, queue, tail);
    }
    return tail;
}

/* Replaces the set at `begin`, whose nodes are all STARVED or CUT_OFF, by the connected
 * components of each side. Leaves every node OUTSIDE. */
static void split_set(const network *net, int32_t begin)
{
    const graph *g = &net->graph;
    const node_set set = set_at(net, begin);
    assert(set.count > 0);
    int32_t *label = net->label, *queue = set.queue;
    /* A component's label is the position where it will start. */
    for (int32_t k = 0, tail = 0; k < set.count; k++) {
        const int32_t side = label[set.node[k]], start = begin + tail;
        if (side < STARVED)
            continue;
        net->end[start] = start;
        int32_t head = tail;
        for (tail = visit(label, set.node[k], side, start, queue, tail); head < tail; head++) {
            const int32_t v = queue[head];
            for (int32_t i = 0, n = up_count(g, v); i < n; i++)
                tail = visit(label, up_node(g, v, i), side, start, queue, tail);
            for (int32_t i = 0, n = down_count(g, v); i < n; i++)
                tail = visit(label, down_node(g, v, i), side, start, queue, tail);
        }
    }
    for (int32_t k = 0; k < set.count; k++) {
        const int32_t v = set.node[k];
        net->queue[net->end[label[v]]++] = v;
        label[v] = OUTSIDE;
    }
    for (int32_t k = 0; k < set.count; k++)
        set.node[k] = queue[k];
}
