/* The default model: a dictionary and weights that follow the scene. scene.c gives the order of
 * the steps, and the files named below carry them out. */
#ifndef PF_MODEL_SCENE_H
#define PF_MODEL_SCENE_H

#include <stdlib.h>

#include "flow/grid_cut.h"
#include "model/workshop.h"
#include "proxflow/separator.h"
#include "solver/frame.h"

/* The bins of a colour histogram. */
enum { PF_COLOURS = 8 * 8 * 8 };

/* Time is counted in ticks, so that an hour fits 16 bits. */
enum { PF_TICKS_PER_SECOND = 16 };

/* An age at which nothing depends on it any more. */
enum { PF_MATURE = 4 * PF_MAX_HOLD * PF_TICKS_PER_SECOND };

/* A surprise that no weights could make up for: the light was switched, or the view changed. */
static const float PF_NEW_SCENE = 6.0f;

typedef struct pf_frame_view {
    const uint8_t *pixels;
    ptrdiff_t stride;
    int channels;
} pf_frame_view;

typedef struct pf_shift {
    int32_t x, y;
} pf_shift;

typedef struct pf_answer {
    pf_image background; /* Xw */
    uint8_t *support, *mask;
} pf_answer;

typedef struct pf_fit pf_fit;
typedef struct pf_outline pf_outline;

typedef struct pf_scene {
    pf_workshop *shop;
    const pf_separator_settings *settings;

    /* What is learned, and saved. Planes are in the background's position, not the frame's. */
    pf_dictionary dictionary;
    float w[PF_ATOMS];
    float usage[PF_STORED_ATOMS]; /* the recent mean of each stored atom's |w| */
    int16_t *noise[2];
    pf_image last_frame;
    uint16_t *covered;
    uint8_t *still, *flicker, *last_support;
    uint8_t *near_mask;         /* the last mask, grown to cover its fringe */
    float departed[PF_COLOURS]; /* the colours of recent ghosts, in pixels */
    uint32_t frames;            /* adapted to so far */
    float tick_fraction;        /* of a tick, carried to the next frame */
    int32_t age;                /* ticks since the background was taken from a single frame */
    int32_t astonished;         /* frames in a row that have looked like a new scene */
    pf_shift last_shift;
    int32_t displaced; /* ticks for which the camera has pointed elsewhere */

    /* This frame's. */
    pf_image frame, predicted;
    pf_shift shift;    /* pixel p of the background is at p + shift in the frame */
    float surprise[2]; /* the frame's typical residual over its usual one, in luma and colour */
    int16_t *contrast, *demand, *capacity;
    const uint8_t *region; /* where to look, in the frame's position */
    uint8_t *watched;      /* the same, less what the shift has put out of view */
    uint8_t *support, *mask, *resting, *strength;
    /* The model learns from the shortcut alone, so a tolerance changes no later problem. */
    pf_answer exact, shown;
    int16_t *exact_contrast;
    pf_fit *fit;
    pf_grid_cut *cut;
    pf_outline *outline;
} pf_scene;

/* scene.c */
void pf_scene_alloc(pf_scene *scene, pf_arena *arena, pf_workshop *shop,
                    const pf_separator_settings *settings, const uint8_t *region);
/* Finds `predicted`, `support` and `mask` by the sampled fit and one cut. */
void pf_scene_separate(pf_scene *scene, const pf_frame_view *frame, bool may_restart,
                       pf_frame_info *info);
pf_evidence pf_scene_evidence(const pf_scene *scene);
float pf_scene_capacity(const pf_scene *scene);
void pf_scene_predict(pf_scene *scene, const float *w, const pf_image *out, int16_t *contrast);

/* frames.c: between the caller's images and the planes. */
void pf_scene_read_frame(pf_scene *scene, const pf_frame_view *frame, pf_shift shift);
void pf_scene_write_mask(const pf_scene *scene, uint8_t *mask, ptrdiff_t stride);
void pf_scene_write_background(const pf_scene *scene, uint8_t *pixels, ptrdiff_t stride,
                               int channels);

/* shake.c: the whole-pixel shift of `frame`, which was read with none. */
pf_shift pf_find_shift(const pf_scene *scene);

/* fit.c: sets `w` and `surprise` from a sample of the pixels, and returns its rounds. */
pf_fit *pf_fit_create(pf_arena *arena, const pf_layout *layout);
int pf_fit_background(pf_scene *scene);
/* The l1 penalty that the fit puts on an atom of this weighted length over the whole frame. */
double pf_atom_penalty(const pf_scene *scene, double length);

/* exact.c: solves the same weighted problem on every pixel, and shows that answer instead. */
void pf_solve_exactly(pf_scene *scene, pf_frame_solver *solver);

/* adapt.c */
void pf_scene_adapt(pf_scene *scene, double interval);
/* The same for frames that are far apart and out of order. */
void pf_scene_rehearse(pf_scene *scene);
/* Takes this frame as the background. */
void pf_scene_restart(pf_scene *scene);

void pf_fill_mean_margins(const pf_scene *scene);

/* ghosts.c: absorbs the resting foreground that marks where something used to be. */
pf_outline *pf_outlines_alloc(pf_arena *arena, const pf_layout *layout);
void pf_absorb_ghosts(pf_scene *scene, bool rehearsing);

/* learn.c: the first background, from packed frames that it may change. It ends up ready for the
 * first of them if `from_start`, and otherwise for what follows the last. */
pf_status pf_scene_learn(pf_scene *scene, uint8_t *const *samples, int count, int channels,
                         bool from_start);

#endif
