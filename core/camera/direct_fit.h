/* Direct image alignment: fits a homography to the luma at landmarks, by Gauss-Newton under IRLS.
 */
#ifndef PF_CAMERA_DIRECT_FIT_H
#define PF_CAMERA_DIRECT_FIT_H

#include "camera/landmarks.h"

/* The frame's luma at the view of p is about gain * B(p) + offset. */
typedef struct pf_pose {
    pf_homography view;
    float gain, offset;
} pf_pose;

/* One level of the frame's pyramid, with the background's landmarks on the same level. */
typedef struct pf_level_pair {
    const pf_landmarks *landmarks;
    const pf_level *frame;
} pf_level_pair;

/* Improves a pose that is within a pixel or two of that level. Returns false if it cannot. */
bool pf_refine_pose(pf_pose *pose, pf_level_pair pair);

/* Tries every whole shift of the view, up to a quarter of the frame, and keeps the best. */
void pf_search_shifts(pf_pose *pose, pf_level_pair pair);

/* The mean, over the landmarks in view, of how many pixels out each seems to be, up to 1. */
float pf_misalignment(const pf_pose *pose, pf_level_pair pair);

#endif
