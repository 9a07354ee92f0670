/* Tells what is alive from what only differs from the background.
 *
 * Something that moves, even in one place, makes some pixels brighter while it makes others
 * darker. A change of light goes one way, and a parcel or a ghost changes nothing. */
#ifndef PF_MODEL_LIFE_H
#define PF_MODEL_LIFE_H

#include "model/frame_state.h"
#include "model/workspace.h"

/* A blob's life rises while it stirs and falls while it does not. From PF_ALIVE on it stays. */
enum { PF_ALIVE = 128 };

/* Pixels in and around a blob that have lately changed. */
typedef struct pf_changes {
    int32_t brighter, darker;
} pf_changes;

/* Runs change detection on the active tiles. */
void pf_detect_changes(const pf_workspace *ws, const pf_change_step *step, const uint8_t *active);

/* Adds the changes along one run of the mask, and just outside the mask beside it: that is where a
 * plain object uncovers the background. */
void pf_count_changes(pf_changes *changes, const int8_t *change, const uint8_t *mask,
                      const pf_run *run, int stride);

bool pf_is_stirring(pf_changes changes, float area, const pf_tuning *tuning);

/* A blob's life, `ticks` after it was `life`. */
uint8_t pf_next_life(float life, bool stirring, int ticks, const pf_tuning *tuning);

#endif
