/* A scene drawn in code: figures that walk, a tree that sways, sensor noise and a passing cloud. */
#ifndef PF_IO_INPUT_DEMO_DEMO_SCENE_H
#define PF_IO_INPUT_DEMO_DEMO_SCENE_H

#include <stddef.h>
#include <stdint.h>

enum { PF_DEMO_WIDTH = 400, PF_DEMO_HEIGHT = 240, PF_DEMO_FRAMES = 500 };

/* Draws frame `index` as RGB, or its true mask as 0 and 255. */
void pf_demo_draw(int index, uint8_t *pixels, ptrdiff_t stride);
void pf_demo_truth(int index, uint8_t *mask, ptrdiff_t stride);

#endif
