/* What the window shows. */
#ifndef PF_UI_PICTURE_H
#define PF_UI_PICTURE_H

#include <stdbool.h>
#include <stdint.h>

/* The pixels are packed: RGB, RGB, and one byte of 0 or 255. */
typedef struct pf_picture {
    int width, height;
    uint8_t *input, *background, *mask;
} pf_picture;

typedef struct pf_caption {
    const char *state; /* such as "learning the background", or "" */
    double seconds, rate, foreground, sensitivity;
    bool groups, paused;
    long dropped;
} pf_caption;

#endif
