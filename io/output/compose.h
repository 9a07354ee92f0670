/* Pictures made of an RGB24 frame and its mask, all of one size. */
#ifndef PF_IO_OUTPUT_COMPOSE_H
#define PF_IO_OUTPUT_COMPOSE_H

#include "io/ffmpeg.h"

/* RGB24, with the foreground tinted. */
void pf_compose_overlay(AVFrame *out, const AVFrame *frame, const AVFrame *mask);
/* RGBA, with the background transparent, and black for formats that drop the alpha. */
void pf_compose_cutout(AVFrame *out, const AVFrame *frame, const AVFrame *mask);

#endif
