#ifndef PF_APP_ENLARGER_H
#define PF_APP_ENLARGER_H

#include "app/job.h"

/* An item's pictures at the displayed size. Starts zeroed. */
typedef struct pf_enlarger {
    struct pf_enlarged {
        AVFrame *frame;
        pf_scaler scaler;
    } input, background, mask;
} pf_enlarger;

/* Each frame lasts until the same call is made again. They say why they return NULL. */
const AVFrame *pf_displayed_input(pf_enlarger *enlarger, const pf_job *job, const pf_item *item);
const AVFrame *pf_displayed_background(pf_enlarger *enlarger, const pf_job *job,
                                       const pf_item *item);
const AVFrame *pf_displayed_mask(pf_enlarger *enlarger, const pf_job *job, const pf_item *item);
void pf_enlarger_free(pf_enlarger *enlarger);

#endif
