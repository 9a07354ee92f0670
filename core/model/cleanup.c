#include "model/cleanup.h"

#include <stdlib.h>
#include <string.h>

#include "util/numeric.h"

enum { DILATE = 1, MEDIAN = 5, ERODE = 9, SURE = 255, RIM = 2 };

typedef struct filtering {
    const pf_workspace *ws;
    uint8_t *out;
    const uint8_t *in;
    int rank;
} filtering;

static void filter_band(void *context, pf_band band)
{
    const filtering *b = context;
    b->ws->dsp.rank_filter(b->out, b->in, b->rank, b->ws->layout.stride, band);
    pf_extend_bytes(&b->ws->layout, b->out, band);
}

/* Two rank filters, by way of the scratch plane. */
static void filter_twice(const pf_workspace *ws, uint8_t *out, const uint8_t *in, int rank)
{
    pf_for_bands(ws->pool, &ws->layout, filter_band, &(filtering){ws, ws->scratch, in, rank});
    pf_for_bands(ws->pool, &ws->layout, filter_band, &(filtering){ws, out, ws->scratch, rank});
}

static void drop_specks(pf_workspace *ws, uint8_t *plane, const uint8_t *strength, float min_pixels)
{
    const pf_blobs *blobs = &ws->blobs;
    pf_blobs_find(&ws->blobs, &ws->layout, plane, 1);
    const pf_run *end = blobs->run + blobs->run_count;
    const int minimum = (int)(min_pixels * SURE);
    for (const pf_run *run = blobs->run; run < end; run++)
        for (int i = 0; i < run->length && blobs->tally[run->blob] < minimum; i++)
            blobs->tally[run->blob] += strength ? strength[run->start + i] : SURE;
    for (const pf_run *run = blobs->run; run < end; run++)
        if (blobs->tally[run->blob] < minimum)
            memset(plane + run->start, 0, (size_t)run->length);
    pf_fill_margins(&ws->layout, plane, 1);
}

/* Tallies the foreground to the left and right of each region of background, and negates the
 * areas of the regions that reach the border. */
static void measure_walls(const pf_blobs *blobs, const pf_layout *layout)
{
    const pf_run *end = blobs->run + blobs->run_count;
    for (const pf_run *run = blobs->run; run < end; run++) {
        const int x = run->start % layout->stride, y = run->start / layout->stride,
                  row = run->start - x;
        const int left = run > blobs->run ? pf_imax(run[-1].start + run[-1].length, row) : row;
        const int right = pf_imin(run + 1 < end ? run[1].start : INT32_MAX, row + layout->width);
        blobs->tally[run->blob] += right - left - run->length;
        if (!x || !y || x + run->length == layout->width || y == layout->height - 1)
            blobs->area[run->blob] = -abs(blobs->area[run->blob]);
    }
}

/* A hole is the plain inside of an object if its walls are thick for its size. A gap that several
 * objects happen to surround has thin ones. */
static void fill_holes(pf_workspace *ws, uint8_t *plane)
{
    const pf_blobs *blobs = &ws->blobs;
    pf_blobs_find(&ws->blobs, &ws->layout, plane, 0);
    measure_walls(blobs, &ws->layout);
    for (const pf_run *run = blobs->run; run < blobs->run + blobs->run_count; run++) {
        const float area = (float)blobs->area[run->blob];
        if ((float)blobs->tally[run->blob] > (area > 0 ? area : -area * ws->tuning.open_hole_walls))
            memset(plane + run->start, 1, (size_t)run->length);
    }
    pf_fill_margins(&ws->layout, plane, 1);
}

/* The outermost lines of a picture are often black or torn, so they follow those inside them. */
static void copy_with_inner_rim(const pf_layout *layout, uint8_t *out, const uint8_t *in)
{
    const int width = layout->width, rim = pf_imin(width, layout->height) > 8 * RIM ? RIM : 0;
    for (int y = 0; y < layout->height; y++, out += layout->stride) {
        memcpy(out, in + (ptrdiff_t)pf_iclamp(y, rim, layout->height - 1 - rim) * layout->stride,
               (size_t)width);
        for (int x = 0; x < rim; x++) {
            out[x] = out[rim];
            out[width - 1 - x] = out[width - 1 - rim];
        }
    }
}

/* Specks go first too, or closing would join them into something that looks real. */
void pf_clean_up(pf_workspace *ws, uint8_t *mask, const uint8_t *support, const uint8_t *strength)
{
    const float minimum = ws->tuning.min_blob +
                          ws->tuning.min_blob_share * (float)(ws->layout.width * ws->layout.height);
    copy_with_inner_rim(&ws->layout, mask, support);
    drop_specks(ws, mask, strength, minimum / 2);
    filter_twice(ws, mask, mask, DILATE);
    fill_holes(ws, mask);
    filter_twice(ws, mask, mask, ERODE);
    filter_twice(ws, mask, mask, MEDIAN);
    drop_specks(ws, mask, strength, minimum);
}

void pf_dilate(const pf_workspace *ws, uint8_t *out, const uint8_t *in)
{
    filter_twice(ws, out, in, DILATE);
}

void pf_smooth(const pf_workspace *ws, uint8_t *plane)
{
    pf_fill_margins(&ws->layout, plane, 1);
    filter_twice(ws, plane, plane, MEDIAN);
}
