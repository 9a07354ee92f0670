/* Moves pixels between the caller's images and the planes. */
#ifndef PF_MODEL_CONVERT_H
#define PF_MODEL_CONVERT_H

#include "model/frame_state.h"
#include "model/workspace.h"

/* Reads a frame in its own position. While a band is in the cache it is also held against `screen`,
 * unless that is NULL, to find the tiles that are explained. */
void pf_read_frame(const pf_workspace *ws, pf_observation *y, const pf_pixels *frame,
                   const pf_comparison *screen);

/* Moves the frame just read to the background's position, and holds it against `screen` there. What
 * is out of view is taken from the screen's prediction. */
void pf_align_frame(const pf_workspace *ws, pf_observation *y, const pf_homography *view,
                    const pf_comparison *screen);

/* To grey or RGB, with no padding. */
void pf_repack(const pf_workspace *ws, uint8_t *out, int channels, const pf_pixels *frame);

void pf_write_image(const pf_workspace *ws, const pf_image *image, uint8_t *pixels,
                    ptrdiff_t stride, int channels);

#endif
