#include "dsp/kernel.h"

#define USE_KERNELS(dsp, isa)                                                                     \
    (pf_dsp_init_formats_##isa(dsp), pf_dsp_init_fit_##isa(dsp), pf_dsp_init_pixels_##isa(dsp),   \
     pf_dsp_init_light_##isa(dsp), pf_dsp_init_evidence_##isa(dsp), pf_dsp_init_masks_##isa(dsp), \
     pf_dsp_init_learning_##isa(dsp), pf_dsp_init_resample_##isa(dsp),                            \
     pf_dsp_init_screen_##isa(dsp))

pf_isa pf_dsp_init(pf_dsp *dsp, pf_isa max_isa)
{
#ifdef __x86_64__
    /* The processors without VBMI are those that 512-bit code slows down. */
    if (max_isa >= PF_ISA_AVX512 && __builtin_cpu_supports("avx512bw") &&
        __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512dq") &&
        __builtin_cpu_supports("avx512vbmi")) {
        USE_KERNELS(dsp, avx512);
        return PF_ISA_AVX512;
    }
    if (max_isa >= PF_ISA_AVX2 && __builtin_cpu_supports("avx2")) {
        USE_KERNELS(dsp, avx2);
        return PF_ISA_AVX2;
    }
#endif
    (void)max_isa;
    USE_KERNELS(dsp, plain);
    return PF_ISA_PLAIN;
}
