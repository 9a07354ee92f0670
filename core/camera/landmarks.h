/* Points on the background's sharpest edges, and how they look in a frame. */
#ifndef PF_CAMERA_LANDMARKS_H
#define PF_CAMERA_LANDMARKS_H

#include "camera/pyramid.h"
#include "model/model.h"

/* There is at most one in each sector of a grid with this many sectors each way. */
enum { PF_LANDMARK_SECTORS = 16, PF_MAX_LANDMARKS = PF_LANDMARK_SECTORS * PF_LANDMARK_SECTORS };

typedef struct pf_landmark {
    int x, y;
    float luma, dx, dy; /* the background there, and its gradient */
} pf_landmark;

/* Those of one level of a pyramid, in that level's pixels. */
typedef struct pf_landmarks {
    int level, count;
    pf_landmark point[PF_MAX_LANDMARKS];
} pf_landmarks;

/* Leaves out the last mask, and edges that are not well above the pixel's own noise. It looks in
 * one sector of every `spacing`. */
void pf_choose_landmarks(pf_landmarks *landmarks, const pf_pyramid *background, int level,
                         const pf_model *model, const pf_tuning *tuning, int spacing);

/* Where a view puts a landmark, on the same level of the frame's pyramid. */
pf_point pf_landmark_in_frame(const pf_landmark *landmark, int level, const pf_homography *view);

/* Whether the point, and a margin around it, can be interpolated. */
static inline bool pf_is_inside(const pf_level *level, pf_point p, float margin)
{
    return p.x >= margin && p.y >= margin && p.x + margin < (float)(level->width - 1) &&
           p.y + margin < (float)(level->height - 1);
}

/* Bilinear. */
static inline float pf_luma_at(const pf_level *level, float x, float y)
{
    const int left = (int)x, top = (int)y;
    const int16_t *above = level->luma + (top * level->stride + left),
                  *below = above + level->stride;
    const float across = x - (float)left, down = y - (float)top;
    const float upper = (float)above[0] + across * (float)(above[1] - above[0]);
    const float lower = (float)below[0] + across * (float)(below[1] - below[0]);
    return upper + down * (lower - upper);
}

typedef struct pf_agreement {
    int seen;     /* landmarks at which the frame has an edge too */
    int agreeing; /* those whose edge runs the same way, which no change of light alters */
} pf_agreement;

pf_agreement pf_compare_edges(const pf_landmarks *landmarks, const pf_level *frame,
                              const pf_homography *view);

#endif
