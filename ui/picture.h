/* What the window shows. */
#ifndef PF_UI_PICTURE_H
#define PF_UI_PICTURE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef enum pf_view {
    PF_VIEW_INPUT,
    PF_VIEW_BACKGROUND,
    PF_VIEW_MASK,
    PF_VIEW_OVERLAY,
    PF_VIEW_ALL
} pf_view;

typedef struct pf_plane {
    const uint8_t *bytes;
    ptrdiff_t stride;
} pf_plane;

/* The mask and the region have one byte of 0 or 255 for each pixel, and the rest are RGB. */
typedef struct pf_picture {
    int width, height;
    pf_plane view[PF_VIEW_ALL], region;
} pf_picture;

/* A part of the picture, in shares of its sides. */
typedef struct pf_area {
    double left, top, right, bottom;
} pf_area;

enum { PF_TIMELINE_BINS = 512 };

typedef struct pf_timeline_view {
    float height[PF_TIMELINE_BINS]; /* from 0 to 1; negative where nothing has been seen yet */
    bool in_event[PF_TIMELINE_BINS];
    double position; /* from 0 to 1 */
} pf_timeline_view;

typedef struct pf_caption {
    const char *state; /* such as "learning the background", or "" */
    double seconds, rate, foreground, sensitivity;
    bool groups, paused;
    long dropped;
    char note[160]; /* shown in place of the rest, if it is not empty */
    pf_timeline_view timeline;
} pf_caption;

#endif
