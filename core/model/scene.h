/* The default preset: its model, its stages, and their order. No stage sees this struct. */
#ifndef PF_MODEL_SCENE_H
#define PF_MODEL_SCENE_H

#include "camera/align.h"
#include "flow/grid_cut.h"
#include "model/fit.h"
#include "model/light.h"
#include "model/outlines.h"
#include "model/region.h"
#include "model/update.h"
#include "model/weigh.h"
#include "solver/frame.h"

typedef struct pf_scene {
    pf_workspace *ws;
    const pf_separator_settings *settings;
    pf_region *region;

    pf_model model;

    pf_observation y;
    pf_homography anchor_step; /* by which this frame has moved the background's position */
    bool is_blind;             /* the camera cannot be followed, so this frame has no mask */
    pf_pixel_sample sample;
    pf_frame_stats stats;
    pf_comparison comparison;
    /* The model learns from the shortcut alone, so a tolerance changes no later problem. */
    pf_solution shortcut, exact;
    const pf_solution *shown; /* one of the two, or NULL if no frame has followed the model */
    int support_area;         /* the shortcut's, in pixels */

    /* By tile: the frames for which it may still hold a one in some plane of flags. */
    uint8_t *marked;

    pf_aligner aligner;
    pf_fit *fit;
    pf_light light;
    pf_weights weights;
    pf_grid_cut *cut;
    pf_outline *outline;
    uint8_t *absorption, *resting; /* planes: see pf_lesson */
} pf_scene;

void pf_scene_alloc(pf_scene *scene, pf_arena *arena, pf_workspace *ws,
                    const pf_separator_settings *settings, pf_region *region);

/* Reads a frame in its own position. */
void pf_scene_read(pf_scene *scene, const pf_pixels *frame);
/* Moves the frame just read to the background's position, by the model's view. */
void pf_scene_align(pf_scene *scene);

/* Only a frame of the running video may restart the background, or move it. */
typedef enum pf_frame_role { PF_RUNNING, PF_ON_TRIAL, PF_REPLAYED } pf_frame_role;

/* Finds the shortcut's solution, by the sampled fit and one cut. */
void pf_scene_separate(pf_scene *scene, const pf_pixels *frame, pf_frame_role role,
                       pf_frame_info *info);
/* The same if the frame is as expected. Otherwise returns false, with the model as it was. */
bool pf_scene_skim(pf_scene *scene, const pf_pixels *frame, pf_expectation expected,
                   pf_frame_info *info);
/* Solves the weighted frame problem on every pixel, and shows that solution instead. */
void pf_scene_refine(pf_scene *scene, pf_frame_solver *solver, pf_frame_info *info);

/* Learn from the frame just separated: one of a running video, or a training frame. */
void pf_scene_update(pf_scene *scene, double interval);
void pf_scene_replay(pf_scene *scene);

/* Returns the plane that it came from, which lasts until the next frame; or NULL. */
const uint8_t *pf_scene_write_mask(const pf_scene *scene, uint8_t *mask, ptrdiff_t stride);

#endif
