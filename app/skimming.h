/* Passes over frames when only events are wanted, and goes back to them if something changes. */
#ifndef PF_APP_SKIMMING_H
#define PF_APP_SKIMMING_H

#include "app/item.h"

enum { PF_MAX_PASSED = 7 };

/* Frames that are decoded, but neither converted nor separated yet. */
typedef struct pf_passed_frames {
    pf_item *item[PF_MAX_PASSED];
    int count;
} pf_passed_frames;

/* Whether the job's outputs and input allow it. */
bool pf_job_can_skim(const pf_job *job);

/* Adds the frame to those passed over, if a later one may stand for it. Returns whether it has. */
bool pf_pass_over(const pf_job *job, pf_passed_frames *passed, pf_item *item);

/* Separates and tracks the frame that follows those passed over. Returns 1 if it stands for them:
 * all then have results. Returns 0, with nothing changed, if each must be processed after all; or
 * says why it fails and returns -1. */
int pf_job_skim(pf_job *job, const pf_passed_frames *passed, pf_item *item);

#endif
