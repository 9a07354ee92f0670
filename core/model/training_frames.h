/* The frames that a background will be learned from. */
#ifndef PF_MODEL_TRAINING_FRAMES_H
#define PF_MODEL_TRAINING_FRAMES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct pf_training_frames {
    size_t row_size;
    int rows, capacity;
    bool thin; /* when full, drop every other frame and go on; otherwise keep the first */

    uint8_t **frame; /* packed */
    bool failed;     /* the last offer, for want of memory */
    int count;
    int64_t offered, spacing;
} pf_training_frames;

/* Counts a frame, and returns where to put it: NULL if it is not wanted, or if that has
 * `failed`. */
uint8_t *pf_training_frames_offer(pf_training_frames *samples);
/* Counts as offered the next frames that thinning would drop, and returns how many they are. */
int pf_training_frames_skip(pf_training_frames *samples);
/* Frees one frame early, for memory's sake. Only clearing may follow. */
void pf_training_frames_release(pf_training_frames *samples, const uint8_t *frame);
void pf_training_frames_clear(pf_training_frames *samples);

#endif
