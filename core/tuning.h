/* The default model's constants, as one private struct. tuning_list.h says what each one means. */
#ifndef PF_TUNING_H
#define PF_TUNING_H

typedef struct pf_tuning {
#define TUNE(name, value, min, max, unit) float name;
#include "tuning_list.h"
#undef TUNE
} pf_tuning;

static inline pf_tuning pf_default_tuning(void)
{
    return (pf_tuning){
#define TUNE(name, value, min, max, unit) .name = (float)(value),
#include "tuning_list.h"
#undef TUNE
    };
}

#endif
