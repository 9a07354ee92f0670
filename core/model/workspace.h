/* What every pass over one separator's planes works with. */
#ifndef PF_MODEL_WORKSPACE_H
#define PF_MODEL_WORKSPACE_H

#include "dsp/dsp.h"
#include "util/blobs.h"

typedef struct pf_workspace {
    pf_layout layout;
    pf_tuning tuning;
    pf_dsp dsp;
    pf_pool *pool;
    pf_blobs blobs;
    uint8_t *scratch; /* a plane, which is left clear */
} pf_workspace;

#endif
