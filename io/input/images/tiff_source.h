/* The pages of a TIFF stack, at a steady rate. */
#ifndef PF_IO_INPUT_IMAGES_TIFF_SOURCE_H
#define PF_IO_INPUT_IMAGES_TIFF_SOURCE_H

#include "io/input/source.h"

extern const pf_source_kind pf_tiff_source;

#endif
