/* What the Python package needs in C beside libproxflow. It is no part of the library's API. */
#ifndef PF_PYTHON_SUPPORT_H
#define PF_PYTHON_SUPPORT_H

#include "proxflow/proxflow.h"

typedef struct pf_python_image {
    uint8_t *pixels;
    ptrdiff_t stride;
    int width, height;
} pf_python_image;

/* Averages by area along an axis that shrinks, and interpolates linearly along one that grows. If
 * `is_mask` is not 0, the result is rounded to 0 or 255. Errors: MEMORY. */
PF_API pf_status pf_python_resize(const pf_python_image *to, const pf_python_image *from,
                                  int channels, int is_mask);

/* A progress callback for FISTA, whose `flag` is an int that pf_python_stop sets from another
 * thread. One written in Python would wait for the GIL in every iteration. */
PF_API int pf_python_is_stopped(void *flag, const pf_fista_state *state, const double *w);
PF_API void pf_python_stop(void *flag);

#endif
