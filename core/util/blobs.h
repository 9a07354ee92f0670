/* The connected regions of a plane of zeros and ones, as runs along its rows. */
#ifndef PF_UTIL_BLOBS_H
#define PF_UTIL_BLOBS_H

#include "util/plane.h"

typedef struct pf_run {
    int32_t start, length; /* in the plane */
    int32_t blob;
} pf_run;

typedef struct pf_blobs {
    pf_run *run;
    int32_t *area; /* by blob */
    int run_count, count;
} pf_blobs;

int pf_max_blobs(const pf_layout *layout);
void pf_blobs_alloc(pf_blobs *blobs, pf_arena *arena, const pf_layout *layout);

/* Finds the regions of ones, which connect across corners. */
void pf_blobs_find(pf_blobs *blobs, const pf_layout *layout, const uint8_t *plane);

#endif
