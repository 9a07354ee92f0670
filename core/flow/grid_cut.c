/* Finds the support of the grid prox by one minimum cut.
 *
 * The support is the smallest set of pixels whose demand most exceeds the capacity of the squares
 * that touch it. Two mirrored rules decide most nodes with no flow at all:
 *   - a pixel that demands more than all its open squares hold is foreground, and spends them;
 *   - a square that holds as much as all its open pixels demand makes them background.
 * In the planes, an open node is positive, one that has won by a rule is -1, and one that has lost
 * is 0. The nodes that stay open go to the max-flow. */
#include "flow/grid_cut.h"

#include "flow/grid_graph.h"
/* A square can be asked for no more than its nine pixels demand. */
typedef int16_t amount;
#include "flow/maxflow_tmpl.h"

enum { PIXELS, SQUARES };
/* By how much a node must exceed its neighbours' sum. Ties go to the background. */
enum { SQUARE_MARGIN = 0, PIXEL_MARGIN = 1, NEVER_WINS = PF_MAX_DEMAND + 1 };
enum { SWEEPS = 5, BATCHES = 16 };

/* One side of one band. */
typedef struct open_part {
    int32_t *spans; /* those that may hold an open node */
    int span_count;
    int node_count; /* once they are gathered */
} open_part;

struct pf_grid_cut {
    network net;
    pf_layout layout;
    open_part *part[2]; /* by band */
    uint8_t *demands;   /* by span: whether any of its pixels does */
    int32_t batch[BATCHES + 1];

    const pf_dsp *dsp;
    const uint8_t *active;
    int16_t *plane[2];
    uint8_t *support;
    int sweep;
};

pf_grid_cut *pf_grid_cut_create(pf_arena *arena, const pf_layout *layout)
{
    pf_grid_cut *cut = PF_NEW(arena, pf_grid_cut, 1);
    if (!cut)
        return NULL;
    cut->layout = *layout;
    cut->net.graph = grid_graph(layout->stride, layout->height);
    network_alloc(&cut->net, arena, cut->net.graph.nodes, (size_t)pf_plane_length(layout) * SQUARE);
    const int across = layout->stride / PF_SPAN;
    cut->demands = PF_NEW(arena, uint8_t, across * (layout->height + 4));
    if (cut->demands)
        cut->demands += 2L * across;
    for (int side = PIXELS; side <= SQUARES; side++) {
        cut->part[side] = PF_NEW(arena, open_part, pf_band_count(layout));
        for (int i = 0; i < pf_band_count(layout) && !arena->failed; i++)
            cut->part[side][i].spans =
                PF_NEW(arena, int32_t, PF_BAND_ROWS * layout->stride / PF_SPAN);
    }
    return cut;
}

static void scan_band(void *context, pf_band band)
{
    const pf_grid_cut *cut = context;
    const int across = cut->layout.stride / PF_SPAN;
    memset(cut->demands + band.start / PF_SPAN, 0, (size_t)band.count / PF_SPAN);
    for (int column = 0; column < cut->layout.tiles; column++) {
        const pf_tile tile = pf_tile_at(&cut->layout, band, column);
        if (cut->active[tile.index])
            cut->dsp->find_spans(cut->demands + tile.start / PF_SPAN, across, cut->plane[PIXELS],
                                 tile);
    }
}

/* Lists the spans that hold a pixel with a demand, and those that may hold a square of one. */
static void list_spans(const pf_grid_cut *cut, pf_band band)
{
    open_part *pixels = &cut->part[PIXELS][band.index], *squares = &cut->part[SQUARES][band.index];
    const int across = cut->layout.stride / PF_SPAN;
    int pixel_count = 0, square_count = 0;
    const uint8_t *flag = cut->demands + band.start / PF_SPAN;
    uint8_t near[PF_BAND_ROWS * (PF_MAX_SIDE / PF_SPAN + 1)];
    const int spans = band.count / PF_SPAN;
    for (int i = 0; i < spans; i++) {
        uint8_t any = 0;
        for (int k = -1; k <= 1; k++)
            any |= flag[i + k - across] | flag[i + k] | flag[i + k + across];
        near[i] = any;
    }
    for (const uint8_t *at = near; (at = memchr(at, 1, (size_t)(near + spans - at)));) {
        for (; at < near + spans && *at; at++) {
            pixels->spans[pixel_count] = squares->spans[square_count++] =
                band.start + (int)(at - near) * PF_SPAN;
            pixel_count += flag[at - near];
        }
    }
    pixels->span_count = pixel_count;
    squares->span_count = square_count;
}

