/* Greedy nearest-neighbour association of detections with constant-velocity tracks. */
#ifndef PF_TRACK_ASSOCIATION_H
#define PF_TRACK_ASSOCIATION_H

#include "track/track.h"

enum { PF_UNMATCHED = -1 };

typedef struct pf_association {
    int16_t detection_of[PF_MAX_OBJECTS]; /* by track */
    int16_t track_of[PF_MAX_OBJECTS];     /* by detection */
    float affinity[PF_MAX_OBJECTS][PF_MAX_OBJECTS];
} pf_association;

/* Pairs them, and corrects each track that is in view. Detections that are pieces of one object are
 * joined. */
void pf_associate(pf_association *association, pf_track *tracks, int track_count,
                  pf_detections *detections, const pf_tracking_step *step);

#endif
