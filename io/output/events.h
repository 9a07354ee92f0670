/* Finds the stretches of time in which objects move. Boxes and areas are in displayed pixels. */
#ifndef PF_IO_OUTPUT_EVENTS_H
#define PF_IO_OUTPUT_EVENTS_H

#include <proxflow/tracker.h>

#include "io/ffmpeg.h"

/* In less time than this no motion can be told, so a user who asks for such events gets any blob.
 */
enum { PF_MOTION_TIME = AV_TIME_BASE / 5 };

typedef struct pf_event {
    int64_t start, end;
    int peak_area; /* 0 if there is no event */
    int area;      /* in its last frame */
    pf_box box;
} pf_event;

typedef struct pf_event_settings {
    int min_area;       /* if not 0, a frame counts when it has this much foreground, of any kind */
    int64_t min_length; /* shorter events are left out */
    int64_t gap;        /* the stillness that ends an event */
} pf_event_settings;

/* Starts zeroed but for the settings. */
typedef struct pf_events {
    pf_event_settings settings;
    pf_event current;
    int64_t earliest; /* at which the next event can start */
    int64_t period;   /* of the last frame */
    int64_t blind;    /* the time since its end in which nothing could be seen */
    int count, too_short;
    long too_small; /* frames */
} pf_events;

/* Ends the open event if the gap after it has passed by `time`; INT64_MAX always does. Returns true
 * with the event if it is long enough to keep. */
bool pf_events_advance(pf_events *events, int64_t time, pf_event *ended);

/* A frame's activity: what its objects, or with a `min_area` its mask, add to an event. */
pf_event pf_events_measure(pf_events *events, const pf_object *objects, int count,
                           const AVFrame *mask, int64_t time, int64_t period);

/* For a frame that cannot be used. It is no stillness, so an event that it falls in goes on. */
void pf_events_skip(pf_events *events, int64_t period);

/* Call pf_events_advance first. */
void pf_events_add(pf_events *events, const pf_event *activity, int64_t period);

#endif