static void settle(const pf_grid_cut *cut, int side, int margin, pf_band band)
{
    open_part *part = &cut->part[side][band.index];
    part->span_count = cut->dsp->settle(cut->plane[side], cut->plane[!side], margin,
                                        cut->layout.stride, part->spans, part->span_count);
}

static void sweep_band(void *context, pf_band band)
{
    const pf_grid_cut *cut = context;
    if (!cut->sweep)
        list_spans(cut, band);
    if (cut->sweep & 1)
        settle(cut, PIXELS, PIXEL_MARGIN, band);
    else
        settle(cut, SQUARES, SQUARE_MARGIN, band);
}

/* Each part lists its nodes in a stretch of the queue that no other part can reach. */
static int32_t *listed_nodes(const pf_grid_cut *cut, int side, pf_band band)
{
    return cut->net.queue + (side == SQUARES ? cut->net.graph.squares : 0) + band.start;
}

static void gather(const pf_grid_cut *cut, int side, pf_band band)
{
    const network *net = &cut->net;
    const int16_t *plane = cut->plane[side];
    open_part *part = &cut->part[side][band.index];
    const int32_t first_node = side == SQUARES ? net->graph.squares : 0;
    int32_t *nodes = listed_nodes(cut, side, band);
    const int count = cut->dsp->list_open(nodes, first_node, plane, part->spans, part->span_count);
    for (int k = 0; k < count; k++) {
        const int32_t v = nodes[k];
        net->need[v] = (amount)(side == PIXELS ? plane[v] : -plane[v - first_node]);
        net->label[v] = CUT_OFF;
        if (side == PIXELS)
            memset(&net->flow[up_arc(&net->graph, v, 0)], 0, SQUARE * sizeof(amount));
    }
    part->node_count = count;
}

/* Spends the squares of the last pixels to win, and hands what is still open to the network. */
static void finish_band(void *context, pf_band band)
{
    const pf_grid_cut *cut = context;
    settle(cut, SQUARES, NEVER_WINS, band);
    for (int at = band.start; at < band.start + band.count; at += PF_SPAN) {
        const int16_t *restrict demand = cut->plane[PIXELS] + at;
        uint8_t *restrict support = cut->support + at;
        if (cut->demands[at / PF_SPAN])
            for (int i = 0; i < PF_SPAN; i++)
                support[i] = demand[i] < 0;
    }
    gather(cut, PIXELS, band);
    gather(cut, SQUARES, band);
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

void pf_grid_cut_solve(pf_grid_cut *cut, const pf_dsp *dsp, pf_pool *pool, const uint8_t *active,
                       const pf_cut_planes *planes, uint8_t *support)
{
    const int bands = pf_band_count(&cut->layout);
    cut->dsp = dsp;
    cut->active = active;
    cut->plane[PIXELS] = planes->demand;
    cut->plane[SQUARES] = planes->capacity;
    cut->support = support;
    pf_for_bands(pool, &cut->layout, scan_band, cut);
    for (cut->sweep = 0; cut->sweep < 2 * SWEEPS; cut->sweep++)
        pf_for_bands(pool, &cut->layout, sweep_band, cut);
    pf_for_bands(pool, &cut->layout, finish_band, cut);

    int32_t count = 0;
    for (int side = PIXELS; side <= SQUARES; side++) {
        for (int i = 0; i < bands; i++) {
            const int more = cut->part[side][i].node_count;
            memcpy(cut->net.order + count, listed_nodes(cut, side, pf_band_at(&cut->layout, i)),
                   (size_t)more * sizeof(int32_t));
            count += more;
        }
    }
    if (count)
        solve_open_nodes(cut, pool, count);
}
