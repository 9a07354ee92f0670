/* Brings deep grey and RGB frames that fill a narrow range, as those of thermal cameras and
 * microscopes do, to 8 bits by a window on that range. The window follows drift slowly. */
#ifndef PF_IO_INPUT_FILTERS_RANGE_MAP_H
#define PF_IO_INPUT_FILTERS_RANGE_MAP_H

#include "io/ffmpeg.h"

/* Starts zeroed. */
typedef struct pf_range_map {
    double low, high; /* the window; both 0 before the first frame */
    int64_t time;     /* of the last frame */
    float *row;
} pf_range_map;

/* Replaces the frame, or leaves it alone. Says why it fails. */
int pf_range_map_apply(pf_range_map *map, AVFrame *frame, const char *label);
void pf_range_map_free(pf_range_map *map);

#endif
