/* Converts frames of any size, depth, matrix and range to those of another. */
#ifndef PF_IO_SCALER_H
#define PF_IO_SCALER_H

#include "io/ffmpeg.h"

/* Starts zeroed. */
typedef struct pf_scaler {
    struct SwsContext *context;
    int made_for[10];
} pf_scaler;

/* A frame with its own pixels, all zero; or NULL. */
AVFrame *pf_frame_create(pf_size size, enum AVPixelFormat format);

bool pf_is_full_range(const AVFrame *frame);

int pf_scale(pf_scaler *scaler, AVFrame *to, const AVFrame *from);
/* For GRAY8 frames of 0 and 255, which they remain. */
int pf_scale_mask(pf_scaler *scaler, AVFrame *to, const AVFrame *from);
void pf_scaler_free(pf_scaler *scaler);

#endif
