/* Lays out planes in tiles and bands, and fills their margins. */
#include "util/plane.h"

#include <string.h>

#include "util/numeric.h"

enum { GUARD_ROWS = PF_MARGIN + 2 };

pf_status pf_check_size(int width, int height)
{
    if (pf_imin(width, height) < PF_MIN_SIDE)
        return PF_ERR_ARGUMENT;
    return pf_imax(width, height) > PF_MAX_SIDE || width * height > PF_MAX_PIXELS ? PF_ERR_TOO_LARGE
                                                                                  : PF_OK;
}

pf_layout pf_layout_for(int width, int height)
{
    const int tiles = (width + PF_TILE_WIDTH - 1) / PF_TILE_WIDTH;
    return (pf_layout){width, height, (tiles + 1) * PF_TILE_WIDTH, tiles};
}

int pf_band_count(const pf_layout *layout)
{
    return (layout->height + PF_BAND_ROWS - 1) / PF_BAND_ROWS;
}

pf_band pf_band_at(const pf_layout *layout, int index)
{
    const int top = index * PF_BAND_ROWS, rows = pf_imin(PF_BAND_ROWS, layout->height - top);
    return (pf_band){index, top, rows, top * layout->stride, rows * layout->stride};
}

bool pf_is_near(const pf_layout *layout, const uint8_t *flags, int band, int column)
{
    const int left = pf_imax(column - 1, 0), right = pf_imin(column + 1, layout->tiles - 1);
    int any = 0;
    for (ptrdiff_t y = pf_imax(band - 1, 0); y <= pf_imin(band + 1, pf_band_count(layout) - 1);
         y++) {
        const uint8_t *row = flags + y * layout->tiles;
        any |= row[left] | row[column] | row[right];
    }
    return any;
}

bool pf_reaches_border(const pf_layout *layout, const uint8_t *flags, pf_band band)
{
    return !band.top || band.top + band.rows == layout->height ||
           pf_is_near(layout, flags, band.index, 0) ||
           pf_is_near(layout, flags, band.index, layout->tiles - 1);
}

void pf_clear_tiles(const pf_layout *layout, uint8_t *plane, const uint8_t *flags)
{
    for (int i = 0; i < pf_band_count(layout); i++) {
        for (int column = 0; column < layout->tiles; column++) {
            const pf_tile tile = pf_tile_at(layout, pf_band_at(layout, i), column);
            for (ptrdiff_t y = 0, rows = !flags || flags[tile.index] ? tile.rows : 0; y < rows; y++)
                memset(plane + tile.start + y * tile.stride, 0, PF_TILE_WIDTH);
        }
    }
}

typedef struct band_pass {
    const pf_layout *layout;
    pf_band_task *task;
    void *context;
} band_pass;

static void run_band(void *context, int index)
{
    const band_pass *pass = context;
    pass->task(pass->context, pf_band_at(pass->layout, index));
}

void pf_for_bands(pf_pool *pool, const pf_layout *layout, pf_band_task *task, void *context)
{
    pf_pool_run(pool, run_band, &(band_pass){layout, task, context}, pf_band_count(layout));
}

void *pf_plane_alloc(pf_arena *arena, const pf_layout *layout, size_t size)
{
    const size_t guard = GUARD_ROWS * (size_t)layout->stride;
    char *plane = pf_arena_alloc(arena, (size_t)pf_plane_length(layout) + 2 * guard, size);
    return plane ? plane + guard * size : NULL;
}

static inline void extend(const pf_layout *layout, char *plane, pf_band band, size_t size)
{
    const size_t stride = (size_t)layout->stride * size, width = (size_t)layout->width * size;
    char *first = plane + (size_t)band.top * stride;
    char *last = first + (size_t)(band.rows - 1) * stride;
    for (char *row = first; row <= last; row += stride) {
        for (size_t i = 0; i < PF_MARGIN; i++) {
            memcpy(row - (i + 1) * size, row, size);
            memcpy(row + width + i * size, row + width - size, size);
        }
    }
    first -= PF_MARGIN * size;
    last -= PF_MARGIN * size;
    for (size_t i = 1; i <= PF_MARGIN; i++) {
        if (!band.top)
            memcpy(first - i * stride, first, stride);
        if (band.top + band.rows == layout->height)
            memcpy(last + i * stride, last, stride);
    }
}

void pf_extend_bytes(const pf_layout *layout, uint8_t *plane, pf_band band)
{
    extend(layout, (char *)plane, band, sizeof *plane);
}

void pf_extend_words(const pf_layout *layout, int16_t *plane, pf_band band)
{
    extend(layout, (char *)plane, band, sizeof *plane);
}

void pf_fill_margins(const pf_layout *layout, void *plane, size_t size)
{
    const pf_band whole = {.rows = layout->height};
    if (size == sizeof(int16_t))
        pf_extend_words(layout, plane, whole);
    else
        pf_extend_bytes(layout, plane, whole);
}
