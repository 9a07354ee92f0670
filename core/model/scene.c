/* One frame: align it, fit w, weigh the residual, cut, clean up, and learn. */
#include "model/scene.h"

#include <assert.h>
#include <string.h>

#include "camera/anchor.h"
#include "camera/warp.h"
#include "model/absorption.h"
#include "model/cleanup.h"
#include "model/convert.h"
#include "model/exact.h"
#include "model/ghosts.h"
#include "model/shadows.h"
#include "util/clock.h"

/* A tile's flags are cleared in the frame in which it is active, and once more in the next. */
enum { MARK_LIFE = 2 };

static pf_solution solution_alloc(pf_arena *arena, const pf_layout *layout)
{
    return (pf_solution){pf_image_alloc(arena, layout),
                         PF_NEW(arena, uint8_t, pf_tile_count(layout)),
                         PF_NEW(arena, uint8_t, pf_tile_count(layout)),
                         PF_NEW_PLANE(arena, layout, int16_t),
                         PF_NEW_PLANE(arena, layout, int16_t),
                         PF_NEW_PLANE(arena, layout, uint8_t),
                         PF_NEW_PLANE(arena, layout, uint8_t)};
}

void pf_scene_alloc(pf_scene *s, pf_arena *arena, pf_workspace *ws,
                    const pf_separator_settings *settings, pf_region *region)
{
    const pf_layout *layout = &ws->layout;
    *s = (pf_scene){
        .ws = ws,
        .settings = settings,
        .region = region,
        .y = {.image = pf_image_alloc(arena, layout),
              .explained = PF_NEW(arena, uint8_t, pf_tile_count(layout)),
              .unaligned = pf_image_alloc(arena, layout),
              .in_view = PF_NEW_PLANE(arena, layout, uint8_t)},
        .shortcut = solution_alloc(arena, layout),
        .exact = solution_alloc(arena, layout),
        .marked = PF_NEW(arena, uint8_t, pf_tile_count(layout)),
        .fit = pf_fit_create(arena),
        .outline = PF_NEW(arena, pf_outline, pf_max_blobs(layout)),
        .absorption = PF_NEW_PLANE(arena, layout, uint8_t),
        .resting = PF_NEW_PLANE(arena, layout, uint8_t),
        .cut = pf_grid_cut_create(arena, layout),
    };
    pf_model_alloc(&s->model, arena, layout);
    pf_aligner_alloc(&s->aligner, arena, layout);
    pf_light_alloc(&s->light, arena, layout);
    pf_weights_alloc(&s->weights, arena, layout);
}

static pf_comparison screen_for(const pf_scene *s, const pf_solution *solution)
{
    pf_comparison comparison = pf_compare(&s->ws->tuning, &s->model, &s->y, solution);
    comparison.raise[PF_LUMA] = comparison.raise[PF_CHROMA] = (float)s->settings->lambda;
    return comparison;
}

/* What a frame is first held against: B itself. */
static pf_comparison first_screen(const pf_scene *s)
{
    pf_comparison screen = screen_for(s, &s->shortcut);
    screen.predicted = s->model.dictionary.mean;
    return screen;
}

void pf_scene_read(pf_scene *s, const pf_pixels *frame)
{
    s->y.valid = s->region->plane;
    const pf_comparison screen = first_screen(s);
    pf_read_frame(s->ws, &s->y, frame, &screen);
}

void pf_scene_align(pf_scene *s)
{
    const pf_comparison screen = first_screen(s);
    if (!pf_is_identity(&s->model.view))
        pf_align_frame(s->ws, &s->y, &s->model.view, &screen);
}

static void predict(pf_scene *s, const float *w, pf_solution *solution, bool is_shortcut)
{
    const pf_dictionary *dictionary = &s->model.dictionary;
    const pf_comparison comparison = screen_for(s, solution);
    pf_predict(s->ws, dictionary, w, &comparison, is_shortcut ? s->y.explained : NULL, solution);
    if (is_shortcut)
        pf_fit_light(&s->light, s->ws, &comparison, solution->active);
    pf_relight(&s->light, s->ws, &dictionary->mean, &s->y.image, solution);
}

