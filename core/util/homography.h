/* Projective maps of the plane, on coordinates in which pixel centres are whole numbers. */
#ifndef PF_UTIL_HOMOGRAPHY_H
#define PF_UTIL_HOMOGRAPHY_H

#include <stdbool.h>

typedef struct pf_point {
    float x, y;
} pf_point;

/* Row by row. The last entry is 1. */
typedef struct pf_homography {
    float m[3][3];
} pf_homography;

static inline pf_homography pf_translation(float x, float y)
{
    return (pf_homography){{{1, 0, x}, {0, 1, y}, {0, 0, 1}}};
}

static inline pf_homography pf_identity(void)
{
    return pf_translation(0, 0);
}

/* Whatever the map, the result is finite and small enough for an int. */
static inline pf_point pf_map(const pf_homography *h, float x, float y)
{
    const float far = 1e6f, depth = h->m[2][0] * x + h->m[2][1] * y + h->m[2][2];
    const float scale = 1 / (depth > 1e-3f ? depth : 1e-3f);
    const float u = (h->m[0][0] * x + h->m[0][1] * y + h->m[0][2]) * scale;
    const float v = (h->m[1][0] * x + h->m[1][1] * y + h->m[1][2]) * scale;
    return (pf_point){u > -far ? u < far ? u : far : -far, v > -far ? v < far ? v : far : -far};
}

bool pf_is_identity(const pf_homography *h);
/* The map that applies `first` and then `second`. */
pf_homography pf_compose(const pf_homography *second, const pf_homography *first);
pf_homography pf_invert(const pf_homography *h);

/* How far it moves the corner of a frame that it moves furthest, in pixels. */
float pf_displacement(const pf_homography *h, int width, int height);
/* The most by which it turns or stretches an edge of that frame, as a share of the edge. */
float pf_distortion(const pf_homography *h, int width, int height);

#endif
