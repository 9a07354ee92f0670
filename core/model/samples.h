/* The frames that a background will be learned from. */
#ifndef PF_MODEL_SAMPLES_H
#define PF_MODEL_SAMPLES_H

#include <stdint.h>

#include "util/arena.h"

typedef struct pf_samples {
    size_t row_size;
    int rows, capacity;
    bool thin; /* when full, drop every other frame and go on; otherwise keep the first */

    pf_arena arena;
    uint8_t **frame; /* packed */
    int count;
    int64_t offered, spacing;
} pf_samples;

/* Counts a frame, and returns where to put it: NULL if it is not wanted, or if the arena has
 * failed. */
uint8_t *pf_samples_offer(pf_samples *samples);
/* Counts as offered the next frames that thinning would drop, and returns how many they are. */
int pf_samples_skip(pf_samples *samples);
void pf_samples_clear(pf_samples *samples);

#endif
