/* Resamples planes. Pixel p of the result comes from map(p) in the source. */
#ifndef PF_CAMERA_WARP_H
#define PF_CAMERA_WARP_H

#include "model/workspace.h"

/* Pixels from (left, top) up to but not including (right, bottom). */
typedef struct pf_rectangle {
    int left, top, right, bottom;
} pf_rectangle;

static inline bool pf_rectangle_holds(pf_rectangle r, pf_point p)
{
    return p.x >= (float)r.left - 0.5f && p.y >= (float)r.top - 0.5f &&
           p.x < (float)r.right - 0.5f && p.y < (float)r.bottom - 0.5f;
}

/* The frame less any black bars around it. Those stay where they are when the camera moves. */
pf_rectangle pf_find_picture(const pf_layout *layout, const int16_t *luma);

typedef struct pf_warp {
    pf_homography map;
    pf_rectangle picture; /* only what lies in this, in both images, is moved */
    const pf_image *from; /* whose margins must be filled */
    const pf_image *fill; /* for pixels that are not */
    const pf_image *to;
    uint8_t *covered; /* a plane, set to 0 at those pixels and 1 at the others */
} pf_warp;

/* Cubic. */
void pf_warp_band(const pf_workspace *ws, const pf_warp *warp, pf_band band);
void pf_warp_image(const pf_workspace *ws, const pf_warp *warp);

typedef struct pf_nearest_warp {
    pf_homography map;
    const void *from;
    void *to;
    ptrdiff_t to_stride;   /* in elements */
    size_t size;           /* of an element: 1 or 2 bytes */
    bool extends;          /* beyond the source, repeats its border; otherwise gives 0 */
    const uint8_t *active; /* if not NULL, the only tiles of the source that are not all 0 */
} pf_nearest_warp;

void pf_warp_nearest(const pf_workspace *ws, const pf_nearest_warp *warp);

#endif
