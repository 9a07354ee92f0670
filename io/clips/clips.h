/* A folder with a clip and a thumbnail for each event, and the page that shows them. These say why
 * they fail. */
#ifndef PF_IO_CLIPS_CLIPS_H
#define PF_IO_CLIPS_CLIPS_H

#include <proxflow/events.h>

#include "io/clips/catalogue.h"
#include "io/input/source.h"

typedef struct pf_clip_settings {
    pf_target folder;
    const pf_source *source; /* whose tee has the packets */
    int64_t before, after;   /* the margins */
    int64_t start, end;      /* of the run; the end may be INT64_MAX */
    int64_t limit;           /* of the folder, in bytes; or 0 */
} pf_clip_settings;

typedef struct pf_clip_frame {
    const AVFrame *decoded;
    const AVFrame *mask; /* or NULL */
    int64_t period;
    int part;
    bool follows_cut;
    const pf_tracked *tracked;
    int area; /* of what counts towards an event */
} pf_clip_frame;

typedef struct pf_clips pf_clips;

pf_clips *pf_clips_open(const pf_clip_settings *settings);
/* Takes each frame, after the events have. `open` is the event in progress, if it has an area. */
int pf_clips_add_frame(pf_clips *clips, const pf_clip_frame *frame, const pf_event *open);
int pf_clips_end_event(pf_clips *clips, const pf_event *event);
/* For a time that has passed without a frame. */
int pf_clips_wait(pf_clips *clips, int64_t time);
/* Accepts NULL. Fails if any clip or thumbnail has. */
int pf_clips_close(pf_clips *clips);

#endif
