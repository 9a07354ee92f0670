/* Whether each blob's outline lies in the frame or in the background. */
#ifndef PF_MODEL_OUTLINES_H
#define PF_MODEL_OUTLINES_H

#include "model/frame_state.h"
#include "model/life.h"

typedef struct pf_outline {
    float removed, appeared; /* votes: its edges are sharper in the background; in the frame */
    float sharp;        /* appeared less removed, counting only where the contrast falls away */
    float open, hidden; /* steps of the outline that face the background; other foreground */
    float around[PF_CHANNELS]; /* the sum of the frame's colours just outside the open steps */
    float in_frame[PF_CHANNELS], in_background[PF_CHANNELS], area; /* sums over the blob */
    int32_t first_run, end_run;
    /* For the callers. */
    float contrast, scale;
    bool absorbed;
    pf_changes changes;
    float life, inherited; /* the sum of the last frame's life under it, over this many pixels */
} pf_outline;

/* For each of the workspace's blobs, which are those of `plane`, a part of the solution's mask. */
void pf_trace_outlines(pf_outline *outline, const pf_workspace *ws, const uint8_t *plane,
                       const pf_image *frame, const pf_solution *solution);

/* From -1 to 1: negative if the blob's mean colour is nearer to its surroundings' in the frame than
 * in the background, as a ghost's is. That holds even where the outline is too blurred to tell. */
float pf_colour_lean(const pf_outline *outline);

#endif
