/* Decodes, times and converts a job's frames, and resumes after a seek or a new scene. */
#include "app/reading.h"

#include "io/input/filters/library_frame.h"
#include "io/log.h"

/* The microseconds that times round by. */
enum { ROUNDING = 1500 };

/* An interval that is nearly whole periods is made so, and the rounding of timestamps then cannot
 * tell a resumed run from an unbroken one. Two long steps in a row overrule the stated rate. */
static void time_frame(pf_job *job, pf_item *item)
{
    const int64_t period = pf_frame_time(job->source, 1);
    item->time = item->decoded->pts;
    const int64_t step = job->last_time < 0 ? period : item->time - job->last_time;
    const int64_t periods = FFMAX(pf_frame_index(job->source, step), 1),
                  usual = FFMIN(step, job->last_step);
    item->interval = llabs(pf_frame_time(job->source, periods) - step) < ROUNDING
                         ? (double)periods / av_q2d(job->source->rate)
                         : pf_seconds(step);
    item->period = 2 * usual > 3 * period ? usual : period;
    job->last_time = item->time;
    job->last_step = step;
}

int pf_job_decode(pf_job *job, pf_item *item, int64_t from, bool for_output)
{
    int got;
    while ((got = pf_source_read(job->source, item->decoded)) > 0) {
        time_frame(job, item);
        item->damaged = pf_is_damaged(item->decoded);
        item->discontinuity =
            item->time > from ? job->source->discontinuity : (pf_discontinuity){0};
        /* A camera keeps its background through an outage. */
        item->discontinuity.new_scene &= !job->settings.freeze &&
                                         job->settings.preset != PF_PRESET_PAPER &&
                                         (item->discontinuity.resized || !job->source->keeps_time);
        item->part = job->source->part;
        const bool is_wanted = for_output && item->time >= from;
        if (pf_packet_tee_place(job->tee, item->decoded, item->period, is_wanted) < 0)
            return pf_out_of_memory();
        if (item->time >= from)
            return 1;
        if (*job->stop)
            return 0;
    }
    return got;
}

/* The paper's known answers are for FFmpeg's own RGB. */
int pf_job_convert(pf_job *job, pf_item *item)
{
    item->input = pf_fit_for_library(&job->scaler, &item->scaled, item->decoded, job->size,
                                     job->settings.preset == PF_PRESET_PAPER);
    return item->input ? 0 : -1;
}

int pf_job_read(pf_job *job, pf_item *item)
{
    const int64_t start = av_gettime_relative();
    int got = job->seek_to < 0 ? pf_job_decode(job, item, job->first, true) : 0;
    if (got > 0 && item->time >= job->end)
        got = 0;
    if (got > 0 && item->discontinuity.new_scene && item->discontinuity.new_view)
        job->view_start = item->time;
    if (got > 0 && item->discontinuity.new_scene && job->reads_ahead &&
        pf_source_can_seek(job->source)) {
        job->resume_at = item->time;
        job->resumed.cut = item->discontinuity.cut;
        return 0;
    }
    item->input = NULL;
    if (got > 0 && !job->skims && pf_job_convert(job, item) < 0)
        got = -1;
    item->discontinuity.cut |= job->resumed.cut;
    job->resumed.cut = item->idle = item->passed_over = false;
    item->decode_time = pf_seconds(av_gettime_relative() - start);
    item->warm_up = item->time < job->options->start;
    return got;
}

int pf_job_go_to(pf_job *job, int64_t time)
{
    job->last_time = -1;
    job->last_step = 0;
    pf_cut_detector_reset(&job->source->cut_detector);
    return pf_source_seek(job->source, time);
}

bool pf_job_resume(pf_job *job)
{
    if (*job->stop || job->source->expired)
        return false;
    const int64_t sought = atomic_exchange(&job->seek_to, -1);
    if (job->resume_at < 0 && sought < 0)
        return false;
    job->first = sought < 0 ? job->resume_at : sought;
    job->view_start = sought < 0 ? job->view_start : sought;
    job->resume_at = -1;
    job->resumed.cut |= sought >= 0;
    job->has_model &= sought >= 0;
    if (!job->has_model)
        pf_separator_relearn(job->separator);
    return true;
}
