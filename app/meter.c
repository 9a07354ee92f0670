#include "app/meter.h"

#include <unistd.h>

#include "io/log.h"

/* A log keeps every line, so it gets fewer than a terminal. */
enum { TERMINAL_PERIOD = AV_TIME_BASE / 5, LOG_PERIOD = 10 * AV_TIME_BASE };

pf_meter pf_meter_start(bool shown)
{
    if (shown && isatty(STDERR_FILENO))
        pf_show_status("learning the background");
    return (pf_meter){.shown = shown, .started = av_gettime_relative()};
}

void pf_meter_count(pf_meter *meter, const pf_job *job, const pf_item *item)
{
    const int64_t now = av_gettime_relative(), start = job->options->start;
    if (!meter->progress.frames) {
        meter->first_frame = now;
        meter->next_line = now + (isatty(STDERR_FILENO) ? TERMINAL_PERIOD : AV_TIME_BASE);
    }
    const int64_t end = job->source->duration ? FFMIN(job->source->duration, job->end) : job->end;
    const int64_t covered = item->time - start + pf_frame_time(job->source, 1);
    meter->foreground += item->info.foreground;
    meter->progress = (pf_progress){
        .frames = meter->progress.frames + 1,
        .dropped = item->dropped,
        .elapsed = pf_seconds(now - meter->first_frame),
        .done = end == INT64_MAX || end <= start ? 0 : (double)covered / (double)(end - start),
        .learning = item->info.learning,
    };
    if (!meter->shown || now < meter->next_line)
        return;
    char line[160];
    pf_format_progress(line, sizeof line, &meter->progress);
    pf_show_status(line);
    meter->next_line = now + (isatty(STDERR_FILENO) ? TERMINAL_PERIOD : LOG_PERIOD);
}
