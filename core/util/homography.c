/* Composes, inverts and measures homographies. */
#include "util/homography.h"

#include "util/numeric.h"

enum { CORNERS = 4 };

bool pf_is_identity(const pf_homography *h)
{
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            if (h->m[i][j] != (float)(i == j))
                return false;
    return true;
}

/* One that cannot be scaled to a last entry of 1 is no camera's, and becomes the identity. */
static pf_homography normalised(double m[3][3])
{
    pf_homography h;
    for (int i = 0; i < 3; i++) {
        for (int j = 0; j < 3; j++) {
            if (!(fabs(m[i][j]) < 1e9 * fabs(m[2][2])))
                return pf_identity();
            h.m[i][j] = (float)(m[i][j] / m[2][2]);
        }
    }
    return h;
}

pf_homography pf_compose(const pf_homography *second, const pf_homography *first)
{
    double product[3][3] = {0};
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            for (int k = 0; k < 3; k++)
                product[i][j] += (double)second->m[i][k] * first->m[k][j];
    return normalised(product);
}

/* By the adjugate, since the scale does not matter. */
pf_homography pf_invert(const pf_homography *h)
{
    double adjugate[3][3];
    for (int i = 0; i < 3; i++) {
        for (int j = 0; j < 3; j++) {
            const float *a = h->m[(j + 1) % 3], *b = h->m[(j + 2) % 3];
            adjugate[i][j] =
                (double)a[(i + 1) % 3] * b[(i + 2) % 3] - (double)a[(i + 2) % 3] * b[(i + 1) % 3];
        }
    }
    return normalised(adjugate);
}

/* Clockwise from the top left. */
static void move_corners(pf_point moved[CORNERS], const pf_homography *h, int width, int height)
{
    for (int k = 0; k < CORNERS; k++) {
        const float x = k == 1 || k == 2 ? (float)width : 0, y = k >= 2 ? (float)height : 0;
        const pf_point to = pf_map(h, x, y);
        moved[k] = (pf_point){to.x - x, to.y - y};
    }
}

float pf_displacement(const pf_homography *h, int width, int height)
{
    pf_point moved[CORNERS];
    move_corners(moved, h, width, height);
    float most = 0;
    for (int k = 0; k < CORNERS; k++)
        most = pf_fmax(most, hypotf(moved[k].x, moved[k].y));
    return most;
}

float pf_distortion(const pf_homography *h, int width, int height)
{
    pf_point moved[CORNERS];
    move_corners(moved, h, width, height);
    float most = 0;
    for (int k = 0; k < CORNERS; k++) {
        const pf_point a = moved[k], b = moved[(k + 1) % CORNERS];
        most = pf_fmax(most, hypotf(a.x - b.x, a.y - b.y) / (float)(k & 1 ? height : width));
    }
    return most;
}
