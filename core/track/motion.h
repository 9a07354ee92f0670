/* Whether an object moves: whether it travels, or stirs in one place as living things do. */
#ifndef PF_TRACK_MOTION_H
#define PF_TRACK_MOTION_H

#include "track/detections.h"

/* Seconds. Across a longer step between frames, things move too far to be followed. */
#define PF_SPARSE_INTERVAL 0.5

enum { PF_TIME_SCALES = 2 };

/* What all tracks share in one frame. */
typedef struct pf_tracking_step {
    const pf_tuning *tuning;
    double interval;        /* seconds since the last frame */
    float diagonal, pixels; /* of the frame */
} pf_tracking_step;

/* A stretch of the centroid's path in like steps, sampled at one time scale. */
typedef struct pf_steady_motion {
    float from[PF_AXES], step[PF_AXES], area, first_area;
    double since_sample, duration; /* seconds */
    float distance;
    int steps;
} pf_steady_motion;

typedef struct pf_motion {
    bool has_moved;
    /* Seconds since it appeared; since its motion began, and last showed; and since it was seen. */
    double age, moving_time, resting, since_seen;
    pf_shape swept; /* the box around its path, with its peak area */

    pf_shape last; /* its blob when it was last seen */
    pf_steady_motion steady[PF_TIME_SCALES];
    float box_displacement[PF_AXES]; /* how far both sides of its box have lately gone one way */
    double stirring;                 /* the seconds for which it has, less those of the pauses */

    /* For weather.h. */
    double followed; /* seconds for which it has been where it was expected */
    float origin[PF_AXES];
    bool stands_out;
} pf_motion;

pf_motion pf_motion_start(const pf_shape *shape, const pf_tracking_step *step);
/* Moves its past along an axis. */
void pf_motion_move(pf_motion *motion, int axis, float by);
/* For every frame, and before either of the next two. */
void pf_motion_advance(pf_motion *motion, const pf_tracking_step *step);
/* It is `coherent` if its last few frames were well predicted. */
void pf_motion_observe(pf_motion *motion, const pf_detection *detection, bool coherent,
                       const pf_tracking_step *step);
/* For an object that is believed to be at `shape`, within a blob that holds others too. */
void pf_motion_observe_merged(pf_motion *motion, const pf_shape *shape, const pf_detection *blob,
                              const pf_tracking_step *step);

/* Whether it has moved, and has not rested for long since. */
bool pf_motion_is_recent(const pf_motion *motion);
/* How many seconds back its next motion would be dated. */
double pf_motion_lead(const pf_motion *motion);

#endif
