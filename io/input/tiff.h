/* TIFF files of many pages, of which FFmpeg would read only the first. */
#ifndef PF_IO_INPUT_TIFF_H
#define PF_IO_INPUT_TIFF_H

#include <stdbool.h>

bool pf_is_tiff_stack(const char *path);

#endif
