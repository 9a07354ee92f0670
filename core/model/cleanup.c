/* Drops small blobs from the support, and paints and smooths planes of flags. */
#include "model/cleanup.h"

#include <assert.h>
#include <string.h>

#include "util/numeric.h"

enum { MEDIAN = 5 };
static_assert(PF_FRINGE < (int)PF_BAND_ROWS,
              "a fringe reaches only the next tile, which it makes active");

typedef struct filtering {
    const pf_workspace *ws;
    uint8_t *out;
    const uint8_t *in, *active;
} filtering;

static void filter_band(void *context, pf_band band)
{
    const filtering *b = context;
    const pf_layout *layout = &b->ws->layout;
    for (int column = 0; column < layout->tiles; column++) {
        const pf_tile tile = pf_tile_at(layout, band, column);
        if (b->active[tile.index])
            b->ws->dsp.rank_filter(b->out, b->in, MEDIAN, tile);
    }
    if (b->out == b->ws->scratch && pf_reaches_border(layout, b->active, band))
        pf_extend_bytes(layout, b->out, band);
}

int pf_clean_up(pf_workspace *ws, uint8_t *mask, const uint8_t *support, double min_size)
{
    const pf_blobs *blobs = &ws->blobs;
    const float pixels = (float)(ws->layout.width * ws->layout.height);
    if (min_size == 0)
        min_size = ws->tuning.min_blob + ws->tuning.min_blob_share * pixels;
    pf_blobs_find(&ws->blobs, &ws->layout, support);
    int dropped = 0;
    for (const pf_run *run = blobs->run; run < blobs->run + blobs->run_count; run++) {
        if (blobs->area[run->blob] >= min_size)
            memset(mask + run->start, 1, (size_t)run->length);
        else
            dropped += run->length;
    }
    return dropped;
}

void pf_paint_run(const pf_layout *layout, uint8_t *plane, const pf_run *run, uint8_t value)
{
    const int row = run->start / layout->stride, x = run->start % layout->stride;
    const int left = pf_imax(x - PF_FRINGE, 0),
              right = pf_imin(x + run->length + PF_FRINGE, layout->width);
    for (ptrdiff_t y = pf_imax(row - PF_FRINGE, 0);
         y <= pf_imin(row + PF_FRINGE, layout->height - 1); y++)
        memset(plane + y * layout->stride + left, value, (size_t)(right - left));
}

void pf_smooth(const pf_workspace *ws, uint8_t *plane, const uint8_t *active)
{
    for (int i = 0; i < pf_band_count(&ws->layout); i++)
        if (pf_reaches_border(&ws->layout, active, pf_band_at(&ws->layout, i)))
            pf_extend_bytes(&ws->layout, plane, pf_band_at(&ws->layout, i));
    pf_for_bands(ws->pool, &ws->layout, filter_band, &(filtering){ws, ws->scratch, plane, active});
    pf_for_bands(ws->pool, &ws->layout, filter_band, &(filtering){ws, plane, ws->scratch, active});
    pf_clear_tiles(&ws->layout, ws->scratch, active);
}
