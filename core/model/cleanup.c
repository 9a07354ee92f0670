#include "model/cleanup.h"

#include <stdlib.h>
#include <string.h>

#include "util/numeric.h"

enum { DILATE = 1, MEDIAN = 5, ERODE = 9, SURE = 255, RIM = 2 };

/* A blob must be worth this many sure pixels, plus a share of the frame's. */
static const float LEAST_BLOB = 12.0f;
static const float LEAST_BLOB_SHARE = 0.00033f;
/* A hole that the border cuts open needs walls this many times its area, not once. */
static const float OPEN_HOLE_WALLS = 6.0f;

typedef struct ballot {
    const pf_workshop *shop;
    uint8_t *out;
    const uint8_t *in;
    int least;
} ballot;

static void vote_band(void *context, pf_band band)
{
    const ballot *b = context;
    b->shop->dsp.vote(b->out, b->in, b->least, b->shop->layout.stride, band);
    pf_extend_bytes(&b->shop->layout, b->out, band);
}

/* Two votes, by way of the scratch plane. */
static void vote_twice(const pf_workshop *shop, uint8_t *out, const uint8_t *in, int least)
{
    pf_for_bands(shop->pool, &shop->layout, vote_band, &(ballot){shop, shop->scratch, in, least});
    pf_for_bands(shop->pool, &shop->layout, vote_band, &(ballot){shop, out, shop->scratch, least});
}

static void fill_margins(const pf_layout *layout, uint8_t *plane)
{
    for (int i = 0; i < pf_band_count(layout); i++)
        pf_extend_bytes(layout, plane, pf_band_at(layout, i));
}

static void drop_specks(pf_workshop *shop, uint8_t *plane, const uint8_t *strength,
                        float least_pixels)
{
    const pf_blobs *blobs = &shop->blobs;
    pf_blobs_find(&shop->blobs, &shop->layout, plane, 1);
    const pf_run *end = blobs->run + blobs->run_count;
    const int least = (int)(least_pixels * SURE);
    for (const pf_run *run = blobs->run; run < end; run++)
        for (int i = 0; i < run->length && blobs->tally[run->blob] < least; i++)
            blobs->tally[run->blob] += strength ? strength[run->start + i] : SURE;
    for (const pf_run *run = blobs->run; run < end; run++)
        if (blobs->tally[run->blob] < least)
            memset(plane + run->start, 0, (size_t)run->length);
    fill_margins(&shop->layout, plane);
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
static void fill_holes(pf_workshop *shop, uint8_t *plane)
{
    const pf_blobs *blobs = &shop->blobs;
    pf_blobs_find(&shop->blobs, &shop->layout, plane, 0);
    measure_walls(blobs, &shop->layout);
    for (const pf_run *run = blobs->run; run < blobs->run + blobs->run_count; run++) {
        const float area = (float)blobs->area[run->blob];
        if ((float)blobs->tally[run->blob] > (area > 0 ? area : -area * OPEN_HOLE_WALLS))
            memset(plane + run->start, 1, (size_t)run->length);
    }
    fill_margins(&shop->layout, plane);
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
void pf_clean_up(pf_workshop *shop, uint8_t *mask, const uint8_t *support, const uint8_t *strength)
{
    const float least =
        LEAST_BLOB + LEAST_BLOB_SHARE * (float)(shop->layout.width * shop->layout.height);
    copy_with_inner_rim(&shop->layout, mask, support);
    drop_specks(shop, mask, strength, least / 2);
    vote_twice(shop, mask, mask, DILATE);
    fill_holes(shop, mask);
    vote_twice(shop, mask, mask, ERODE);
    vote_twice(shop, mask, mask, MEDIAN);
    drop_specks(shop, mask, strength, least);
}

void pf_dilate(const pf_workshop *shop, uint8_t *out, const uint8_t *in)
{
    vote_twice(shop, out, in, DILATE);
}

void pf_smooth(const pf_workshop *shop, uint8_t *plane)
{
    fill_margins(&shop->layout, plane);
    vote_twice(shop, plane, plane, MEDIAN);
}
