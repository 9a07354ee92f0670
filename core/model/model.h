/* What the default preset learns and saves. Planes are in the background's position. */
#ifndef PF_MODEL_MODEL_H
#define PF_MODEL_MODEL_H

#include "dsp/dsp.h"
#include "proxflow/separator.h"

/* The bins of a colour histogram. */
enum { PF_COLOURS = 8 * 8 * 8 };

enum { PF_MAX_TICKS = PF_MAX_HOLD * PF_TICKS_PER_SECOND };

/* An age at which nothing depends on it any more. */
enum { PF_MATURE = 4 * PF_MAX_TICKS };

/* A regression of the frame's gradients on the darkened background's, over smooth changes of one
 * ratio and no tint. The slope, shared / expected, is 1 in shadows and 0 on objects. */
typedef struct pf_shadow_votes {
    float shared, expected, variance, count;
} pf_shadow_votes;

typedef struct pf_model {
    pf_dictionary dictionary;
    float w[PF_ATOMS];
    float usage[PF_STORED_ATOMS]; /* the recent mean of each stored atom's |w| */
    pf_history history;
    uint8_t *near_mask; /* the last mask, dilated to cover its fringe */
    uint8_t *life;      /* of the blob that `near_mask` is near: see life.h */
    pf_shadow_votes shadows[PF_RATIO_BINS];
    float codec_error[PF_COMPONENTS];
    float object_contrast, object_area; /* decaying sums over frames, as shares of the frame */
    uint32_t frames;                    /* learned from so far */
    float tick_fraction;                /* of a tick, carried to the next frame */
    int32_t age;                 /* ticks since the background was taken from a single frame */
    int32_t scene_change_frames; /* in a row, that no w could explain */
    pf_homography view;          /* takes the background's pixels to the last frame's */
    int32_t displaced;           /* ticks for which that has kept away from the identity */
    int32_t lost;                /* ticks for which no view has matched, plus 1; or 0 */
    int32_t settling; /* ticks until a background that restarted for that reason gives masks */
    int32_t crowded;  /* not 0: the last mask covered much of the frame */
} pf_model;

static inline int pf_ticks(float seconds)
{
    return (int)(seconds * PF_TICKS_PER_SECOND);
}

pf_image pf_image_alloc(pf_arena *arena, const pf_layout *layout);
void pf_model_alloc(pf_model *model, pf_arena *arena, const pf_layout *layout);

/* Takes the frame as the background. */
void pf_model_restart(pf_model *model, const pf_image *frame);

/* Clears the stored atoms. */
void pf_model_forget_atoms(pf_model *model);

/* Forgets what a restart keeps: what is known of the camera, the objects and their shadows. */
void pf_model_forget_scene(pf_model *model);

/* Call after changing the mean or the noise. */
void pf_model_fill_margins(pf_model *model);

#endif
