/* Chooses points on the background's sharpest edges, and looks for them in a frame. */
#include "camera/landmarks.h"

#include <stdlib.h>

#include "util/numeric.h"

/* Each way: the pixels that are tried in a sector, at first and on bare ground; and those at the
 * border that are not. */
enum { FEW_CANDIDATES = 4, MANY_CANDIDATES = 12, BORDER = 2 };
/* Ground is bare if the first search finds fewer landmarks than this. */
enum { BARE_BELOW = PF_MAX_LANDMARKS / 4 };
/* The cosine within which two gradients agree. One in five does so by chance. */
static const float SAME_DIRECTION = 0.8f;
/* The share of a landmark's gradient below which the frame has no edge there at all. */
static const float FAINTEST_EDGE = 0.05f;

/* The gradient below which an edge may vanish in noise or a codec, and so proves nothing. */
static const float STRONG_EDGE = 4 * PF_LEVEL;

typedef struct search {
    const pf_level *plane;
    int level;
    const pf_model *model;
    const pf_tuning *tuning;
    int candidates;
    int column[PF_LANDMARK_SECTORS * MANY_CANDIDATES], row[PF_LANDMARK_SECTORS * MANY_CANDIDATES];
} search;

/* Returns false if the sector has no edge. */
static bool find_sharpest(pf_landmark *best, const search *s, int sector_x, int sector_y)
{
    const int stride = s->plane->stride, model_stride = s->model->dictionary.layout.stride;
    /* Averaging lowers the noise by half at each level. */
    const int noise_gain = (int)(16 * s->tuning->outlier_noise) >> s->level;
    int sharpest = (int)(s->tuning->landmark_detail * PF_LEVEL);
    const int16_t *found = NULL;
    for (int j = sector_y * s->candidates; j < (sector_y + 1) * s->candidates; j++) {
        for (int i = sector_x * s->candidates; i < (sector_x + 1) * s->candidates; i++) {
            const int x = s->column[i], y = s->row[j];
            const int16_t *luma = s->plane->luma + (y * stride + x);
            const int detail = abs(luma[1] - luma[-1]) + abs(luma[stride] - luma[-stride]);
            if (detail <= sharpest)
                continue;
            const int at = (y * model_stride + x) << s->level;
            const int above_noise = detail - s->model->history.noise[PF_LUMA][at] * noise_gain / 16;
            if (above_noise > sharpest && !s->model->near_mask[at]) {
                sharpest = above_noise;
                found = luma;
                best->x = x;
                best->y = y;
            }
        }
    }
    if (found)
        *best = (pf_landmark){best->x, best->y, *found, (float)(found[1] - found[-1]) / 2,
                              (float)(found[stride] - found[-stride]) / 2};
    return found;
}

static void search_sectors(pf_landmarks *l, search *s, int candidates, int spacing)
{
    const int steps = PF_LANDMARK_SECTORS * candidates;
    s->candidates = candidates;
    for (int k = 0; k < steps; k++) {
        s->column[k] = BORDER + k * (s->plane->width - 2 * BORDER) / steps;
        s->row[k] = BORDER + k * (s->plane->height - 2 * BORDER) / steps;
    }
    l->count = 0;
    for (int sector = 0; sector < PF_MAX_LANDMARKS; sector += spacing)
        l->count += find_sharpest(&l->point[l->count], s, sector % PF_LANDMARK_SECTORS,
                                  sector / PF_LANDMARK_SECTORS);
}

void pf_choose_landmarks(pf_landmarks *l, const pf_pyramid *background, int level,
                         const pf_model *model, const pf_tuning *tuning, int spacing)
{
    search s = {&background->level[level], level, model, .tuning = tuning};
    l->level = level;
    l->count = 0;
    if (pf_imin(s.plane->width, s.plane->height) < PF_LANDMARK_SECTORS + 2 * BORDER)
        return;
    search_sectors(l, &s, FEW_CANDIDATES, spacing);
    /* On bare ground, as in a car park, a sparse search misses the few marks. So search densely. */
    if (spacing == 1 && l->count < BARE_BELOW)
        search_sectors(l, &s, MANY_CANDIDATES, spacing);
}

pf_point pf_landmark_in_frame(const pf_landmark *l, int level, const pf_homography *view)
{
    const float size = (float)(1 << level), centre = (size - 1) / 2;
    const pf_point p = pf_map(view, (float)l->x * size + centre, (float)l->y * size + centre);
    return (pf_point){(p.x - centre) / size, (p.y - centre) / size};
}

pf_agreement pf_compare_edges(const pf_landmarks *landmarks, const pf_level *frame,
                              const pf_homography *view)
{
    pf_agreement a = {0};
    for (const pf_landmark *l = landmarks->point; l < landmarks->point + landmarks->count; l++) {
        const pf_point p = pf_landmark_in_frame(l, landmarks->level, view);
        if (!pf_is_inside(frame, p, 1))
            continue;
        const float dx = (pf_luma_at(frame, p.x + 1, p.y) - pf_luma_at(frame, p.x - 1, p.y)) / 2;
        const float dy = (pf_luma_at(frame, p.x, p.y + 1) - pf_luma_at(frame, p.x, p.y - 1)) / 2;
        const float now = sqrtf(dx * dx + dy * dy), before = sqrtf(l->dx * l->dx + l->dy * l->dy);
        if (before < STRONG_EDGE || now < FAINTEST_EDGE * before)
            continue;
        a.seen++;
        a.agreeing += dx * l->dx + dy * l->dy > SAME_DIRECTION * now * before;
    }
    return a;
}
