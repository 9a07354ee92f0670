/* One frame: align it, fit w, weigh the residual, cut, clean up, and learn. */
#include "model/scene.h"

#include <string.h>

#include "model/cleanup.h"
#include "model/convert.h"
#include "model/exact.h"
#include "model/stabilize.h"
#include "model/update.h"
#include "util/clock.h"

static pf_solution solution_alloc(pf_arena *arena, const pf_layout *layout)
{
    return (pf_solution){pf_image_alloc(arena, layout), PF_NEW_PLANE(arena, layout, int16_t),
                         PF_NEW_PLANE(arena, layout, uint8_t),
                         PF_NEW_PLANE(arena, layout, uint8_t)};
}

void pf_scene_alloc(pf_scene *s, pf_arena *arena, pf_workspace *ws,
                    const pf_separator_settings *settings, const uint8_t *region)
{
    const pf_layout *layout = &ws->layout;
    *s = (pf_scene){
        .ws = ws,
        .settings = settings,
        .region = region,
        .y = {.image = pf_image_alloc(arena, layout),
              .valid = PF_NEW_PLANE(arena, layout, uint8_t)},
        .shortcut = solution_alloc(arena, layout),
        .exact = solution_alloc(arena, layout),
        .fit = pf_fit_create(arena, layout),
        .network = {PF_NEW_PLANE(arena, layout, int16_t), PF_NEW_PLANE(arena, layout, int16_t),
                    PF_NEW_PLANE(arena, layout, uint8_t)},
        .cut = pf_grid_cut_create(arena, layout),
    };
    pf_model_alloc(&s->model, arena, layout);
    pf_ghosts_alloc(&s->ghosts, arena, layout);
}

void pf_scene_read(pf_scene *s, const pf_frame_view *frame, pf_shift shift)
{
    pf_read_frame(s->ws, &s->y, frame, shift, &s->model.dictionary.mean, s->region);
}

static int fit(pf_scene *s)
{
    const pf_fit_result result = pf_fit_background(s->fit, s->ws, &s->model, &s->y);
    memcpy(s->model.w, result.w, sizeof result.w);
    memcpy(s->residual_ratio, result.residual_ratio, sizeof result.residual_ratio);
    return result.rounds;
}

static bool is_scene_change(const pf_scene *s)
{
    return s->residual_ratio[PF_LUMA] > s->ws->tuning.scene_change_ratio;
}

static pf_evidence evidence_of(const pf_scene *s)
{
    return pf_gather_evidence(s->ws, s->settings, &s->model, &s->y, &s->shortcut,
                              s->residual_ratio);
}

void pf_scene_separate(pf_scene *s, const pf_frame_view *frame, bool may_restart,
                       pf_frame_info *info)
{
    pf_workspace *ws = s->ws;
    pf_model *m = &s->model;
    double mark = 0;
    pf_lap(&mark);
    pf_scene_read(s, frame, (pf_shift){0, 0});
    const pf_shift shift = pf_find_shift(ws, m, s->y.image.plane[PF_LUMA]);
    if (shift.x || shift.y)
        pf_scene_read(s, frame, shift);
    info->rounds = fit(s);
    m->scene_change_frames = may_restart && is_scene_change(s) ? m->scene_change_frames + 1 : 0;
    if (m->scene_change_frames > (int)ws->tuning.max_flash ||
        (may_restart && m->displaced > pf_ticks(ws->tuning.max_displaced_time))) {
        pf_scene_read(s, frame, (pf_shift){0, 0});
        pf_model_restart(m, &s->y.image);
        info->rounds += fit(s);
    }
    info->fit_time = pf_lap(&mark);

    pf_predict(ws, &m->dictionary, m->w, &s->y.image, &s->shortcut);
    const pf_evidence evidence = evidence_of(s);
    pf_weigh_frame(ws, &evidence, &s->network);
    info->weigh_time = pf_lap(&mark);

    pf_grid_cut_solve(s->cut, &ws->dsp, ws->pool, s->network.demand, s->network.capacity,
                      s->shortcut.support);
    info->cut_time = pf_lap(&mark);

    pf_clean_up(ws, s->shortcut.mask, s->shortcut.support, s->network.strength);
    pf_dilate(ws, m->near_mask, s->shortcut.mask);
    s->shown = &s->shortcut;
    info->clean_time = pf_lap(&mark);
}

void pf_scene_refine(pf_scene *s, pf_frame_solver *solver)
{
    const pf_evidence evidence = evidence_of(s);
    float w[PF_ATOMS];
    memcpy(w, s->model.w, sizeof w);
    /* The frame's weights have lambda in them, and the sample's do not. */
    pf_solve_exactly(solver, &s->model.dictionary, &evidence, s->shortcut.support,
                     pf_atom_penalty(s->fit, s->ws) / s->settings->lambda, s->settings->tolerance,
                     w);
    pf_predict(s->ws, &s->model.dictionary, w, &s->y.image, &s->exact);
    pf_frame_solver_mask(solver, s->exact.support, s->ws->layout.stride);
    pf_clean_up(s->ws, s->exact.mask, s->exact.support, s->network.strength);
    s->shown = &s->exact;
}

static void learn(pf_scene *s, const pf_update *update, bool replaying)
{
    pf_model *m = &s->model;
    pf_update_model(s->ws, m, update, &s->y.image, &s->shortcut, s->ghosts.resting);
    pf_absorb_ghosts(&s->ghosts, s->ws, m, &s->y.image, &s->shortcut, replaying);
    pf_model_fill_margins(m);
    const pf_image spare = m->history.last_frame;
    m->history.last_frame = s->y.image;
    s->y.image = spare;
}

void pf_scene_update(pf_scene *s, double interval)
{
    const pf_update update =
        pf_plan_update(&s->ws->tuning, &s->model, s->y.shift, s->residual_ratio[PF_LUMA], interval,
                       s->settings->hold);
    if (!s->model.scene_change_frames)
        learn(s, &update, false);
}

void pf_scene_replay(pf_scene *s)
{
    const pf_update update = pf_plan_replay(&s->ws->tuning);
    if (!is_scene_change(s))
        learn(s, &update, true);
}

void pf_scene_write_mask(const pf_scene *s, uint8_t *mask, ptrdiff_t stride)
{
    const bool clean = s->settings->clean_up;
    pf_write_mask(&s->ws->layout, clean ? s->shown->mask : s->shown->support, s->y.shift, clean,
                  mask, stride);
}

void pf_scene_write_background(const pf_scene *s, uint8_t *pixels, ptrdiff_t stride, int channels)
{
    pf_write_image(&s->ws->layout, s->shown ? &s->shown->background : &s->model.dictionary.mean,
                   s->shown ? s->y.shift : s->model.last_shift, pixels, stride, channels);
}
