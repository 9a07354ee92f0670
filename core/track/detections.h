/* The blobs of one mask, measured for the tracker. */
#ifndef PF_TRACK_DETECTIONS_H
#define PF_TRACK_DETECTIONS_H

#include "model/life.h"
#include "model/sighting.h"
#include "track/palette.h"
#include "track/shape.h"

typedef struct pf_detection {
    pf_shape shape;
    pf_palette palette;
    pf_changes changes;
    bool is_in_pieces;
} pf_detection;

typedef struct pf_detections {
    pf_detection item[PF_MAX_OBJECTS]; /* the largest first */
    int count;
    int left_out; /* for want of room */

    pf_layout layout;
    double min_size;
    uint8_t *mask; /* a plane of 0 and 1, which the caller fills */
    pf_blobs blobs;
    struct pf_ranked_blob *ranked;
    int16_t *item_of; /* by blob */
} pf_detections;

void pf_detections_alloc(pf_detections *detections, pf_arena *arena, const pf_layout *layout,
                         double min_size);

/* From their `mask`, and the sighting's colours and changes if it has them. */
void pf_detect(pf_detections *detections, const pf_sighting *sighting);

void pf_detection_join(pf_detection *detection, const pf_detection *other);

#endif
