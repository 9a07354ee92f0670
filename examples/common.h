/* What the two experiments share. Being examples, they stop at the first error. */
#ifndef EXAMPLES_COMMON_H
#define EXAMPLES_COMMON_H

#include <math.h>
#include <proxflow/proxflow.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Running out of iterations is not an error here: the last iterate will do. */
static inline void check(pf_status status)
{
    if (status && status != PF_ERR_NOT_CONVERGED) {
        fprintf(stderr, "%s\n", pf_status_text(status));
        exit(1);
    }
}

static inline double *zeros(size_t count)
{
    double *values = calloc(count + 1, sizeof *values);
    check(values ? PF_OK : PF_ERR_MEMORY);
    return values;
}

static inline double gaussian(void)
{
    const double radius = sqrt(-2 * log(1 - drand48()));
    return radius * cos(2 * M_PI * drand48());
}

#endif
