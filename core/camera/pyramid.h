/* A plane of luma at its own size and at successive halves of it. */
#ifndef PF_CAMERA_PYRAMID_H
#define PF_CAMERA_PYRAMID_H

#include "dsp/dsp.h"

enum { PF_MAX_LEVELS = 9 };

typedef struct pf_level {
    int width, height, stride;
    const int16_t *luma;
} pf_level;

typedef struct pf_pyramid {
    int count;
    pf_level level[PF_MAX_LEVELS];
    int16_t *memory[PF_MAX_LEVELS]; /* of every level but the first, which is the caller's plane */
} pf_pyramid;

void pf_pyramid_alloc(pf_pyramid *pyramid, pf_arena *arena, const pf_layout *layout);

/* Fills the other levels from the first. */
void pf_pyramid_build(const pf_pyramid *pyramid, const pf_dsp *dsp);

#endif
