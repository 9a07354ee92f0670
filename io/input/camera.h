/* Webcams: which there are, and which of a camera's modes to ask libavdevice for. */
#ifndef PF_IO_INPUT_CAMERA_H
#define PF_IO_INPUT_CAMERA_H

#include "io/input/source.h"

bool pf_is_camera(const char *name);

/* Returns 0 or an FFmpeg error. */
int pf_camera_prepare(const pf_source_settings *settings, const AVInputFormat **demuxer,
                      AVDictionary **options);

/* What an error means for a camera. */
const char *pf_camera_trouble(int error);

/* Prints every camera with its modes. Returns how many there are. */
int pf_list_cameras(FILE *out);

#endif
