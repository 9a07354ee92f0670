/* Fits a homography and a light to the landmarks, by robust Gauss-Newton steps. */
#include "camera/direct_fit.h"

#include "util/numeric.h"

/* The unknowns of a step: the two rows of an affine map, two terms of perspective, and the light.
 * Those of the map are in pixels at the frame's edge. */
enum { X_BY_X, X_BY_Y, X_SHIFT, Y_BY_X, Y_BY_Y, Y_SHIFT, TILT_X, TILT_Y, GAIN, OFFSET, UNKNOWNS };
enum { MAX_ROUNDS = 8, MIN_LANDMARKS = 2 * UNKNOWNS };
/* Pixels: a step this small is the last. */
static const float SETTLED = 0.04f;
/* A landmark's residual is measured in pixels: over its gradient, plus these levels for noise. */
static const float NOISE = 2 * PF_LEVEL;
/* The scale of the Geman-McClure weights is this multiple of the mean bounded residual. */
static const float ROBUST_SCALE = 1.5f;
/* Levenberg damping, in landmarks. Where texture does not fix an unknown, it stays as it was.
 * On coarse levels a turn or a zoom is a small share of a pixel, and is damped the more. */
static const double DAMPING = 0.3;

/* Sets each landmark's residual in pixels, or NaN if it is out of view. Returns the mean size of
 * the others, each bounded by 1; or NaN if they are too few. */
static float measure_residuals(float *residual, const pf_pose *pose, pf_level_pair pair)
{
    float sum = 0;
    int count = 0;
    for (int i = 0; i < pair.landmarks->count; i++) {
        const pf_landmark *l = &pair.landmarks->point[i];
        const pf_point p = pf_landmark_in_frame(l, pair.landmarks->level, &pose->view);
        residual[i] = NAN;
        if (!pf_is_inside(pair.frame, p, 0))
            continue;
        const float seen = (pf_luma_at(pair.frame, p.x, p.y) - pose->offset) / pose->gain;
        residual[i] = (seen - l->luma) / (sqrtf(l->dx * l->dx + l->dy * l->dy) + NOISE);
        sum += pf_fmin(fabsf(residual[i]), 1);
        count++;
    }
    return count >= MIN_LANDMARKS ? sum / (float)count : NAN;
}

float pf_misalignment(const pf_pose *pose, pf_level_pair pair)
{
    float residual[PF_MAX_LANDMARKS];
    const float mean = measure_residuals(residual, pose, pair);
    return isnan(mean) ? 1 : mean;
}

/* The derivatives of a landmark's residual. The background's gradient stands for the frame's. */
static void differentiate(float row[UNKNOWNS], const pf_landmark *l, const pf_level *level)
{
    const float radius = (float)pf_imax(level->width, level->height) / 2;
    const float x = ((float)l->x - (float)level->width / 2) / radius;
    const float y = ((float)l->y - (float)level->height / 2) / radius;
    const float unit = 1 / (sqrtf(l->dx * l->dx + l->dy * l->dy) + NOISE);
    const float dx = l->dx * unit, dy = l->dy * unit, outward = dx * x + dy * y;
    row[X_BY_X] = dx * x;
    row[X_BY_Y] = dx * y;
    row[X_SHIFT] = dx;
    row[Y_BY_X] = dy * x;
    row[Y_BY_Y] = dy * y;
    row[Y_SHIFT] = dy;
    row[TILT_X] = -outward * x;
    row[TILT_Y] = -outward * y;
    row[GAIN] = -l->luma * unit;
    row[OFFSET] = -PF_WHITE * unit;
}

/* Gaussian elimination on a positive definite system, whose last column is the right side. */
static void solve(float step[UNKNOWNS], double system[UNKNOWNS][UNKNOWNS + 1])
{
    for (int k = 0; k < UNKNOWNS; k++) {
        for (int i = 0; i < UNKNOWNS; i++) {
            const double factor = i == k ? 0 : system[i][k] / system[k][k];
            for (int j = k; j <= UNKNOWNS; j++)
                system[i][j] -= factor * system[k][j];
        }
    }
    for (int k = 0; k < UNKNOWNS; k++)
        step[k] = (float)(system[k][UNKNOWNS] / system[k][k]);
}

static bool is_warp(int unknown)
{
    return unknown < GAIN && unknown != X_SHIFT && unknown != Y_SHIFT;
}

