/* Follows the blobs of a series of masks as objects.
 *
 * Any call gives PF_ERR_ARGUMENT for a null pointer that it does not say it accepts, a stride
 * shorter than a row, or a value outside its range. */
#ifndef PROXFLOW_TRACKER_H
#define PROXFLOW_TRACKER_H

#include <stddef.h>
#include <stdint.h>

#include "status.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Followed at once. Of more blobs than this, the smallest are left out, and counted. */
enum { PF_MAX_OBJECTS = 256 };

typedef struct pf_box {
    int x, y, width, height;
} pf_box;

typedef struct pf_object {
    /* From 1, once it has been followed for a few frames; until then 0. It survives a split, and a
     * second or so out of sight. */
    int64_t id;
    pf_box box;
    int area;   /* pixels */
    double age; /* seconds since its first frame */
    /* Not 0: it has moved coherently, and has not since rested for ten seconds. Where frames are
     * half a second apart or more, no motion can be followed, and every object counts as moving. */
    int moving;
    /* While it is moving: for how many seconds, its largest area, and the box that it has swept.
     * They reach back before the frame in which the motion became certain. */
    double moving_time;
    int peak_area;
    pf_box swept;
    double reserved[4];
} pf_object;

typedef struct pf_tracked {
    const pf_object *objects; /* those in view, which last until the next call */
    int count;
    /* Blobs so far that never moved: those that lasted less than 0.2 seconds, and the others. */
    int64_t brief, stationary;
    int64_t overflow; /* blobs so far that were beyond PF_MAX_OBJECTS */
    double reserved[4];
} pf_tracked;

typedef struct pf_tracker pf_tracker;

/* Blobs of fewer than `min_size` pixels are ignored. Sizes are limited as a separator's are.
 * Errors: TOO_LARGE, MEMORY. */
PF_API pf_status pf_tracker_create(pf_tracker **tracker, int width, int height, double min_size);
/* Accepts NULL. */
PF_API void pf_tracker_destroy(pf_tracker *tracker);

/* Takes the next mask, which came `interval` seconds after the last. Any byte but 0 is foreground.
 */
PF_API pf_status pf_tracker_update(pf_tracker *tracker, const uint8_t *mask, ptrdiff_t stride,
                                   double interval, pf_tracked *tracked);

/* Drops every object, as at a cut in the video. Ids go on rising. */
PF_API void pf_tracker_reset(pf_tracker *tracker);

#ifdef __cplusplus
}
#endif

#endif
