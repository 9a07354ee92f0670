/* Runs the separator on one frame. */
#include "app/separating.h"

#include "app/reading.h"
#include "io/input/filters/library_frame.h"

static void leave_empty(pf_item *item)
{
    item->info = (pf_frame_info){.objective = NAN, .gap = NAN};
    memset(item->mask->buf[0]->data, 0, item->mask->buf[0]->size);
}

int pf_job_separate(pf_job *job, pf_item *item)
{
    if (!item->input && pf_job_convert(job, item) < 0)
        return -1;
    const AVFrame *background = item->background;
    const pf_pixels pixels = pf_pixels_of(item->input);
    const int64_t start = av_gettime_relative();
    pf_status status = PF_OK;
    if (item->discontinuity.new_scene)
        pf_separator_relearn(job->separator);
    item->discontinuity.new_scene = false;
    if (item->damaged)
        leave_empty(item);
    else
        status =
            pf_separator_process_pixels(job->separator, &pixels, item->interval,
                                        item->mask->data[0], item->mask->linesize[0], &item->info);
    item->solve_time = pf_seconds(av_gettime_relative() - start);
    if (!status && background &&
        pf_separator_background(job->separator, background->data[0], background->linesize[0]))
        return pf_scale(&job->background_scaler, item->background, item->input);
    return pf_job_check(job, status);
}