static void find_step(float step[UNKNOWNS], const float *residual, float scale, pf_level_pair pair)
{
    double system[UNKNOWNS][UNKNOWNS + 1] = {0};
    for (int i = 0; i < pair.landmarks->count; i++) {
        if (isnan(residual[i]))
            continue;
        float row[UNKNOWNS + 1];
        differentiate(row, &pair.landmarks->point[i], pair.frame);
        row[UNKNOWNS] = -residual[i];
        const double cauchy = 1 / (1 + residual[i] * residual[i] / (scale * scale));
        const double weight = cauchy * cauchy;
        for (int j = 0; j < UNKNOWNS; j++)
            for (int k = 0; k <= UNKNOWNS; k++)
                system[j][k] += weight * row[j] * row[k];
    }
    for (int k = 0; k < UNKNOWNS; k++)
        system[k][k] += is_warp(k) ? DAMPING * (1 << 2 * pair.landmarks->level) : DAMPING;
    solve(step, system);
}

/* The step moves the background's points before the view does. */
static void apply_step(pf_pose *pose, const float step[UNKNOWNS], pf_level_pair pair)
{
    const float size = (float)(1 << pair.landmarks->level);
    const float radius = (float)pf_imax(pair.frame->width, pair.frame->height) / 2;
    const float x = size * (float)pair.frame->width / 2, y = size * (float)pair.frame->height / 2;
    const float stretch = 1 / radius, tilt = stretch * stretch / size;
    const pf_homography about_centre = {{
        {1 + stretch * step[X_BY_X], stretch * step[X_BY_Y], size * step[X_SHIFT]},
        {stretch * step[Y_BY_X], 1 + stretch * step[Y_BY_Y], size * step[Y_SHIFT]},
        {tilt * step[TILT_X], tilt * step[TILT_Y], 1},
    }};
    const pf_homography from_centre = pf_translation(x, y), to_centre = pf_translation(-x, -y);
    pose->view = pf_compose(&pose->view, &from_centre);
    pose->view = pf_compose(&pose->view, &about_centre);
    pose->view = pf_compose(&pose->view, &to_centre);
    pose->offset += pose->gain * step[OFFSET] * PF_WHITE;
    pose->gain = pf_fclamp(pose->gain * (1 + step[GAIN]), 0.05f, 20);
}

bool pf_refine_pose(pf_pose *pose, pf_level_pair pair)
{
    for (int round = 0; round < MAX_ROUNDS; round++) {
        float residual[PF_MAX_LANDMARKS], step[UNKNOWNS], largest = 0;
        const float mean = measure_residuals(residual, pose, pair);
        if (isnan(mean))
            return false;
        find_step(step, residual, ROBUST_SCALE * mean + 1e-3f, pair);
        if (isnan(step[X_SHIFT] + step[GAIN] + step[OFFSET]))
            return false;
        apply_step(pose, step, pair);
        for (int k = 0; k < GAIN; k++)
            largest = pf_fmax(largest, fabsf(step[k]));
        if (largest < SETTLED * (pair.landmarks->level ? 4.0f : 1.0f))
            break;
    }
    return true;
}

/* A landmark's place in the frame, to the nearest pixel, and the luma that it should have there. */
typedef struct expectation {
    int x, y;
    float luma, unit;
} expectation;

/* As pf_misalignment, but a landmark out of view costs as much as one that matches by chance. */
static float cost_of_shift(const expectation *expected, int count, const pf_level *frame, int dx,
                           int dy)
{
    float cost = 0;
    for (const expectation *e = expected; e < expected + count; e++) {
        const int x = e->x + dx, y = e->y + dy;
        const bool inside = x >= 0 && y >= 0 && x < frame->width && y < frame->height;
        cost +=
            inside
                ? pf_fmin(fabsf((float)frame->luma[y * frame->stride + x] - e->luma) * e->unit, 1)
                : 0.7f;
    }
    return cost;
}

void pf_search_shifts(pf_pose *pose, pf_level_pair pair)
{
    expectation expected[PF_MAX_LANDMARKS];
    const int count = pair.landmarks->count, level = pair.landmarks->level;
    for (int i = 0; i < count; i++) {
        const pf_landmark *l = &pair.landmarks->point[i];
        const pf_point p = pf_landmark_in_frame(l, level, &pose->view);
        expected[i] =
            (expectation){(int)lrintf(p.x), (int)lrintf(p.y), pose->gain * l->luma + pose->offset,
                          1 / (pose->gain * (hypotf(l->dx, l->dy) + NOISE))};
    }
    const int reach = pf_imin(pair.frame->width, pair.frame->height) / 4;
    float lowest = cost_of_shift(expected, count, pair.frame, 0, 0);
    pf_homography best = pf_identity();
    for (int dy = -reach; dy <= reach; dy++) {
        for (int dx = -reach; dx <= reach; dx++) {
            const float cost = cost_of_shift(expected, count, pair.frame, dx, dy);
            if (cost < lowest) {
                lowest = cost;
                best = pf_translation((float)(dx * (1 << level)), (float)(dy * (1 << level)));
            }
        }
    }
    pose->view = pf_compose(&best, &pose->view);
}
