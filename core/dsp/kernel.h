/* Shared by the files of kernels. They are plain C, written so that the compiler can vectorise
 * every loop, and the build compiles them once for each instruction set, named by PF_ISA. */
#ifndef PF_DSP_KERNEL_H
#define PF_DSP_KERNEL_H

#include <string.h>

#include "dsp/atoms.h"
#include "util/numeric.h"

/* No iteration of the loop reads what another writes. */
#ifdef __clang__
#define INDEPENDENT _Pragma("clang loop vectorize(assume_safety)")
#else
#define INDEPENDENT _Pragma("GCC ivdep")
#endif
#define UNROLLED _Pragma("GCC unroll 4")
/* A short loop that is unrolled first is no longer vectorised. */
#define ROLLED _Pragma("GCC unroll 1")

#define JOIN(name, isa) name##_##isa
#define NAMED_FOR(name, isa) JOIN(name, isa)
#define FOR_THIS_ISA(name) NAMED_FOR(name, PF_ISA)

/* Each file of kernels fills in its part of the table. */
// clang-format off
#define FOR_EACH_KERNEL_FILE(apply, isa) \
    apply(formats, isa) apply(resample, isa) apply(fit, isa) apply(pixels, isa) \
    apply(screen, isa) apply(light, isa) apply(evidence, isa) apply(demand, isa) \
    apply(masks, isa) apply(history, isa) apply(learning, isa)
// clang-format on
#define DECLARE_INIT(file, isa) void pf_dsp_init_##file##_##isa(pf_dsp *dsp);

FOR_EACH_KERNEL_FILE(DECLARE_INIT, plain)
FOR_EACH_KERNEL_FILE(DECLARE_INIT, avx2)
FOR_EACH_KERNEL_FILE(DECLARE_INIT, avx512)

/* Runs its body for each pixel of a tile: `i` in the plane, and `x` and `y` in the tile. */
#define FOR_EACH_PIXEL(tile)                                                                   \
    for (int y = 0; y < (tile).rows; y++)                                                      \
    INDEPENDENT for (ptrdiff_t x = 0, i = (tile).start + y * (tile).stride; x < PF_TILE_WIDTH; \
                     x++, i++)

/* `condition` is 0 or 1. Without AVX-512's masked loads, gcc leaves a loop scalar if it can move a
 * load into one arm of a conditional, so this has no arms. */
PF_INLINE short choose(int condition, short if_true, short if_false)
{
    return (short)(if_false ^ ((if_true ^ if_false) & -(short)condition));
}

/* For values whose difference fits 16 bits. */
PF_INLINE short distance(short a, short b)
{
    return (short)(pf_smax(a, b) - pf_smin(a, b));
}

/* For a value that is known to fit. Compilers vectorise the conversion only by way of int. */
PF_INLINE int16_t truncated(float value)
{
    return (int16_t)(int)value;
}

PF_INLINE int16_t to_word(float value)
{
    return truncated(pf_fclamp(value, -INT16_MAX, INT16_MAX));
}

/* Fixed point: a factor from -1/2 to 1/2, and the product with it, rounded down. */
PF_INLINE short as_factor(float factor)
{
    return to_word(factor * 65536);
}

PF_INLINE short times(short value, short factor)
{
    return (short)(value * factor >> 16);
}

PF_INLINE int16_t contrast_at(const pf_image *a, const pf_image *b, ptrdiff_t i)
{
    short sum = 0;
    UNROLLED
    for (int c = 0; c < PF_CHANNELS; c++)
        sum = (short)(sum + distance((short)(a->plane[c][i] >> PF_CONTRAST_SHIFT),
                                     (short)(b->plane[c][i] >> PF_CONTRAST_SHIFT)));
    return sum;
}

#endif
