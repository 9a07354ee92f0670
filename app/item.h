/* Holds one frame and its results, on their way through the pipeline. */
#ifndef PF_APP_ITEM_H
#define PF_APP_ITEM_H

#include "app/job.h"
#include "app/objects.h"

typedef struct pf_item {
    AVFrame *decoded;
    /* At the working size. `input` is `decoded` or `scaled`, or NULL until it is converted;
     * `background` is there if wanted. */
    const AVFrame *input;
    AVFrame *scaled, *background, *mask;
    int64_t time;
    double interval;  /* seconds since the frame before */
    int64_t period;   /* for which the frame stands */
    bool warm_up;     /* it comes before --start, and has no output */
    bool damaged;     /* its mask is empty, and nothing is learned from it */
    bool passed_over; /* it has no mask, and its objects are those of an earlier frame */
    bool idle;        /* it is no frame, and has only a time that has passed without one */
    pf_discontinuity discontinuity;
    int part;     /* of the source */
    long dropped; /* frames so far */
    pf_frame_info info;
    pf_objects objects;             /* only if the job has a tracker */
    double decode_time, solve_time; /* seconds */
} pf_item;

/* Says why it fails. Free the item either way. */
int pf_item_alloc(pf_item *item, const pf_job *job);
void pf_item_free(pf_item *item);

#endif
