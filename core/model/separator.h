/* The separator's insides, for the files that implement its public calls. */
#ifndef PF_MODEL_SEPARATOR_H
#define PF_MODEL_SEPARATOR_H

#include "model/scene.h"
#include "model/training_frames.h"

struct pf_separator {
    pf_separator_settings settings;
    int channels;
    bool learned, previewed;
    pf_training_frames samples; /* under the paper preset they stay, as the model */
    pf_arena arena;
    pf_workspace ws;
    pf_region region;
    pf_scene scene;           /* the default preset's model */
    uint8_t *support, *mask;  /* planes, for the paper preset */
    const uint8_t *last_mask; /* the plane that the caller's last mask came from, or NULL */
    pf_image last_frame;      /* the planes of that frame */
    uint8_t *packed;          /* its frame */
    pf_arena solver_arena;
    pf_frame_solver solver; /* allocated once there is a tolerance */
};

/* Makes room in `solver` for at least `atoms` atoms. Changes nothing when it fails. */
pf_status pf_reserve_solver(pf_separator *separator, int atoms);

#endif
