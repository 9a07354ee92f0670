/* What belongs to one frame. Planes are in the background's position. */
#ifndef PF_MODEL_FRAME_STATE_H
#define PF_MODEL_FRAME_STATE_H

#include "model/model.h"

/* The frame y. */
typedef struct pf_observation {
    pf_image image;
    /* If the view is not the identity: the frame in its own position. Otherwise spare planes. */
    pf_image unaligned;
    const uint8_t *valid; /* 1 inside the region, less what is out of view */
    uint8_t *explained;   /* by tile: whether it is within the noise of B */
    uint8_t *in_view;     /* what `valid` is, if the view is not the identity */
} pf_observation;

typedef struct pf_solution {
    pf_image background; /* Xw; not in the tiles where it `is_mean` */
    uint8_t *active;     /* by tile: whether it may hold foreground */
    uint8_t *is_mean;    /* by tile: whether B stands for Xw, and nothing has been written */
    int16_t *gain;       /* of the local light, which Xw includes; only in active tiles */
    int16_t *contrast;   /* of y with Xw */
    uint8_t *support;    /* of e */
    uint8_t *mask;       /* the support after clean-up */
} pf_solution;

#endif
