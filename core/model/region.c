/* Keeps the region of interest on the scene while the camera moves. */
#include "model/region.h"

#include "camera/warp.h"

void pf_region_alloc(pf_region *r, pf_arena *arena, const pf_layout *layout)
{
    r->plane = r->drawn = PF_NEW_PLANE(arena, layout, uint8_t);
    r->moved = PF_NEW_PLANE(arena, layout, uint8_t);
}

void pf_region_draw(pf_region *r, const pf_layout *layout, const uint8_t *mask, ptrdiff_t stride)
{
    r->is_everywhere = true;
    for (int y = 0; y < layout->height; y++) {
        for (int x = 0; x < layout->width; x++) {
            const bool inside = !mask || mask[y * stride + x];
            r->drawn[y * layout->stride + x] = inside;
            r->is_everywhere &= inside;
        }
    }
}

/* Always from the region as it was drawn, so that it is whole again when the camera comes back. */
void pf_region_place(pf_region *r, const pf_workspace *ws, pf_homography map)
{
    r->map = map;
    r->plane = r->is_everywhere || pf_is_identity(&map) ? r->drawn : r->moved;
    if (r->plane == r->moved)
        pf_warp_nearest(ws,
                        &(pf_nearest_warp){map, r->drawn, r->moved, ws->layout.stride, .size = 1});
}
