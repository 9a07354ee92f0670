/* Webcams: which there are, and which of a camera's modes to ask for. */
#ifndef PF_IO_INPUT_V4L2_CAMERA_H
#define PF_IO_INPUT_V4L2_CAMERA_H

#include "io/input/source.h"

typedef struct pf_camera_format {
    uint32_t code; /* V4L2's */
    const char *name;
    enum AVCodecID codec;
    enum AVPixelFormat pixels;
} pf_camera_format;

typedef struct pf_camera_mode {
    uint32_t buffer_type; /* V4L2's: single- or multi-planar */
    uint32_t code;
    pf_size size;
    AVRational rate; /* 0 for whatever the driver has */
} pf_camera_mode;

/* By its name, or by what a link leads to. */
bool pf_is_camera(const char *name);

/* Returns 0 or an FFmpeg error. */
int pf_camera_choose(pf_camera_mode *mode, int device, const pf_source_settings *settings);
/* NULL if frames in that format cannot be read. */
const pf_camera_format *pf_camera_format_for(uint32_t code);

/* What an error means for a camera. */
const char *pf_camera_trouble(int error);

/* Prints every camera with its modes. Returns how many there are. */
int pf_list_cameras(FILE *out);

#endif
