/* Finds a job's events, and writes them as records and as clips. These say why they fail. */
#ifndef PF_APP_EVENT_OUTPUTS_H
#define PF_APP_EVENT_OUTPUTS_H

#include "app/item.h"
#include "io/clips/clips.h"
#include "io/output/records.h"

/* Starts zeroed. */
typedef struct pf_event_outputs {
    const pf_job *job;
    int part; /* of the source, at the last frame */
    pf_event_finder *finder;
    pf_events events;
    long too_small; /* frames with less foreground than --event-area */
    pf_table table, alerts;
    bool has_alerted; /* of the open event */
    pf_clips *clips;  /* or NULL */
} pf_event_outputs;

bool pf_wants_events(const pf_options *options);

int pf_event_outputs_open(pf_event_outputs *outputs, const pf_job *job);
/* `mask` is at the displayed size, and is needed only for --event-area. */
int pf_event_outputs_write(pf_event_outputs *outputs, const pf_item *item, const AVFrame *mask);
/* For a time that has passed without a frame. */
int pf_event_outputs_wait(pf_event_outputs *outputs, int64_t time);
int pf_event_outputs_close(pf_event_outputs *outputs);

#endif
