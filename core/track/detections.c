/* Turns a mask's blobs into detections, each with its shape, colours and changes. */
#include "track/detections.h"

#include <stdlib.h>

#include "util/numeric.h"

enum { NO_ITEM = -1, PALETTE_SAMPLES = 128 };

typedef struct pf_ranked_blob {
    int32_t blob, area;
} ranked_blob;

void pf_detections_alloc(pf_detections *d, pf_arena *arena, const pf_layout *layout,
                         double min_size)
{
    d->layout = *layout;
    d->min_size = min_size;
    d->mask = PF_NEW_PLANE(arena, layout, uint8_t);
    d->ranked = PF_NEW(arena, ranked_blob, pf_max_blobs(layout));
    d->item_of = PF_NEW(arena, int16_t, pf_max_blobs(layout));
    pf_blobs_alloc(&d->blobs, arena, layout);
}

static int largest_first(const void *first, const void *second)
{
    const ranked_blob *a = first, *b = second;
    return a->area != b->area ? b->area - a->area : a->blob - b->blob;
}

static void choose_blobs(pf_detections *d)
{
    int count = 0;
    for (int blob = 0; blob < d->blobs.count; blob++) {
        d->item_of[blob] = NO_ITEM;
        if (d->blobs.area[blob] >= d->min_size)
            d->ranked[count++] = (ranked_blob){blob, d->blobs.area[blob]};
    }
    qsort(d->ranked, (size_t)count, sizeof *d->ranked, largest_first);
    d->count = pf_imin(count, PF_MAX_OBJECTS);
    d->left_out = count - d->count;
    for (int i = 0; i < d->count; i++) {
        d->item_of[d->ranked[i].blob] = (int16_t)i;
        d->item[i] = (pf_detection){0};
    }
}

static void add_to_shape(pf_shape *shape, const pf_run *run, int stride)
{
    const int row = run->start / stride;
    const float x = (float)(run->start % stride), y = (float)row, length = (float)run->length;
    const pf_shape line = {{x, y}, {x + length, y + 1}, {x + length / 2, y + 0.5f}, length};
    if (shape->area > 0)
        pf_shape_join(shape, &line);
    else
        *shape = line;
}

/* Takes every so many of the blob's pixels, of which `before` lie in its earlier runs. */
static void add_to_palette(pf_palette *palette, const pf_image *colours, const pf_run *run,
                           int before, int blob_area)
{
    const int spacing = blob_area / PALETTE_SAMPLES + 1;
    for (int k = spacing - 1 - before % spacing; k < run->length; k += spacing)
        pf_palette_add_pixel(palette, colours, run->start + k, (float)spacing);
}

void pf_detect(pf_detections *d, const pf_sighting *sighting)
{
    pf_blobs_find(&d->blobs, &d->layout, d->mask);
    choose_blobs(d);
    for (const pf_run *run = d->blobs.run; run < d->blobs.run + d->blobs.run_count; run++) {
        if (d->item_of[run->blob] == NO_ITEM)
            continue;
        pf_detection *item = &d->item[d->item_of[run->blob]];
        if (sighting->colours)
            add_to_palette(&item->palette, sighting->colours, run, (int)item->shape.area,
                           d->blobs.area[run->blob]);
        if (sighting->change)
            pf_count_changes(&item->changes, sighting->change, d->mask, run, d->layout.stride);
        add_to_shape(&item->shape, run, d->layout.stride);
    }
}

void pf_detection_join(pf_detection *d, const pf_detection *other)
{
    pf_shape_join(&d->shape, &other->shape);
    pf_palette_mix(&d->palette, 1, &other->palette);
    d->is_in_pieces = true;
    d->changes.brighter += other->changes.brighter;
    d->changes.darker += other->changes.darker;
}
