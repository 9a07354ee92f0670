/* Pictures made of a frame and its mask, all of one size. */
#ifndef PF_IO_OUTPUT_COMPOSE_H
#define PF_IO_OUTPUT_COMPOSE_H

#include <proxflow/tracker.h>

#include "io/ffmpeg.h"

/* In place, for RGB24, or YUV420P of even size. */
void pf_tint_foreground(AVFrame *frame, const AVFrame *mask);
/* Draws the box and id of each object that has one. The boxes are in a frame of the size `of`. */
void pf_draw_objects(AVFrame *out, const pf_object *objects, int count, pf_size of);
/* From RGB24 to RGBA, with the background transparent, and black for formats that drop the alpha.
 */
void pf_compose_cutout(AVFrame *out, const AVFrame *frame, const AVFrame *mask);

#endif
