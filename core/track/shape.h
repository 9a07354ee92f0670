/* The box, centroid and area of a blob, or of several that are taken as one. */
#ifndef PF_TRACK_SHAPE_H
#define PF_TRACK_SHAPE_H

#include "proxflow/tracker.h"

enum { PF_AXES = 2 };

typedef struct pf_shape {
    float low[PF_AXES], high[PF_AXES], centre[PF_AXES];
    float area;
} pf_shape;

float pf_length(const float vector[PF_AXES]);

float pf_shape_side(const pf_shape *shape, int axis);
void pf_shape_join(pf_shape *shape, const pf_shape *other);
void pf_shape_move(pf_shape *shape, int axis, float by);

/* The area common to their boxes, each grown by `margin`. */
float pf_shape_overlap(const pf_shape *a, const pf_shape *b, float margin);
/* The intersection over union of those boxes. */
float pf_shape_iou(const pf_shape *a, const pf_shape *b, float margin);
/* The smaller area over the larger. */
float pf_shape_likeness(const pf_shape *a, const pf_shape *b);
/* How far both sides of the box go the same way along an axis, from the first to the second. */
float pf_shape_common_shift(const pf_shape *from, const pf_shape *to, int axis);
/* Between their centroids. */
float pf_shape_distance(const pf_shape *a, const pf_shape *b);

#endif
