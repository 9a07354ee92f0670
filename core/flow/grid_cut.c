/* The support is the smallest set of pixels whose demand most exceeds the capacity of the squares
 * that touch it. Two mirrored rules decide most nodes with no flow at all:
 *   - a pixel that demands more than all its open squares hold is foreground, and spends them;
 *   - a square that holds as much as all its open pixels demand makes them background.
 * In the planes, an open node is positive, one that has won by a rule is -1, and one that has lost
 * is 0. The nodes that stay open go to the max-flow. */
#include "flow/grid_cut.h"

#include "flow/grid_graph.h"
typedef int32_t amount;
#include "flow/maxflow_tmpl.h"

enum { PIXELS, SQUARES };
/* By how much a node must exceed its neighbours' sum. Ties go to the background. */
enum { SQUARE_MARGIN = 0, PIXEL_MARGIN = 1, NEVER_WINS = PF_MOST_DEMAND + 1 };
enum { SWEEPS = 4, BATCHES = 16 };

struct pf_grid_cut {
    network net;
    pf_layout layout;
    bool *open[2]; /* by band */
    int32_t batch[BATCHES + 1];

    const pf_dsp *dsp;
    int16_t *plane[2];
    uint8_t *support;
    int side, margin;
};

pf_grid_cut *pf_grid_cut_create(pf_arena *arena, const pf_layout *layout)
{
    pf_grid_cut *cut = PF_NEW(arena, pf_grid_cut, 1);
    if (!cut)
        return NULL;
    cut->layout = *layout;
    cut->net.graph = grid_graph(layout->stride, layout->height);
    network_alloc(&cut->net, arena, cut->net.graph.nodes, (size_t)pf_plane_length(layout) * SQUARE);
    for (int side = PIXELS; side <= SQUARES; side++)
        cut->open[side] = PF_NEW(arena, bool, pf_band_count(layout));
    return cut;
}

static void settle_band(void *context, pf_band band)
{
    const pf_grid_cut *cut = context;
    bool *open = &cut->open[cut->side][band.index];
    if (*open)
        *open = cut->dsp->settle(cut->plane[cut->side], cut->plane[!cut->side], cut->margin,
                                 cut->layout.stride, band);
}

static void sweep(pf_grid_cut *cut, pf_pool *pool, int side, int margin)
{
    cut->side = side;
    cut->margin = margin;
    pf_for_bands(pool, &cut->layout, settle_band, cut);
}

static void mark_winners(void *context, pf_band band)
{
    const pf_grid_cut *cut = context;
    const int16_t *restrict demand = cut->plane[PIXELS] + band.start;
    uint8_t *restrict support = cut->support + band.start;
    for (int i = 0; i < band.count; i++)
        support[i] = demand[i] < 0;
}

/* Appends the open nodes of one band to the set, and returns its new size. */
static int32_t gather_band(const pf_grid_cut *cut, int side, pf_band band, int32_t count)
{
    enum { STEP = 16 };
    const network *net = &cut->net;
    const int16_t *plane = cut->plane[side];
    for (int first = band.start; first < band.start + band.count; first += STEP) {
        short most = 0;
        for (int i = 0; i < STEP; i++)
            most = pf_smax(most, plane[first + i]);
        for (int p = first; most && p < first + STEP; p++) {
            if (plane[p] <= 0)
                continue;
            const int32_t v = side == PIXELS ? p : net->graph.squares + p;
            net->need[v] = side == PIXELS ? plane[p] : -plane[p];
            net->label[v] = CUT_OFF;
            net->order[count++] = v;
            if (side == PIXELS)
                memset(&net->flow[up_arc(&net->graph, v, 0)], 0, SQUARE * sizeof(amount));
        }
    }
    return count;
}

static void solve_batch(void *context, int index)
{
    const pf_grid_cut *cut = context;
    const network *net = &cut->net;
    for (int32_t begin = cut->batch[index]; begin < cut->batch[index + 1];) {
        const node_set set = set_at(net, begin);
        if (find_cut(net, &set))
            for (int32_t k = 0; k < set.count && set.node[k] < net->graph.squares; k++)
                cut->support[set.node[k]] = net->label[set.node[k]] == STARVED;
        label_all(net, &set, OUTSIDE);
        begin += set.count;
    }
}

/* Deals the connected components into batches of about equal size. */
static void solve_open_nodes(pf_grid_cut *cut, pf_pool *pool, int32_t count)
{
    cut->net.end[0] = count;
    split_set(&cut->net, 0);
    int batches = 0;
    for (int32_t end = 0; end < count; cut->batch[++batches] = end)
        while (end < count && end - cut->batch[batches] <= count / BATCHES)
            end = cut->net.end[end];
    pf_pool_run(pool, solve_batch, cut, batches);
}

void pf_grid_cut_solve(pf_grid_cut *cut, const pf_dsp *dsp, pf_pool *pool, int16_t *demand,
                       int16_t *capacity, uint8_t *support)
{
    const int bands = pf_band_count(&cut->layout);
    cut->dsp = dsp;
    cut->plane[PIXELS] = demand;
    cut->plane[SQUARES] = capacity;
    cut->support = support;
    for (int side = PIXELS; side <= SQUARES; side++)
        memset(cut->open[side], true, (size_t)bands);
    for (int i = 0; i < SWEEPS; i++) {
        sweep(cut, pool, SQUARES, SQUARE_MARGIN);
        sweep(cut, pool, PIXELS, PIXEL_MARGIN);
    }
    sweep(cut, pool, SQUARES, NEVER_WINS);
    pf_for_bands(pool, &cut->layout, mark_winners, cut);

    int32_t count = 0;
    for (int side = PIXELS; side <= SQUARES; side++)
        for (int i = 0; i < bands; i++)
            if (cut->open[side][i])
                count = gather_band(cut, side, pf_band_at(&cut->layout, i), count);
    if (count)
        solve_open_nodes(cut, pool, count);
}
