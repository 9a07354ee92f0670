/* The objects of a job's masks, in displayed pixels. */
#ifndef PF_APP_OBJECTS_H
#define PF_APP_OBJECTS_H

#include <proxflow/tracker.h>

#include "io/ffmpeg.h"

typedef struct pf_objects {
    pf_tracked tracked; /* its objects are those below */
    pf_object object[PF_MAX_OBJECTS];
} pf_objects;

/* `mask` is at the working size. */
pf_status pf_track_objects(pf_objects *objects, pf_tracker *tracker, const AVFrame *mask,
                           pf_size displayed, double interval);

#endif
