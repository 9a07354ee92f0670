/* One object from frame to frame: where it is expected, and which blob is likely to be it. */
#ifndef PF_TRACK_TRACK_H
#define PF_TRACK_TRACK_H

#include "track/motion.h"

typedef struct pf_track {
    int64_t id;
    pf_shape shape;          /* where it is believed to be, with any part that is hidden */
    pf_shape seen;           /* its blob, or its place in one that holds others too */
    pf_shape usual;          /* for its sides and area: a running mean of its blobs */
    pf_palette palette;      /* a running sum */
    float visible;           /* its area, or its share of a blob that holds others too */
    float velocity[PF_AXES]; /* pixels a second */
    int frames;              /* seen in */
    int coherence;           /* a score of how well its last frames were predicted */
    double unseen, merged;   /* seconds */
    pf_motion motion;
    bool was_subject; /* it has been reported as moving */
} pf_track;

pf_track pf_track_start(const pf_detection *detection, const pf_tracking_step *step);
/* Moves the track and its past with the background, which is no motion of its own. */
void pf_track_move(pf_track *track, const pf_homography *map);
/* Moves the track to where it should be by now. */
void pf_track_predict(pf_track *track, const pf_tracking_step *step);
/* How well a detection matches the prediction; 0 if it is out of reach. */
float pf_track_affinity(const pf_track *track, const pf_detection *detection,
                        const pf_tracking_step *step);
/* How well a new track would continue one that is out of sight; 0 if it cannot. */
float pf_track_resemblance(const pf_track *lost, const pf_track *found, const pf_tuning *tuning);
void pf_track_correct(pf_track *track, const pf_detection *detection, const pf_tracking_step *step);
/* For a track that shares a blob with others: keeps the prediction, but inside the blob.
 * `largest` is the usual area of the larger of it and the one in front. */
void pf_track_confine(pf_track *track, const pf_detection *blob, float largest,
                      const pf_tracking_step *step);

bool pf_track_is_established(const pf_track *track);
bool pf_track_is_lost(const pf_track *track, const pf_tracking_step *step);

#endif
