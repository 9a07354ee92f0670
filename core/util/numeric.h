/* Small arithmetic that the compiler can vectorise, unlike fmin and fmax. */
#ifndef PF_UTIL_NUMERIC_H
#define PF_UTIL_NUMERIC_H

#include <math.h>
#include <stdbool.h>
#include <stddef.h>

#define PF_DEFINE_ORDER(prefix, type)                                 \
    static inline type prefix##min(type a, type b)                    \
    {                                                                 \
        return a < b ? a : b;                                         \
    }                                                                 \
    static inline type prefix##max(type a, type b)                    \
    {                                                                 \
        return a > b ? a : b;                                         \
    }                                                                 \
    static inline type prefix##clamp(type value, type low, type high) \
    {                                                                 \
        return prefix##min(prefix##max(value, low), high);            \
    }

PF_DEFINE_ORDER(pf_i, int)
PF_DEFINE_ORDER(pf_f, float)
PF_DEFINE_ORDER(pf_d, double)
PF_DEFINE_ORDER(pf_b, unsigned char)
PF_DEFINE_ORDER(pf_s, short)

static inline bool pf_all_finite(const double *values, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (!isfinite(values[i]))
            return false;
    return true;
}

#endif
