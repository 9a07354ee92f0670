/* Moves pixels between the caller's images and the planes, undoing and redoing the shift. */
#ifndef PF_MODEL_CONVERT_H
#define PF_MODEL_CONVERT_H

#include "model/frame_state.h"
#include "model/workspace.h"

/* What the shift puts out of view is taken from `fill`. `region` is in the frame's position. While
 * a band is in the cache it is also held against `screen`, with B as the prediction. */
void pf_read_frame(const pf_workspace *ws, pf_observation *y, const pf_pixels *frame,
                   pf_shift shift, const pf_image *fill, const uint8_t *region, pf_evidence screen);

/* `extend` carries the mask on into what the background does not cover. */
void pf_write_mask(const pf_layout *layout, const uint8_t *plane, pf_shift shift, bool extend,
                   uint8_t *mask, ptrdiff_t stride);

/* To grey or RGB, with no padding. */
void pf_repack(const pf_workspace *ws, uint8_t *out, int channels, const pf_pixels *frame);

void pf_write_image(const pf_workspace *ws, const pf_image *image, pf_shift shift, uint8_t *pixels,
                    ptrdiff_t stride, int channels);

#endif
