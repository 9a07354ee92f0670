/* Resamples planes by a homography. Along a short run of pixels that is as good as linear, so only
 * each run's ends are mapped. */
#include "camera/warp.h"

#include <string.h>

#include "util/numeric.h"

static pf_warp_run run_at(const pf_homography *map, int x, int y)
{
    const pf_point first = pf_map(map, (float)x, (float)y);
    const pf_point next = pf_map(map, (float)(x + PF_WARP_RUN), (float)y);
    return (pf_warp_run){first,
                         {(next.x - first.x) / PF_WARP_RUN, (next.y - first.y) / PF_WARP_RUN}};
}

static pf_point point_along(const pf_warp_run *run, int k)
{
    return (pf_point){run->first.x + (float)k * run->step.x, run->first.y + (float)k * run->step.y};
}

/* Counts the black lines, each of `length` pixels `along` apart, from `first` on in steps of
 * `across`. A bar's blurred edge belongs to it. */
static int bar_width(const int16_t *first, int across, int along, int length, int most)
{
    enum { BLACK = 6 * PF_LEVEL, SPACING = 4, BLUR = 3 };
    for (int line = 0; line < most; line++)
        for (int k = 0; k < length; k += SPACING)
            if (first[line * across + k * along] > BLACK)
                return line ? line + BLUR : 0;
    return most;
}

pf_rectangle pf_find_picture(const pf_layout *layout, const int16_t *luma)
{
    const int width = layout->width, height = layout->height, stride = layout->stride;
    return (pf_rectangle){
        bar_width(luma, 1, stride, height, width / 2),
        bar_width(luma, stride, 1, width, height / 2),
        width - bar_width(luma + width - 1, -1, stride, height, width / 2),
        height - bar_width(luma + (ptrdiff_t)(height - 1) * stride, -stride, 1, width, height / 2),
    };
}

/* For pixel k of the run that starts at (x, y). */
static bool is_moved(const pf_warp *w, const pf_warp_run *run, int x, int y, int k)
{
    return pf_rectangle_holds(w->picture, point_along(run, k)) &&
           pf_rectangle_holds(w->picture, (pf_point){(float)(x + k), (float)y});
}

static void fill_uncovered(const pf_layout *layout, const pf_warp *w, const pf_warp_run *run, int x,
                           int y)
{
    const int at = y * layout->stride + x;
    memset(w->covered + at, 1, PF_WARP_RUN);
    if (is_moved(w, run, x, y, 0) && is_moved(w, run, x, y, PF_WARP_RUN - 1))
        return;
    for (int k = 0; k < PF_WARP_RUN; k++) {
        w->covered[at + k] = is_moved(w, run, x, y, k);
        for (int c = 0; !w->covered[at + k] && c < PF_CHANNELS; c++)
            w->to->plane[c][at + k] = w->fill->plane[c][at + k];
    }
}

void pf_warp_band(const pf_workspace *ws, const pf_warp *w, pf_band band)
{
    const pf_layout *layout = &ws->layout;
    for (int y = band.top; y < band.top + band.rows; y++) {
        for (int x = 0, at = y * layout->stride; x < layout->width; x += PF_WARP_RUN) {
            const pf_warp_run run = run_at(&w->map, x, y);
            ws->dsp.warp(w->to, at + x, w->from, layout, &run);
            fill_uncovered(layout, w, &run, x, y);
        }
    }
}

typedef struct pass {
    const pf_workspace *ws;
    const void *warp;
} pass;

static void cubic_band(void *context, pf_band band)
{
    const pass *p = context;
    pf_warp_band(p->ws, p->warp, band);
}

void pf_warp_image(const pf_workspace *ws, const pf_warp *warp)
{
    pf_for_bands(ws->pool, &ws->layout, cubic_band, &(pass){ws, warp});
}

static int nearest(float coordinate, int size)
{
    return (int)pf_fclamp(coordinate + 0.5f, 0, (float)(size - 1));
}

/* A run is shorter than a tile, and so can cross only the tiles that its ends span. */
static bool may_be_active(const pf_layout *layout, const uint8_t *active, const pf_warp_run *run)
{
    const pf_point ends[] = {run->first, point_along(run, PF_WARP_RUN - 1)};
    bool any = !active;
    for (int k = 0; !any && k < 4; k++)
        any = active[nearest(ends[k / 2].y, layout->height) / PF_BAND_ROWS * layout->tiles +
                     nearest(ends[k % 2].x, layout->width) / PF_TILE_WIDTH];
    return any;
}

static void copy_nearest(const pf_layout *layout, const pf_nearest_warp *w, const pf_warp_run *run,
                         ptrdiff_t at, int count)
{
    for (int k = 0; k < count; k++) {
        const pf_point p = point_along(run, k);
        const int from =
            nearest(p.y, layout->height) * layout->stride + nearest(p.x, layout->width);
        const bool is_known =
            w->extends ||
            pf_rectangle_holds((pf_rectangle){0, 0, layout->width, layout->height}, p);
        if (w->size == 1)
            ((uint8_t *)w->to)[at + k] = is_known ? ((const uint8_t *)w->from)[from] : 0;
        else
            ((uint16_t *)w->to)[at + k] = is_known ? ((const uint16_t *)w->from)[from] : 0;
    }
}

static void nearest_band(void *context, pf_band band)
{
    const pass *p = context;
    const pf_nearest_warp *w = p->warp;
    const pf_layout *layout = &p->ws->layout;
    for (int y = band.top; y < band.top + band.rows; y++) {
        memset((char *)w->to + y * w->to_stride * (ptrdiff_t)w->size, 0,
               (size_t)layout->width * w->size);
        for (int x = 0; x < layout->width; x += PF_WARP_RUN) {
            const pf_warp_run run = run_at(&w->map, x, y);
            if (may_be_active(layout, w->active, &run))
                copy_nearest(layout, w, &run, y * w->to_stride + x,
                             pf_imin(PF_WARP_RUN, layout->width - x));
        }
    }
}

void pf_warp_nearest(const pf_workspace *ws, const pf_nearest_warp *warp)
{
    pf_for_bands(ws->pool, &ws->layout, nearest_band, &(pass){ws, warp});
}
