/* Decoded frames as the library takes them, converted no more than they must be. */
#ifndef PF_IO_INPUT_FILTERS_LIBRARY_FRAME_H
#define PF_IO_INPUT_FILTERS_LIBRARY_FRAME_H

#include "io/scaler.h"

/* Returns `decoded` if the library can take it at that size, and otherwise `*scaled`, which starts
 * NULL and is the caller's to free. Says why when it returns NULL. */
const AVFrame *pf_fit_for_library(pf_scaler *scaler, AVFrame **scaled, const AVFrame *decoded,
                                  pf_size size, bool as_rgb);

/* For a frame from the call above. */
pf_pixels pf_pixels_of(const AVFrame *frame);

#endif
