/* Chooses the kernels for this processor. */
#include "dsp/kernel.h"

#define CALL_INIT(file, isa) pf_dsp_init_##file##_##isa(dsp);

pf_isa pf_dsp_init(pf_dsp *dsp, pf_isa max_isa)
{
#ifdef __x86_64__
    /* The processors without VBMI are those that 512-bit code slows down. */
    if (max_isa >= PF_ISA_AVX512 && __builtin_cpu_supports("avx512bw") &&
        __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512dq") &&
        __builtin_cpu_supports("avx512vbmi")) {
        FOR_EACH_KERNEL_FILE(CALL_INIT, avx512)
        return PF_ISA_AVX512;
    }
    if (max_isa >= PF_ISA_AVX2 && __builtin_cpu_supports("avx2")) {
        FOR_EACH_KERNEL_FILE(CALL_INIT, avx2)
        return PF_ISA_AVX2;
    }
#endif
    (void)max_isa;
    FOR_EACH_KERNEL_FILE(CALL_INIT, plain)
    return PF_ISA_PLAIN;
}
