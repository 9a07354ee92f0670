/* One page of a TIFF file as a frame. */
#ifndef PF_IO_INPUT_IMAGES_TIFF_PAGE_H
#define PF_IO_INPUT_IMAGES_TIFF_PAGE_H

#include <tiffio.h>

#include "io/ffmpeg.h"

/* Says why, and fails, if the current page is of a size or a kind that cannot be read. */
int pf_check_tiff_page(TIFF *file, const char *label);

/* Returns a new frame of the current page, or NULL if that is damaged. Samples of over 8 bits are
 * kept as they are, as 16 bits or as floats. */
AVFrame *pf_read_tiff_page(TIFF *file);

#endif
