/* One object's life: where it is expected, and whether it moves as a thing does. */
#ifndef PF_TRACK_TRACK_H
#define PF_TRACK_TRACK_H

#include <stdbool.h>

#include "proxflow/tracker.h"

enum { PF_AXES = 2, PF_TIME_SCALES = 2 };

/* A blob, or several that are taken as one. */
typedef struct pf_shape {
    float low[PF_AXES], high[PF_AXES], centre[PF_AXES]; /* its box, and its centroid */
    float area;
} pf_shape;

/* A stretch of the centroid's path in like steps, sampled at one time scale. */
typedef struct pf_glide {
    float from[PF_AXES], step[PF_AXES], area, first_area;
    double since_sample, duration; /* seconds */
    float distance;
    int steps;
} pf_glide;

typedef struct pf_track {
    int64_t id;
    pf_shape shape, swept;   /* the second's area is the peak */
    pf_shape seen;           /* its last blob, where it was */
    float carried[PF_AXES];  /* how far both sides of its box have lately gone the same way */
    float visible;           /* its area, or its share of a blob that holds others too */
    float velocity[PF_AXES]; /* pixels a second */
    int frames;              /* seen in */
    int coherence;           /* a score of how well its last frames were predicted */
    double age, unseen, merged, resting, moving_time; /* seconds */
    bool moving, has_moved;
    pf_glide glide[PF_TIME_SCALES];
} pf_track;

float pf_shape_side(const pf_shape *shape, int axis);
void pf_shape_join(pf_shape *shape, const pf_shape *other);
/* The area common to their boxes, each grown by `margin`. */
float pf_shape_overlap(const pf_shape *a, const pf_shape *b, float margin);

pf_track pf_track_start(const pf_shape *shape, double interval);
/* Moves the track to where it should be by now. */
void pf_track_predict(pf_track *track, double interval);
/* How well a shape matches the prediction; 0 if it is out of reach. */
float pf_track_affinity(const pf_track *track, const pf_shape *shape, float min_reach,
                        double interval);
/* How well a new track would continue one that is out of sight; 0 if it cannot. */
float pf_track_resemblance(const pf_track *lost, const pf_track *found);
/* Among `clutter`, short paths arise by chance, and motion takes longer to be believed. The
 * diagonal is the frame's. */
void pf_track_correct(pf_track *track, const pf_shape *shape, double interval, float diagonal,
                      bool clutter);
/* For a track that shares a blob with others: keeps the prediction, but inside the blob. */
void pf_track_confine(pf_track *track, const pf_shape *blob, double interval);

bool pf_track_is_established(const pf_track *track);
bool pf_track_is_lost(const pf_track *track, double interval);

#endif
