/* The graph of all 3x3 squares on an image, for maxflow_tmpl.h. Its arcs are fixed offsets.
 *
 * Pixel p is node p, and the square centred on it is node `squares` + p. Squares that cross the
 * border have no capacity and so stay OUTSIDE, which is why no offset needs a bounds test. */
#ifndef PF_FLOW_GRID_GRAPH_H
#define PF_FLOW_GRID_GRAPH_H

#include <stddef.h>
#include <stdint.h>

#define WIDE_GROUPS 0
enum { SQUARE = 9 };

typedef struct graph {
    int32_t squares, nodes, stride;
    int32_t offset[SQUARE]; /* from a pixel's node to those of its squares */
} graph;

/* The same as offset[i], for loops that are unrolled: it then folds into their addresses. */
static inline ptrdiff_t fixed_offset(const graph *g, int i)
{
    return g->squares + (ptrdiff_t)(i / 3 - 1) * g->stride + (i % 3 - 1);
}

static inline graph grid_graph(int32_t stride, int32_t rows)
{
    const int32_t span = stride * rows + stride + 1;
    graph g = {.squares = span, .nodes = 2 * span, .stride = stride};
    for (int32_t i = 0; i < SQUARE; i++)
        g.offset[i] = (int32_t)fixed_offset(&g, i);
    return g;
}

static inline int32_t up_count(const graph *g, int32_t node)
{
    return node < g->squares ? SQUARE : 0;
}

static inline int32_t up_node(const graph *g, int32_t node, int32_t i)
{
    return node + g->offset[i];
}

static inline size_t up_arc(const graph *g, int32_t node, int32_t i)
{
    (void)g;
    return (size_t)node * SQUARE + (size_t)i;
}

static inline int32_t down_count(const graph *g, int32_t node)
{
    return SQUARE - up_count(g, node);
}

static inline int32_t down_node(const graph *g, int32_t node, int32_t i)
{
    return node - g->offset[i];
}

static inline size_t down_arc(const graph *g, int32_t node, int32_t i)
{
    return up_arc(g, down_node(g, node, i), i);
}

#endif
