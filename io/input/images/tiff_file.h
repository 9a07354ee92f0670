/* Opens TIFF files, and tells a stack of pages, of which FFmpeg would read only the first. */
#ifndef PF_IO_INPUT_IMAGES_TIFF_FILE_H
#define PF_IO_INPUT_IMAGES_TIFF_FILE_H

#include <stdbool.h>
#include <tiffio.h>

/* Says nothing, and returns NULL if it fails. */
TIFF *pf_tiff_open(const char *path);
/* Of the current page. */
bool pf_tiff_is_thumbnail(TIFF *file);
/* A number from the description that ImageJ writes, or 0. */
long pf_tiff_described(TIFF *file, const char *key);

bool pf_is_tiff_stack(const char *path);

#endif
