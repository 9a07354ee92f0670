/* Runs the tracker on one separated frame. */
#include "app/tracking.h"

int pf_job_want_objects(pf_job *job)
{
    if (job->tracker)
        return 0;
    const pf_status status =
        pf_tracker_create(&job->tracker, job->size.width, job->size.height, job->settings.min_size);
    pf_tracker_keep_weather(job->tracker, job->options->keep_weather);
    return pf_job_check(job, status);
}

int pf_job_track(pf_job *job, pf_item *item)
{
    if (!job->tracker)
        return 0;
    if (item->discontinuity.cut)
        pf_tracker_reset(job->tracker);
    if (item->damaged) {
        item->objects.tracked = job->totals;
        item->objects.tracked.count = 0;
        return 0;
    }
    const bool goes_on = job->tracked_time >= 0 && item->time > job->tracked_time;
    const int64_t step = goes_on ? item->time - job->tracked_time : item->period;
    job->tracked_time = item->time;
    if (pf_job_check(
            job, pf_tracker_follow(job->tracker, job->separator, pf_seconds(step), &job->totals)))
        return -1;
    pf_scale_objects(&item->objects, &job->totals, job->size, job->source->size);
    return 0;
}
