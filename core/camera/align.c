/* Aligns each frame to the background, from coarse to fine.
 *
 * It does not use the last frame. So errors do not add up, and something large that moves has
 * nothing to match and cannot drag the view along. */
#include "camera/align.h"

#include "util/numeric.h"

/* With fewer landmarks than this, the camera is taken to have stayed where it was. */
enum { MIN_LANDMARKS = 32 };
/* A camera at rest is first checked in one sector of this many. */
enum { GLANCE = 3 };
/* The agreement at which no other view is looked for. */
static const float GOOD_AGREEMENT = 0.9f;

void pf_aligner_alloc(pf_aligner *a, pf_arena *arena, const pf_layout *layout)
{
    pf_pyramid_alloc(&a->background, arena, layout);
    pf_pyramid_alloc(&a->frame, arena, layout);
}

static pf_level_pair pair_at(const pf_aligner *a, int level)
{
    return (pf_level_pair){&a->landmarks[level], &a->frame.level[level]};
}

static pf_pose refine_from(const pf_aligner *a, int coarsest, pf_pose pose)
{
    for (int level = coarsest; level >= 0; level--) {
        pf_pose refined = pose;
        if (pf_refine_pose(&refined, pair_at(a, level)))
            pose = refined;
    }
    return pose;
}

static int half_size(const pf_aligner *a)
{
    return a->frame.count > 1;
}

/* The share of the landmarks whose edges the frame has too, or 1 if too few can be compared. It is
 * taken at half size, where blur and a little parallax do not matter. */
static float agreement_of(const pf_aligner *a, const pf_homography *view)
{
    const int level = half_size(a);
    const pf_agreement edges = pf_compare_edges(&a->landmarks[level], &a->frame.level[level], view);
    return edges.seen < MIN_LANDMARKS ? 1 : (float)edges.agreeing / (float)edges.seen;
}

static pf_pose better_of(const pf_aligner *a, pf_pose first, pf_pose second)
{
    const pf_level_pair pair = pair_at(a, 0);
    return pf_misalignment(&second, pair) < pf_misalignment(&first, pair) ? second : first;
}

/* Coarse levels reach further, but on bare ground they see little except what moves. So they are
 * tried only if the fine ones find no good match, and all shifts only if they find none either. */
static pf_pose find_pose(pf_aligner *a, const pf_workspace *ws, const pf_model *m, pf_pose last)
{
    const int coarsest = a->frame.count - 1;
    pf_pose best = refine_from(a, half_size(a), last);
    if (agreement_of(a, &best.view) > GOOD_AGREEMENT)
        return best;
    for (int level = half_size(a) + 1; level <= coarsest; level++)
        pf_choose_landmarks(&a->landmarks[level], &a->background, level, m, &ws->tuning, 1);
    best = better_of(a, best, refine_from(a, coarsest, last));
    if (agreement_of(a, &best.view) > GOOD_AGREEMENT)
        return best;
    pf_search_shifts(&last, pair_at(a, coarsest));
    return better_of(a, best, refine_from(a, coarsest, last));
}

/* Foliage and large objects can make another view fit slightly better; after a real move it fits
 * far better. The other view is also tried with this pose's gain and offset, since only the light
 * may have changed. */
static bool is_clearly_better(const pf_aligner *a, const pf_pose *pose, pf_pose other, float margin)
{
    const pf_level_pair pair = pair_at(a, 0);
    const pf_pose relit = {other.view, pose->gain, pose->offset};
    return pf_misalignment(pose, pair) + margin <
           pf_fmin(pf_misalignment(&other, pair), pf_misalignment(&relit, pair));
}

/* Chooses the landmarks of the full size, and checks that they are where they were. */
static bool is_at_rest(pf_aligner *a, const pf_model *m, const pf_tuning *t, const pf_pose *fixed,
                       int spacing)
{
    pf_choose_landmarks(&a->landmarks[0], &a->background, 0, m, t, spacing);
    return pf_is_identity(&m->view) && a->landmarks[0].count >= MIN_LANDMARKS &&
           pf_misalignment(fixed, pair_at(a, 0)) < t->aligned_below;
}

pf_alignment pf_align(pf_aligner *a, const pf_workspace *ws, const pf_model *m, const int16_t *luma)
{
    const pf_tuning *t = &ws->tuning;
    const int width = ws->layout.width, height = ws->layout.height;
    const pf_pose last = {m->view, pf_fclamp(m->w[PF_ATOM_MEAN], 0.05f, 20),
                          m->w[PF_ATOM_FLAT] * PF_WHITE};
    const pf_pose fixed = {pf_identity(), last.gain, last.offset};
    a->background.level[0].luma = m->dictionary.mean.plane[PF_LUMA];
    a->frame.level[0].luma = luma;
    /* This much is all that a fixed camera pays. */
    if (pf_is_identity(&m->view) && is_at_rest(a, m, t, &fixed, GLANCE))
        return (pf_alignment){m->view, false};
    if (is_at_rest(a, m, t, &fixed, 1) || a->landmarks[0].count < MIN_LANDMARKS)
        return (pf_alignment){m->view, false};

    pf_pyramid_build(&a->background, &ws->dsp);
    pf_pyramid_build(&a->frame, &ws->dsp);
    pf_choose_landmarks(&a->landmarks[half_size(a)], &a->background, half_size(a), m, t, 1);
    const pf_pose pose = find_pose(a, ws, m, last);
    const bool is_usable = pf_distortion(&pose.view, width, height) < PF_MAX_DISTORTION &&
                           agreement_of(a, &pose.view) > t->lost_below;
    if (!is_usable)
        return (pf_alignment){m->view, agreement_of(a, &m->view) <= t->lost_below};
    /* When something large covers the frame, few landmarks are left and some lie on it. So a move
     * needs twice the margin. */
    const float margin = t->view_margin * (m->crowded && pf_is_identity(&m->view) ? 2.0f : 1.0f);
    if (pf_displacement(&pose.view, width, height) < PF_MIN_DISPLACEMENT ||
        !is_clearly_better(a, &pose, fixed, margin))
        return (pf_alignment){pf_identity(), agreement_of(a, &fixed.view) <= t->lost_below};
    return (pf_alignment){pose.view, false};
}
