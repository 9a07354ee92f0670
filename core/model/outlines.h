/* Whether each blob's outline lies in the frame or in the background. */
#ifndef PF_MODEL_OUTLINES_H
#define PF_MODEL_OUTLINES_H

#include "model/frame_state.h"
#include "model/workspace.h"

typedef struct pf_outline {
    float gone, come;   /* votes: its edges are sharper in the background; in the frame */
    float sharp;        /* come less gone, counting only where the contrast falls away */
    float open, hidden; /* steps of the outline that face the background; other foreground */
    int32_t first_run, end_run;
    /* For the callers. */
    float contrast, scale;
    bool absorbed;
} pf_outline;

/* For each of the workspace's blobs, which are those of `plane`, a part of the solution's mask. */
void pf_trace_outlines(pf_outline *outline, const pf_workspace *ws, const uint8_t *plane,
                       const pf_image *frame, const pf_solution *solution);

#endif
