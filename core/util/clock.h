/* Times the stages of a frame. */
#ifndef PF_UTIL_CLOCK_H
#define PF_UTIL_CLOCK_H

#include <time.h>

/* Returns the seconds since `*mark`, and moves it to now. */
static inline double pf_lap(double *mark)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    const double start = *mark;
    *mark = (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
    return *mark - start;
}

#endif
