/* Maximum flow by push-relabel. network_tmpl.h says what to define first. */
#include "flow/network_tmpl.h"

/* The nodes in need, first in first out, in a ring over the set's queue. */
typedef struct ring {
    int32_t *slot;
    int32_t size, head, count;
} ring;

static inline void add_need(const network *net, const node_set *set, ring *waiting, int32_t node,
                            amount more)
{
    const amount before = net->need[node];
    net->need[node] = (amount)(before + more);
    if (before <= set->slack && before + more > set->slack) {
        assert(waiting->count < waiting->size);
        const int32_t at = waiting->head + waiting->count++;
        waiting->slot[at < waiting->size ? at : at - waiting->size] = node;
    }
}

#if WIDE_GROUPS

/* Queues the nodes that are CUT_OFF and that v can send flow to, one step further on. */
static inline int32_t label_neighbours(const network *net, int32_t v, int32_t *queue, int32_t tail)
{
    const graph *g = &net->graph;
    int32_t *label = net->label;
    for (int32_t i = 0, n = down_count(g, v); i < n; i++)
        tail = visit(label, down_node(g, v, i), CUT_OFF, label[v] + 1, queue, tail);
    for (int32_t i = 0, n = up_count(g, v); i < n; i++)
        if (label[up_node(g, v, i)] == CUT_OFF && net->flow[up_arc(g, v, i)] > 0)
            tail = visit(label, up_node(g, v, i), CUT_OFF, label[v] + 1, queue, tail);
    return tail;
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
    const int32_t n = down_count(g, v), first = net->cursor[v];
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
            net->cursor[v] = i;
            return label[v];
        }
    }
    return lowest < set->count ? lowest + 1 : CUT_OFF;
}

#else

/* The same two for the grid, with a node's arcs tested all at once: a branch on each would be
 * mispredicted. */
static inline int32_t label_neighbours(const network *net, int32_t v, int32_t *queue, int32_t tail)
{
    const graph *g = &net->graph;
    int32_t *label = net->label + v;
    const int32_t next = *label + 1;
    uint32_t open = 0;
    if (v < g->squares) {
        const amount *flow = net->flow + up_arc(g, v, 0);
        for (int i = 0; i < SQUARE; i++)
            open |= (uint32_t)((label[fixed_offset(g, i)] == CUT_OFF) & (flow[i] > 0)) << i;
        for (; open; open &= open - 1)
            net->label[queue[tail++] = up_node(g, v, __builtin_ctz(open))] = next;
        return tail;
    }
    for (int i = 0; i < SQUARE; i++)
        open |= (uint32_t)(label[-fixed_offset(g, i)] == CUT_OFF) << i;
    for (; open; open &= open - 1) {
        const int32_t pixel = queue[tail++] = down_node(g, v, __builtin_ctz(open));
        net->label[pixel] = next;
        __builtin_prefetch(net->flow + up_arc(g, pixel, SQUARE / 2));
    }
    return tail;
}

static inline int32_t push_up(const network *net, const node_set *set, ring *waiting, int32_t v)
{
    const graph *g = &net->graph;
    const int32_t *label = net->label + v;
    int64_t nearest = INT64_MAX; /* a label, and below it the arc */
    for (int i = 0; i < SQUARE; i++) {
        const int64_t key = (int64_t)label[fixed_offset(g, i)] * 16 + i;
        nearest = key < nearest ? key : nearest;
    }
    const int32_t lowest = (int32_t)(nearest >> 4), i = (int32_t)(nearest & 15);
    if (lowest >= set->count)
        return CUT_OFF;
    net->flow[up_arc(g, v, i)] += net->need[v];
    add_need(net, set, waiting, up_node(g, v, i), net->need[v]);
    net->need[v] = 0;
    return lowest + 1;
}

static inline int32_t push(const network *net, const node_set *set, ring *waiting, int32_t v)
{
    const graph *g = &net->graph;
    if (v < g->squares)
        return push_up(net, set, waiting, v);
    int32_t distance[SQUARE], lowest = CUT_OFF;
    for (int i = 0; i < SQUARE; i++) {
        const ptrdiff_t pixel = v - fixed_offset(g, i);
        distance[i] = net->label[pixel] | (-(net->flow[pixel * SQUARE + i] <= 0) & OUTSIDE);
        lowest = pf_imin(lowest, distance[i]);
    }
    if (lowest >= set->count)
        return CUT_OFF;
    uint32_t nearest = 0;
    for (int i = 0; i < SQUARE; i++)
        nearest |= (uint32_t)(distance[i] == lowest) << i;
    for (; nearest && net->need[v] > set->slack; nearest &= nearest - 1) {
        const int32_t i = __builtin_ctz(nearest);
        amount *flow = &net->flow[down_arc(g, v, i)];
        const amount taken = (amount)(*flow < net->need[v] ? *flow : net->need[v]);
        *flow -= taken;
        net->need[v] -= taken;
        add_need(net, set, waiting, down_node(g, v, i), taken);
    }
    return lowest + 1;
}

#endif

/* Sets exact labels by a search from the nodes with flow to spare. The rest are CUT_OFF. */
static void measure_distances(const network *net, const node_set *set)
{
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
    for (int32_t head = 0; head < tail && tail < set->count; head++)
        tail = label_neighbours(net, queue[head], queue, tail);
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
            const amount taken = (amount)(need < -net->need[group] ? need : -net->need[group]);
            net->flow[up_arc(g, v, i)] += taken;
            net->need[group] += taken;
            need -= taken;
        }
        net->need[v] = need;
        all_served &= need <= set->slack;
    }
    return all_served;
}

/* Push-relabel, until every need is met or cut off. Exact labels are restored whenever a third of
 * the set has been relabelled, which is also what finds the needs that can never be met. */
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
        for (int32_t relabels = set->count / 3 + 1; waiting.count && relabels > 0;) {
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
