/* How much moved, over a time that may keep growing, in a fixed number of bins. */
#ifndef PF_IO_OUTPUT_ACTIVITY_H
#define PF_IO_OUTPUT_ACTIVITY_H

#include <stdint.h>

enum { PF_ACTIVITY_BINS = 512 };

typedef struct pf_activity {
    int64_t start, span; /* the times that the bins cover */
    /* The largest share of the frame that moved; negative where no frame has been seen. */
    float share[PF_ACTIVITY_BINS];
} pf_activity;

/* `span` may be a guess, or 0: it is doubled as often as it has to be. */
void pf_activity_init(pf_activity *activity, int64_t start, int64_t span);
void pf_activity_add(pf_activity *activity, int64_t time, int64_t period, float share);
int pf_activity_bin(const pf_activity *activity, int64_t time);
/* Sets each bin's height from 0 to 1, or negative, on a scale that shows small things too. */
void pf_activity_heights(const pf_activity *activity, float *height);

#endif
