/* The objects of a job's masks, in displayed pixels. */
#ifndef PF_APP_OBJECTS_H
#define PF_APP_OBJECTS_H

#include <proxflow/events.h>

#include "app/cli/options.h"

typedef struct pf_objects {
    pf_tracked tracked; /* its objects are those below */
    pf_object object[PF_MAX_OBJECTS];
} pf_objects;

/* Copies what the tracker has found at the working size. */
void pf_scale_objects(pf_objects *objects, const pf_tracked *tracked, pf_size working,
                      pf_size displayed);

/* All of a mask's foreground as one moving object, which has no area if there is none. */
pf_object pf_mask_as_object(const AVFrame *mask);

static inline pf_event_settings pf_event_settings_of(const pf_options *o)
{
    return (pf_event_settings){
        .min_length = o->event_length, .gap = o->event_gap, .earliest = o->start};
}

#endif
