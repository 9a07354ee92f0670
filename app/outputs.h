/* Writes a separated frame to every output that was asked for. These say why they fail. */
#ifndef PF_APP_OUTPUTS_H
#define PF_APP_OUTPUTS_H

#include "app/event_outputs.h"
#include "app/upscale.h"
#include "io/output/video_sink.h"

enum { PF_OUT_MASK, PF_OUT_OVERLAY, PF_OUT_CUTOUT, PF_OUT_BACKGROUND, PF_VIDEO_OUTPUTS };

/* Starts zeroed but for the job. Files are made with the first frame, so a failed start leaves
 * none. */
typedef struct pf_outputs {
    const pf_job *job;
    long frames;
    pf_upscaler upscaler;
    pf_scaler overlay_scaler;
    pf_video_sink *sink[PF_VIDEO_OUTPUTS];
    AVFrame *overlay, *cutout;
    pf_event_outputs events;
    pf_table object_table;
    pf_file stats;
} pf_outputs;

bool pf_has_outputs(const pf_options *options);
int pf_outputs_write(pf_outputs *outputs, const pf_item *item);
int pf_outputs_close(pf_outputs *outputs);

#endif
