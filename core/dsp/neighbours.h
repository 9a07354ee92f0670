/* Extremes over a pixel's neighbours, for the kernels. Each takes the pixel's address. */
#ifndef PF_DSP_NEIGHBOURS_H
#define PF_DSP_NEIGHBOURS_H

#include "dsp/kernel.h"

/* Of the four pixels that lie `distance` to the left, to the right, above and below. */
PF_INLINE short highest_around(const int16_t *p, ptrdiff_t distance, ptrdiff_t stride)
{
    return pf_smax(pf_smax(p[-distance], p[distance]),
                   pf_smax(p[-distance * stride], p[distance * stride]));
}

PF_INLINE short highest_within(const int16_t *p, int near, int far, ptrdiff_t stride)
{
    return pf_smax(highest_around(p, near, stride), highest_around(p, far, stride));
}

/* Of the four nearest. */
PF_INLINE short lowest_around(const int16_t *p, ptrdiff_t stride)
{
    return pf_smin(pf_smin(p[-1], p[1]), pf_smin(p[-stride], p[stride]));
}

PF_INLINE short range_around(const int16_t *p, ptrdiff_t stride)
{
    return (short)(highest_around(p, 1, stride) - lowest_around(p, stride));
}

/* The highest noise within the reach of a gust. */
PF_INLINE short noise_nearby(const int16_t *noise, ptrdiff_t stride)
{
    return highest_within(noise, PF_MARGIN / 2, PF_MARGIN, stride);
}

#endif
