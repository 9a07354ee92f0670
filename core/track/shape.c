/* The geometry of boxes that have an area and a centroid. */
#include "track/shape.h"

#include "util/numeric.h"

float pf_length(const float vector[PF_AXES])
{
    return sqrtf(vector[0] * vector[0] + vector[1] * vector[1]);
}

float pf_shape_side(const pf_shape *s, int axis)
{
    return s->high[axis] - s->low[axis];
}

void pf_shape_join(pf_shape *s, const pf_shape *other)
{
    for (int k = 0; k < PF_AXES; k++) {
        s->low[k] = pf_fmin(s->low[k], other->low[k]);
        s->high[k] = pf_fmax(s->high[k], other->high[k]);
        s->centre[k] += (other->centre[k] - s->centre[k]) * other->area / (s->area + other->area);
    }
    s->area += other->area;
}

void pf_shape_move(pf_shape *s, int axis, float by)
{
    s->low[axis] += by;
    s->high[axis] += by;
    s->centre[axis] += by;
}

float pf_shape_overlap(const pf_shape *a, const pf_shape *b, float margin)
{
    float area = 1;
    for (int k = 0; k < PF_AXES; k++)
        area *= pf_fmax(
            pf_fmin(a->high[k], b->high[k]) - pf_fmax(a->low[k], b->low[k]) + 2 * margin, 0);
    return area;
}

float pf_shape_iou(const pf_shape *a, const pf_shape *b, float margin)
{
    const float both = pf_shape_overlap(a, b, margin);
    return both / (pf_shape_overlap(a, a, margin) + pf_shape_overlap(b, b, margin) - both);
}

float pf_shape_likeness(const pf_shape *a, const pf_shape *b)
{
    return pf_fmin(a->area / b->area, b->area / a->area);
}

float pf_shape_distance(const pf_shape *a, const pf_shape *b)
{
    return pf_length((float[]){a->centre[0] - b->centre[0], a->centre[1] - b->centre[1]});
}

float pf_shape_common_shift(const pf_shape *from, const pf_shape *to, int axis)
{
    const float low = to->low[axis] - from->low[axis], high = to->high[axis] - from->high[axis];
    return pf_fclamp(0, pf_fmin(low, high), pf_fmax(low, high));
}
