/* Bins the share of foreground over time, for charts. */
#include "io/output/activity.h"

#include <assert.h>

#include "io/ffmpeg.h"

void pf_activity_init(pf_activity *a, int64_t start, int64_t span)
{
    a->start = start;
    a->span = span > 0 ? span : AV_TIME_BASE;
    for (int i = 0; i < PF_ACTIVITY_BINS; i++)
        a->share[i] = -1;
}

int pf_activity_bin(const pf_activity *a, int64_t time)
{
    return (int)av_clip64(av_rescale_rnd(time - a->start, PF_ACTIVITY_BINS, a->span, AV_ROUND_DOWN),
                          0, PF_ACTIVITY_BINS - 1);
}

void pf_activity_add(pf_activity *a, int64_t time, int64_t period, float share)
{
    assert(a->span > 0);
    /* A stated length is often a little short. */
    for (; time - a->start > a->span + a->span / 64; a->span *= 2)
        for (int i = 0, from = 0; i < PF_ACTIVITY_BINS; i++, from += 2)
            a->share[i] = from < PF_ACTIVITY_BINS ? fmaxf(a->share[from], a->share[from + 1]) : -1;
    for (int i = pf_activity_bin(a, time); i <= pf_activity_bin(a, time + period - 1); i++)
        a->share[i] = fmaxf(a->share[i], share);
}

void pf_activity_heights(const pf_activity *a, float *height)
{
    float peak = 1e-9f;
    for (int i = 0; i < PF_ACTIVITY_BINS; i++)
        peak = fmaxf(peak, a->share[i]);
    for (int i = 0; i < PF_ACTIVITY_BINS; i++)
        height[i] = a->share[i] > 0 ? 0.1f + 0.9f * sqrtf(a->share[i] / peak) : a->share[i];
}
