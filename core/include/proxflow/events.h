/* Finds events: the stretches of time in which a tracker's objects move.
 *
 * Times are in microseconds, on any clock that does not go back. Any call gives PF_ERR_ARGUMENT for
 * a null pointer that it does not say it accepts, or a value outside its range. */
#ifndef PROXFLOW_EVENTS_H
#define PROXFLOW_EVENTS_H

#include "tracker.h"

#ifdef __cplusplus
extern "C" {
#endif

/* In less time than this no motion can be told. */
enum { PF_MOTION_TIME = 200000 };

/* Start from pf_event_defaults. Each comment ends with the default. */
typedef struct pf_event_settings {
    /* Shorter events are left out. Below PF_MOTION_TIME, objects count whether or not they move.
     * PF_MOTION_TIME. */
    int64_t min_length;
    int64_t gap;      /* the stillness that ends an event; a second */
    int64_t earliest; /* no event is dated back before this; 0 */
    double reserved[5];
} pf_event_settings;

typedef struct pf_event {
    int64_t start, end; /* from the start of its first frame to the end of its last */
    int peak_area;      /* the most that its objects covered in a frame; 0 if there is no event */
    pf_box box;         /* around all their paths */
    int certain;        /* not 0: it can no longer be left out, as too short or as weather */
    double reserved[3];
} pf_event;

typedef struct pf_events {
    pf_event ended; /* the event that this call has ended, if any */
    pf_event open;  /* the one in progress, if any. Its start may yet move back, by up to 5 s */
    int area;       /* that counts towards it in this frame */
    /* Events so far: those that have ended, and those left out as too short or as weather. */
    int64_t count, too_short, weather;
    double reserved[4];
} pf_events;

typedef struct pf_event_finder pf_event_finder;

PF_API void pf_event_defaults(pf_event_settings *settings);

/* NULL settings are the defaults. Errors: MEMORY. */
PF_API pf_status pf_event_finder_create(pf_event_finder **finder,
                                        const pf_event_settings *settings);
/* Accepts NULL. */
PF_API void pf_event_finder_destroy(pf_event_finder *finder);

/* Takes what was tracked in the frame at `time`, which stands for `period`. NULL is a frame that
 * could not be used: that is no stillness, so an event that it falls in goes on. */
PF_API pf_status pf_event_finder_add(pf_event_finder *finder, const pf_tracked *tracked,
                                     int64_t time, int64_t period, pf_events *events);

/* For a time that has come without a frame, as when a camera is silent. */
PF_API pf_status pf_event_finder_wait(pf_event_finder *finder, int64_t time, pf_events *events);

/* Ends the open event, at the end of the video or at a cut. Frames may follow. */
PF_API pf_status pf_event_finder_flush(pf_event_finder *finder, pf_events *events);

#ifdef __cplusplus
}
#endif

#endif