/* Finds Xw, and how well it explains the frame. */
static void fit(pf_scene *s, pf_frame_info *info, double *mark)
{
    pf_model *m = &s->model;
    s->comparison = pf_compare(&s->ws->tuning, m, &s->y, &s->shortcut);
    pf_take_sample(&s->sample, &m->dictionary, &s->comparison);
    info->rounds += pf_fit_background(s->fit, s->ws, &m->dictionary, &s->y.image, &s->sample, m->w);
    info->fit_time += pf_lap(mark);
    predict(s, m->w, &s->shortcut, true);
    s->stats = pf_measure_residuals(&s->sample, &m->dictionary, &s->comparison, s->shortcut.active);
    info->weigh_time += pf_lap(mark);
}

static bool is_scene_change(const pf_scene *s)
{
    return pf_fmax(s->stats.residual_ratio[PF_LUMA], 1) * s->stats.exposure_change >
           s->ws->tuning.scene_change_ratio;
}

/* Shadows are learned first, so that a scene's first one is known in its first frame. */
static void weigh(pf_scene *s, bool groups)
{
    pf_comparison *e = &s->comparison;
    const float doubt = is_scene_change(s) ? s->stats.exposure_change : 1;
    for (int k = 0; k < PF_COMPONENTS; k++)
        e->raise[k] = doubt * (float)s->settings->lambda * pf_fmax(s->stats.residual_ratio[k], 1);
    if (!s->settings->freeze)
        pf_vote_on_shadows(s->model.shadows, &s->ws->layout, e, s->shortcut.active,
                           s->model.frames);
    pf_shadow_shares(e->shadow, s->model.shadows, e->tuning, s->stats.colourfulness);
    pf_weigh_frame(&s->weights, s->ws, e, s->shortcut.active, groups);
}

static void show(pf_scene *s, pf_solution *solution, pf_frame_info *info)
{
    const int dropped =
        pf_clean_up(s->ws, solution->mask, solution->support, s->settings->min_size);
    info->left_out =
        s->settings->clean_up ? (double)dropped / (s->ws->layout.width * s->ws->layout.height) : 0;
    s->shown = solution;
}

/* Any plane of flags may now hold a one anywhere. */
static void mark_all(pf_scene *s)
{
    memset(s->marked, MARK_LIFE, (size_t)pf_tile_count(&s->ws->layout));
}

/* The background is about to take the position of the model's last view. */
static void leave_position(pf_scene *s)
{
    const pf_homography back = pf_invert(&s->model.view);
    s->anchor_step = s->model.view;
    pf_region_place(s->region, s->ws, pf_compose(&s->region->map, &back));
    mark_all(s);
}

static void restart(pf_scene *s, const pf_pixels *frame)
{
    leave_position(s);
    /* Nothing says where the region lies in a view that was lost, and it may be off the picture. */
    if (s->model.lost)
        pf_region_place(s->region, s->ws, pf_identity());
    pf_scene_read(s, frame);
    pf_model_restart(&s->model, &s->y.image);
}

static void move_anchor(pf_scene *s, const pf_pixels *frame)
{
    leave_position(s);
    pf_move_anchor(&s->model, s->ws, &s->y.image, &s->y.unaligned);
    pf_scene_read(s, frame);
}

/* Brings the frame just read and the background to one position. Returns false if it cannot. */
static bool follow_camera(pf_scene *s, const pf_pixels *frame, bool may_change)
{
    pf_model *m = &s->model;
    const pf_tuning *t = &s->ws->tuning;
    const pf_alignment found = s->settings->fixed_camera
                                   ? (pf_alignment){pf_identity(), false}
                                   : pf_align(&s->aligner, s->ws, m, s->y.image.plane[PF_LUMA]);
    /* Something that has come up to a camera at rest hides the background, but has not moved it. */
    const bool is_lost = found.is_lost && !(m->crowded && pf_is_identity(&m->view));
    if (pf_is_swaying(m, &found.view, t))
        m->displaced = 0;
    m->view = found.view;
    m->lost = is_lost ? pf_imax(m->lost, 1) : 0;
    if (may_change && m->lost > pf_ticks(t->lost_time)) {
        restart(s, frame);
        m->settling = pf_ticks(t->lost_time);
    } else if (may_change && !is_lost && pf_needs_new_anchor(m, t)) {
        move_anchor(s, frame);
    }
    pf_scene_align(s);
    return !m->lost;
}

