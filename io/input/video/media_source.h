/* Whatever FFmpeg opens, a file, a pipe or a URL; or a camera. Live ones are reconnected. */
#ifndef PF_IO_INPUT_VIDEO_MEDIA_SOURCE_H
#define PF_IO_INPUT_VIDEO_MEDIA_SOURCE_H

#include "io/input/source.h"

extern const pf_source_kind pf_media_source;

#endif
