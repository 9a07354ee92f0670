/* Follows the blobs of a series of masks as objects.
 *
 * Any call gives PF_ERR_ARGUMENT for a null pointer that it does not say it accepts, a stride
 * shorter than a row, or a value outside its range. */
#ifndef PROXFLOW_TRACKER_H
#define PROXFLOW_TRACKER_H

#include <stddef.h>
#include <stdint.h>

#include "separator.h"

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
    /* Not 0: it has travelled, or stirred in one place as living things do; it is not weather; and
     * it has not since rested for ten seconds. Where frames are half a second apart or more, no
     * motion can be followed, and every object counts as moving. */
    int moving;
    /* While it is moving: for how many seconds, its largest area, and the box that it has swept.
     * They reach back before the frame in which the motion became certain. */
    double moving_time;
    int peak_area;
    pf_box swept;
    double resting; /* while it is moving: seconds since it last travelled or stirred */
    double reserved[3];
} pf_object;

typedef struct pf_tracked {
    const pf_object *objects; /* those in view, which last until the next call */
    int count;
    /* Blobs so far that never moved: those that lasted less than 0.2 seconds, and the others. */
    int64_t brief, stationary;
    int64_t overflow; /* blobs so far that were beyond PF_MAX_OBJECTS */
    int64_t weather;  /* blobs so far that moved, but were put down to weather */
    /* Not 0: small, brief things are appearing all the time, as in rain or snow. */
    int in_weather;
    /* Not 0: some moving object is too large or too lasting to be weather, should that set in. */
    int certain;
    /* Seconds before this frame to which motion may yet be dated back: by a newcomer that starts to
     * move, or by a resting object that goes on. 0 if there is neither. */
    double undecided;
    double reserved[1];
} pf_tracked;

typedef struct pf_tracker pf_tracker;

/* Blobs of fewer than `min_size` pixels are ignored. Sizes are limited as a separator's are.
 * Errors: TOO_LARGE, MEMORY. */
PF_API pf_status pf_tracker_create(pf_tracker **tracker, int width, int height, double min_size);
/* Accepts NULL. */
PF_API void pf_tracker_destroy(pf_tracker *tracker);

/* Takes the frame that a separator of the same size has just processed, which came `interval`
 * seconds after the last one taken. Besides the mask it sees the pixels, and so it can tell what is
 * alive in one place, and tell objects apart by colour. One interval of half a second or more,
 * among much shorter ones, is a gap that nothing is followed across. */
PF_API pf_status pf_tracker_follow(pf_tracker *tracker, const pf_separator *separator,
                                   double interval, pf_tracked *tracked);

/* The same for a mask from anywhere, in which any byte but 0 is foreground. Only what travels
 * counts as moving. */
PF_API pf_status pf_tracker_update(pf_tracker *tracker, const uint8_t *mask, ptrdiff_t stride,
                                   double interval, pf_tracked *tracked);

/* Not 0: put nothing down to weather. Accepts NULL. */
PF_API void pf_tracker_keep_weather(pf_tracker *tracker, int keep);

/* Drops every object, as at a cut in the video. Ids go on rising. */
PF_API void pf_tracker_reset(pf_tracker *tracker);

#ifdef __cplusplus
}
#endif

#endif
