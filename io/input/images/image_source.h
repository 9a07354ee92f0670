/* A folder, pattern or list of images, at a steady rate. */
#ifndef PF_IO_INPUT_IMAGES_IMAGE_SOURCE_H
#define PF_IO_INPUT_IMAGES_IMAGE_SOURCE_H

#include "io/input/source.h"

extern const pf_source_kind pf_image_source;

#endif
