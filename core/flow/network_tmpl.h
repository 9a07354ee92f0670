/* A flow network and its connected components, written once for every kind of graph.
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
 * Define WIDE_GROUPS as 1 if degrees can be large. Otherwise every node has SQUARE arcs, all up or
 * all down. */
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
