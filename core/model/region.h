/* Where to look for foreground. It stays on the part of the scene that it was drawn on. */
#ifndef PF_MODEL_REGION_H
#define PF_MODEL_REGION_H

#include "model/workspace.h"

/* Planes hold 0 and 1. */
typedef struct pf_region {
    uint8_t *drawn; /* in the position of the frame that it was drawn on */
    bool is_everywhere;
    pf_homography map;    /* from the background's position to that one */
    const uint8_t *plane; /* in the background's position: `drawn` or `moved` */
    uint8_t *moved;
} pf_region;

void pf_region_alloc(pf_region *region, pf_arena *arena, const pf_layout *layout);

/* From a caller's mask, or NULL for everywhere. Follow it with pf_region_place. */
void pf_region_draw(pf_region *region, const pf_layout *layout, const uint8_t *mask,
                    ptrdiff_t stride);

/* Sets its `map`. */
void pf_region_place(pf_region *region, const pf_workspace *ws, pf_homography map);

#endif
