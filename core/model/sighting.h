/* What the tracker is shown of the frame that a separator has just processed. */
#ifndef PF_MODEL_SIGHTING_H
#define PF_MODEL_SIGHTING_H

#include "model/model.h"

/* Planes are in the background's position. */
typedef struct pf_sighting {
    const pf_layout *layout;
    const pf_tuning *tuning;
    const uint8_t *mask, *region; /* 0 or 1; the mask is NULL if no frame has been separated */
    const int8_t *change;         /* NULL under the paper preset, as `colours` is */
    const pf_image *colours;
    pf_homography view;        /* to the frame's position */
    pf_homography anchor_step; /* from where the background was for the frame before */
} pf_sighting;

pf_sighting pf_separator_sighting(const pf_separator *separator);

#endif