static int support_area(const pf_workspace *ws)
{
    int area = 0;
    for (int blob = 0; blob < ws->blobs.count; blob++)
        area += ws->blobs.area[blob];
    return area;
}

void pf_scene_separate(pf_scene *s, const pf_pixels *frame, pf_frame_role role, pf_frame_info *info)
{
    const bool may_change = role == PF_RUNNING && !s->settings->freeze;
    pf_workspace *ws = s->ws;
    pf_model *m = &s->model;
    double mark = 0;
    pf_lap(&mark);
    if (!s->shown)
        mark_all(s);
    s->anchor_step = pf_identity();
    pf_scene_read(s, frame);
    const bool is_followed = follow_camera(s, frame, may_change);
    s->is_blind = !is_followed || m->settling > 0;
    if (!is_followed) {
        s->shown = NULL;
        return;
    }
    fit(s, info, &mark);
    m->scene_change_frames = may_change && is_scene_change(s) ? m->scene_change_frames + 1 : 0;
    if (m->scene_change_frames > (int)ws->tuning.max_flash) {
        restart(s, frame);
        fit(s, info, &mark);
    }
    /* All of the first training frame is in doubt, and its max-flow would cost fifty frames' time.
     */
    weigh(s, s->settings->groups && (s->shown || role != PF_REPLAYED));
    info->weigh_time += pf_lap(&mark);

    for (int i = 0; i < pf_tile_count(&ws->layout); i++)
        s->marked[i] = s->shortcut.active[i] ? MARK_LIFE : s->marked[i];
    pf_clear_tiles(&ws->layout, s->shortcut.support, s->marked);
    pf_clear_tiles(&ws->layout, s->shortcut.mask, s->marked);
    /* A background that is settling learns from every pixel. */
    if (!s->is_blind)
        pf_grid_cut_solve(s->cut, &ws->dsp, ws->pool, s->shortcut.active, &s->weights.planes,
                          s->shortcut.support);
    info->cut_time = pf_lap(&mark);

    show(s, &s->shortcut, info);
    s->support_area = support_area(ws);
    m->crowded = s->support_area > ws->layout.width * ws->layout.height / 4;
    info->clean_time = pf_lap(&mark);
}

/* Whether the mask has a pixel that is not near the last one. */
static bool has_new_foreground(const pf_scene *s)
{
    const pf_blobs *blobs = &s->ws->blobs;
    for (const pf_run *run = blobs->run; run < blobs->run + blobs->run_count; run++)
        if (s->shortcut.mask[run->start] &&
            memchr(s->model.near_mask + run->start, 0, (size_t)run->length))
            return true;
    return false;
}

bool pf_scene_skim(pf_scene *s, const pf_pixels *frame, pf_expectation expected,
                   pf_frame_info *info)
{
    /* Separating a frame that may not change the model writes to none of its planes. */
    const pf_model before = s->model;
    const int area_before = s->support_area;
    pf_scene_separate(s, frame, PF_ON_TRIAL, info);
    const bool goes_on =
        !s->is_blind && !is_scene_change(s) && !pf_needs_new_anchor(&s->model, &s->ws->tuning);
    if (goes_on &&
        (expected == PF_NOTHING_NEW ? !has_new_foreground(s) : 2 * s->support_area >= area_before))
        return true;
    s->model = before;
    s->support_area = area_before;
    return false;
}

