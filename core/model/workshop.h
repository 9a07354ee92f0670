#ifndef PF_MODEL_WORKSHOP_H
#define PF_MODEL_WORKSHOP_H

#include "dsp/dsp.h"
#include "model/blobs.h"

/* What every pass over one separator's planes works with. */
typedef struct pf_workshop {
    pf_layout layout;
    pf_dsp dsp;
    pf_pool *pool;
    pf_blobs blobs;
    uint8_t *scratch; /* a plane */
} pf_workshop;

#endif
