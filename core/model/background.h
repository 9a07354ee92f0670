/* Writes Xw for the caller. */
#ifndef PF_MODEL_BACKGROUND_H
#define PF_MODEL_BACKGROUND_H

#include "model/scene.h"

/* In the last frame's position, as grey or RGB. It writes nothing else, and uses no thread of the
 * pool, so several callers may do this at once. */
void pf_write_background(const pf_scene *scene, uint8_t *pixels, ptrdiff_t stride, int channels);

#endif
