/* Gives a frame's pictures at the displayed size. */
#ifndef PF_APP_UPSCALE_H
#define PF_APP_UPSCALE_H

#include "app/item.h"

/* An item's pictures at the displayed size. Starts zeroed. */
typedef struct pf_upscaler {
    struct pf_upscaled {
        AVFrame *frame;
        pf_scaler scaler;
    } input, background, mask;
} pf_upscaler;

/* Each frame lasts until the same call is made again. They say why they return NULL. */
const AVFrame *pf_displayed_input(pf_upscaler *upscaler, const pf_job *job, const pf_item *item);
const AVFrame *pf_displayed_background(pf_upscaler *upscaler, const pf_job *job,
                                       const pf_item *item);
const AVFrame *pf_displayed_mask(pf_upscaler *upscaler, const pf_job *job, const pf_item *item);
void pf_upscaler_free(pf_upscaler *upscaler);

#endif
