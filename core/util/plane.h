/* The layout that all planes of one image share, and passes over it band by band.
 *
 * A band is a row of tiles. Rows are padded to whole tiles and a margin, and guard rows lie above
 * and below, so a kernel has a fixed width and reaches its neighbours by fixed offsets. What it
 * writes in the padding is junk. */
#ifndef PF_UTIL_PLANE_H
#define PF_UTIL_PLANE_H

#include <stdint.h>

#include "proxflow/separator.h"
#include "util/arena.h"
#include "util/pool.h"

enum { PF_BAND_ROWS = 16, PF_TILE_WIDTH = 32, PF_MARGIN = 6 };

typedef struct pf_layout {
    int width, height, stride;
    int tiles; /* in a band */
} pf_layout;

typedef struct pf_band {
    int index, top, rows;
    int start, count; /* in elements, from the first pixel of its top row */
} pf_band;

typedef struct pf_tile {
    int index, left, top, rows;
    int start, stride; /* in elements */
} pf_tile;

typedef void pf_band_task(void *context, pf_band band);

pf_status pf_check_size(int width, int height);
pf_layout pf_layout_for(int width, int height);
int pf_band_count(const pf_layout *layout);
pf_band pf_band_at(const pf_layout *layout, int index);
void pf_for_bands(pf_pool *pool, const pf_layout *layout, pf_band_task *task, void *context);

static inline int pf_tile_count(const pf_layout *layout)
{
    return layout->tiles * pf_band_count(layout);
}

/* The index of the tile that holds a pixel. */
static inline int pf_tile_of(const pf_layout *layout, int x, int y)
{
    return y / PF_BAND_ROWS * layout->tiles + x / PF_TILE_WIDTH;
}

static inline pf_tile pf_tile_at(const pf_layout *layout, pf_band band, int column)
{
    const int left = column * PF_TILE_WIDTH;
    return (pf_tile){band.index * layout->tiles + column,
                     left,
                     band.top,
                     band.rows,
                     band.start + left,
                     layout->stride};
}

/* Whether a tile or one of the eight around it has its flag set. */
bool pf_is_near(const pf_layout *layout, const uint8_t *flags, int band, int column);

/* Whether that may be so for a tile of the band that lies on the image's border. */
bool pf_reaches_border(const pf_layout *layout, const uint8_t *flags, pf_band band);

/* Zeroes the tiles that have their flag set, or all if `flags` is NULL. */
void pf_clear_tiles(const pf_layout *layout, uint8_t *plane, const uint8_t *flags);

static inline void pf_fill_tile(int16_t *plane, int16_t value, pf_tile tile)
{
    plane += tile.start;
    for (int y = 0; y < tile.rows; y++, plane += tile.stride)
        for (int x = 0; x < PF_TILE_WIDTH; x++)
            plane[x] = value;
}

static inline int pf_plane_length(const pf_layout *layout)
{
    return layout->stride * layout->height;
}

/* Returns the address of pixel (0, 0). */
void *pf_plane_alloc(pf_arena *arena, const pf_layout *layout, size_t size);
#define PF_NEW_PLANE(arena, layout, type) ((type *)pf_plane_alloc(arena, layout, sizeof(type)))

/* Repeat the band's outermost pixels PF_MARGIN times beyond the edges of the image. */
void pf_extend_bytes(const pf_layout *layout, uint8_t *plane, pf_band band);
void pf_extend_words(const pf_layout *layout, int16_t *plane, pf_band band);
/* The same for a whole plane, whose elements have `size` bytes. */
void pf_fill_margins(const pf_layout *layout, void *plane, size_t size);

#endif
