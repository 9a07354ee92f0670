/* The dictionary's values at one pixel, for the kernels and for code that needs single rows of X.
 */
#ifndef PF_DSP_ATOMS_H
#define PF_DSP_ATOMS_H

#include "dsp/dsp.h"

#define PF_INLINE static inline __attribute__((always_inline))

PF_INLINE float pf_coordinate(int at, int size)
{
    return ((float)at + 0.5f) / (float)size - 0.5f;
}

/* The share of Xw that is light: its gain on B, ... */
PF_INLINE float pf_light_gain(const float *w, int c, float luma)
{
    return (w[PF_ATOM_MEAN] + (c ? w[PF_ATOM_SATURATION] : 0) - 0.5f * w[PF_ATOM_GAMMA]) +
           (w[PF_ATOM_GAMMA] * (1.0f / PF_WHITE)) * luma;
}

/* ... and what it adds to channel c. */
PF_INLINE float pf_light_offset(const float *w, int c, const float mean[PF_CHANNELS])
{
    return c ? w[PF_ATOM_FLAT + c] * mean[PF_LUMA]
             : w[PF_ATOM_FLAT] * PF_WHITE + w[PF_ATOM_MIX] * mean[1] + w[PF_ATOM_MIX + 1] * mean[2];
}

/* The share that is geometry. `mean` points at the pixel. */
PF_INLINE float pf_geometry(const float *w, float x, float y, const int16_t *mean, int stride)
{
    const float left = mean[-1], right = mean[1], up = mean[-stride], down = mean[stride];
    const float twice = 2.0f * (float)mean[0];
    return (w[PF_ATOM_SHIFT_X] + w[PF_ATOM_SHEAR_X] * y) * (right - left) +
           (w[PF_ATOM_SHIFT_Y] + w[PF_ATOM_SHEAR_Y] * x + w[PF_ATOM_STRETCH_Y] * y) * (down - up) +
           w[PF_ATOM_BLUR_X] * (left + right - twice) + w[PF_ATOM_BLUR_Y] * (up + down - twice);
}

/* The row of X for channel c of a pixel: the derivatives in w of the three above. */
PF_INLINE void pf_dictionary_row(const pf_dictionary *d, int column, int row, int c, float *atoms)
{
    const int stride = d->layout.stride, at = row * stride + column;
    const float x = pf_coordinate(column, d->layout.width),
                y = pf_coordinate(row, d->layout.height);
    const int16_t *mean = d->mean.plane[c] + at;
    const float luma = d->mean.plane[0][at], value = *mean;
    const float across = (float)(mean[1] - mean[-1]), down = (float)(mean[stride] - mean[-stride]);
    atoms[PF_ATOM_MEAN] = value;
    atoms[PF_ATOM_SATURATION] = c ? value : 0;
    atoms[PF_ATOM_GAMMA] = (luma * (1.0f / PF_WHITE) - 0.5f) * value;
    for (int k = 0; k < 2; k++)
        atoms[PF_ATOM_MIX + k] = c ? 0 : (float)d->mean.plane[1 + k][at];
    for (int k = 0; k < PF_CHANNELS; k++)
        atoms[PF_ATOM_FLAT + k] = k != c ? 0 : c ? luma : PF_WHITE;
    atoms[PF_ATOM_SHIFT_X] = across;
    atoms[PF_ATOM_SHIFT_Y] = down;
    atoms[PF_ATOM_SHEAR_X] = y * across;
    atoms[PF_ATOM_SHEAR_Y] = x * down;
    atoms[PF_ATOM_STRETCH_Y] = y * down;
    atoms[PF_ATOM_BLUR_X] = (float)(mean[1] + mean[-1]) - 2 * value;
    atoms[PF_ATOM_BLUR_Y] = (float)(mean[stride] + mean[-stride]) - 2 * value;
    for (int k = 0; k < PF_STORED_ATOMS; k++)
        atoms[PF_ATOM_STORED + k] = d->stored[k].plane[c][at];
}

/* Red, green and blue of a pixel. */
PF_INLINE void pf_to_rgb(const float ycc[PF_CHANNELS], float rgb[3])
{
    rgb[0] = ycc[0] - ycc[2] + ycc[1];
    rgb[1] = ycc[0] + ycc[2];
    rgb[2] = ycc[0] - ycc[2] - ycc[1];
}

#endif
