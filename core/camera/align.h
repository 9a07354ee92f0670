/* Follows the camera: finds the view that takes the background to a frame. */
#ifndef PF_CAMERA_ALIGN_H
#define PF_CAMERA_ALIGN_H

#include "camera/direct_fit.h"
#include "model/workspace.h"

/* Pixels: the dictionary's own atoms make up for a displacement below this. */
#define PF_MIN_DISPLACEMENT 0.5f

typedef struct pf_aligner {
    pf_pyramid background, frame;
    pf_landmarks landmarks[PF_MAX_LEVELS];
} pf_aligner;

typedef struct pf_alignment {
    pf_homography view; /* exactly the identity, unless the camera has clearly moved */
    bool is_lost;       /* no view matches the frame; `view` is then the model's last one */
} pf_alignment;

void pf_aligner_alloc(pf_aligner *aligner, pf_arena *arena, const pf_layout *layout);

/* Starts from the model's last view. `luma` is the frame's, in its own position. */
pf_alignment pf_align(pf_aligner *aligner, const pf_workspace *ws, const pf_model *model,
                      const int16_t *luma);

#endif
