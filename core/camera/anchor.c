/* Moves the background to the frame's position, once the camera has turned far or for long. */
#include "camera/anchor.h"

#include <math.h>
#include <string.h>

#include "camera/align.h"
#include "camera/warp.h"

/* The camera is near the background's position within this share of `max_displacement`. */
static const float NEAR = 0.2f;

bool pf_is_swaying(const pf_model *m, const pf_homography *next_view, const pf_tuning *t)
{
    const int width = m->dictionary.layout.width, height = m->dictionary.layout.height;
    const pf_homography back = pf_invert(&m->view), step = pf_compose(next_view, &back);
    return pf_displacement(&step, width, height) > PF_MIN_DISPLACEMENT &&
           pf_displacement(next_view, width, height) <
               NEAR * t->max_displacement * hypotf((float)width, (float)height);
}

bool pf_needs_new_anchor(const pf_model *m, const pf_tuning *t)
{
    const int width = m->dictionary.layout.width, height = m->dictionary.layout.height;
    const float limit = t->max_displacement * hypotf((float)width, (float)height);
    /* Moving at half the warp's limit of distortion leaves room for the next frame's motion. */
    return !pf_is_identity(&m->view) &&
           (m->displaced > pf_ticks(t->max_displaced_time) ||
            pf_displacement(&m->view, width, height) > limit ||
            pf_distortion(&m->view, width, height) > PF_MAX_DISTORTION / 2);
}

typedef struct moved_plane {
    void *plane;
    size_t size;
    bool extends;
} moved_plane;

static void move_history(pf_model *m, const pf_workspace *ws, const pf_homography *map,
                         int16_t *spare)
{
    const pf_history *h = &m->history;
    const moved_plane planes[] = {
        {h->noise[PF_LUMA], 2, true}, {h->noise[PF_CHROMA], 2, true},
        {h->last_luma, 2, true},      {h->reference, 2, true},
        {h->peak, 2, false},          {h->foreground_ticks, 2, false},
        {h->still, 1, false},         {h->change, 1, false},
        {m->near_mask, 1, true},      {m->life, 1, false},
    };
    for (const moved_plane *p = planes; p < planes + sizeof planes / sizeof *planes; p++) {
        memcpy(spare, p->plane, (size_t)pf_plane_length(&ws->layout) * p->size);
        memset(p->plane, 0, (size_t)pf_plane_length(&ws->layout) * p->size);
        pf_warp_nearest(ws, &(pf_nearest_warp){*map, spare, p->plane, ws->layout.stride, p->size,
                                               .extends = p->extends});
    }
}

/* Where the mask reached the edge, what has come into view is likely to be more of the object. Such
 * pixels get a noise that makes them background whatever they show, until they have been learned.
 */
static void doubt_new_edges(const pf_model *m, const pf_layout *layout, const uint8_t *covered)
{
    enum { UNKNOWN = 40 * PF_LEVEL };
    for (int at = 0; at < pf_plane_length(layout); at++) {
        if (covered[at] || !m->near_mask[at])
            continue;
        m->history.noise[PF_LUMA][at] = m->history.noise[PF_CHROMA][at] = UNKNOWN;
        m->near_mask[at] = 0;
    }
}

void pf_move_anchor(pf_model *m, const pf_workspace *ws, const pf_image *frame,
                    const pf_image *spare)
{
    const pf_homography map = pf_invert(&m->view);
    const size_t size = (size_t)pf_plane_length(&ws->layout) * sizeof(int16_t);
    pf_warp_image(ws, &(pf_warp){map, pf_find_picture(&ws->layout, frame->plane[PF_LUMA]),
                                 &m->dictionary.mean, frame, spare, ws->scratch});
    for (int c = 0; c < PF_CHANNELS; c++)
        memcpy(m->dictionary.mean.plane[c], spare->plane[c], size);
    move_history(m, ws, &map, spare->plane[0]);
    doubt_new_edges(m, &ws->layout, ws->scratch);
    pf_clear_tiles(&ws->layout, ws->scratch, NULL);
    pf_model_forget_atoms(m);
    pf_model_fill_margins(m);
    m->view = pf_identity();
    m->displaced = 0;
}
