/* A median of frames that prefers, in each place, those that others agree with. */
#ifndef PF_MODEL_MEDIAN_H
#define PF_MODEL_MEDIAN_H

#include "model/workspace.h"
#include "proxflow/separator.h"

typedef struct pf_median {
    int channels;
    int block, columns, rows; /* the side of a block, and the grid of them */
    uint16_t *difference;     /* by block, then by pair of samples */
    uint32_t *outliers;       /* by block: a bit for each sample that is left out of it */
    uint8_t *row[PF_PREVIEW_SAMPLE];
} pf_median;

void pf_median_alloc(pf_median *median, pf_arena *arena, const pf_layout *layout, int channels,
                     int count);

/* The samples and `out` are packed. */
void pf_consensus_median(const pf_median *median, const pf_workspace *ws, uint8_t *const *samples,
                         int count, uint8_t *out);

#endif