void pf_scene_refine(pf_scene *s, pf_frame_solver *solver, pf_frame_info *info)
{
    assert(s->shown == &s->shortcut);
    float w[PF_ATOMS];
    memcpy(w, s->model.w, sizeof w);
    const pf_exact_problem problem = {&s->model.dictionary, &s->comparison, &s->shortcut,
                                      s->settings->groups};
    pf_solve_exactly(solver, &problem, s->settings->tolerance, w);
    predict(s, w, &s->exact, false);
    pf_frame_solver_mask(solver, s->exact.support, s->ws->layout.stride);
    pf_clear_tiles(&s->ws->layout, s->exact.mask, NULL);
    show(s, &s->exact, info);
}

/* Even a frozen model follows the mask, which the next frame's fit must leave out. */
static void follow_mask(pf_scene *s, const pf_update *update)
{
    const pf_layout *layout = &s->ws->layout;
    const pf_change_step step = {&s->ws->tuning,       s->model.history, s->y.image.plane[PF_LUMA],
                                 s->shortcut.contrast, update->follow,   update->rates.ticks};
    pf_detect_changes(s->ws, &step, s->shortcut.active);
    pf_measure_blobs(s->outline, s->ws, &s->model, &s->comparison, &s->shortcut, step.ticks);
    uint8_t *const planes[] = {s->model.near_mask, s->model.life, s->absorption, s->resting};
    for (size_t k = 0; k < sizeof planes / sizeof *planes; k++)
        pf_clear_tiles(layout, planes[k], s->marked);
    for (int i = 0; i < pf_tile_count(layout); i++)
        s->marked[i] = (uint8_t)pf_imax(s->marked[i] - 1, 0);
    pf_judge_blobs(s->outline, s->ws, &s->model, s->absorption);
}

static void learn(pf_scene *s, const pf_update *update, bool replaying)
{
    pf_model *m = &s->model;
    follow_mask(s, update);
    pf_count_objects(m, s->outline, &s->ws->blobs);
    pf_update_model(s->ws, m, update,
                    &(pf_lesson){&s->y, &s->shortcut, &s->stats, s->absorption, s->resting});
    if (pf_absorb_ghosts(&(pf_ghost_search){s->ws, m, &s->y.image, &s->shortcut, s->resting,
                                            s->outline, replaying}))
        pf_model_fill_margins(m);
    int16_t *spare = m->history.last_luma;
    m->history.last_luma = s->y.image.plane[PF_LUMA];
    s->y.image.plane[PF_LUMA] = spare;
}

void pf_scene_update(pf_scene *s, double interval)
{
    const pf_update update = pf_plan_update(
        &s->ws->tuning, &s->model, s->stats.residual_ratio[PF_LUMA], interval, s->settings->hold);
    if (!s->shown)
        return;
    if (s->settings->freeze)
        follow_mask(s, &update);
    else if (!s->model.scene_change_frames)
        learn(s, &update, false);
}

void pf_scene_replay(pf_scene *s)
{
    const pf_update update = pf_plan_replay(&s->ws->tuning);
    if (s->shown && !is_scene_change(s))
        learn(s, &update, true);
}

const uint8_t *pf_scene_write_mask(const pf_scene *s, uint8_t *mask, ptrdiff_t stride)
{
    const pf_layout *layout = &s->ws->layout;
    const bool clean = s->settings->clean_up;
    const uint8_t *plane = s->is_blind ? NULL : clean ? s->shown->mask : s->shown->support;
    if (plane && !pf_is_identity(&s->model.view)) {
        /* Clean-up carries the mask on into what the background does not cover. */
        pf_warp_nearest(s->ws,
                        &(pf_nearest_warp){pf_invert(&s->model.view), plane, mask, stride, 1, clean,
                                           s->shown == &s->shortcut ? s->shortcut.active : NULL});
        return plane;
    }
    for (ptrdiff_t y = 0; y < layout->height; y++) {
        if (plane)
            memcpy(mask + y * stride, plane + y * layout->stride, (size_t)layout->width);
        else
            memset(mask + y * stride, 0, (size_t)layout->width);
    }
    return plane;
}
