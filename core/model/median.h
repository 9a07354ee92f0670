/* A median of frames that prefers, in each place, those with the least motion around it. */
#ifndef PF_MODEL_MEDIAN_H
#define PF_MODEL_MEDIAN_H

#include "model/workspace.h"
#include "proxflow/separator.h"

typedef struct pf_median {
    int channels, columns, rows;
    uint32_t *motion; /* by cell, then sample: a summed-area table */
    uint8_t *row[PF_PREVIEW_SAMPLE];
} pf_median;

void pf_median_alloc(pf_median *median, pf_arena *arena, const pf_layout *layout, int channels,
                     int count);

/* The samples and `out` are packed. */
void pf_calm_median(const pf_median *median, const pf_workspace *ws, uint8_t *const *samples,
                    int count, uint8_t *out);

#endif
