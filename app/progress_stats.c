/* Adds up a run's statistics, and shows the progress line. */
#include "app/progress_stats.h"

#include <unistd.h>

#include "io/log.h"

/* A log keeps every line, so it gets fewer than a terminal. */
enum { TERMINAL_PERIOD = AV_TIME_BASE / 5, LOG_PERIOD = 10 * AV_TIME_BASE };

pf_progress_stats pf_progress_start(bool shown)
{
    if (shown && isatty(STDERR_FILENO))
        pf_show_status("learning the background");
    return (pf_progress_stats){.shown = shown, .started = av_gettime_relative()};
}

void pf_progress_count(pf_progress_stats *stats, const pf_job *job, const pf_item *item)
{
    const int64_t now = av_gettime_relative(), start = job->options->start;
    if (!stats->progress.frames) {
        stats->first_frame = now;
        stats->next_line = now + (isatty(STDERR_FILENO) ? TERMINAL_PERIOD : AV_TIME_BASE);
    }
    const int64_t end = job->source->duration ? FFMIN(job->source->duration, job->end) : job->end;
    const int64_t covered = item->time - start + item->period;
    stats->foreground += item->info.foreground;
    stats->left_out += item->info.left_out;
    stats->frames_with_specks += item->info.left_out > 0;
    stats->damaged_frames += item->damaged;
    if (item->info.camera_lost && !stats->lost_frames++)
        pf_say("warning: %s: the camera moved at %.1f s, further than can be followed; masks are "
               "empty until the view %s",
               job->source->label, pf_seconds(item->time),
               job->settings.freeze ? "is the frozen background's again" : "comes to rest");
    stats->tracked = item->objects.tracked;
    stats->progress = (pf_progress){
        .frames = stats->progress.frames + 1,
        .dropped = item->dropped,
        .elapsed = pf_seconds(now - stats->first_frame),
        .done = end == INT64_MAX || end <= start ? 0 : (double)covered / (double)(end - start),
        .learning = item->info.learning,
    };
    if (!stats->shown || now < stats->next_line)
        return;
    char line[160];
    pf_format_progress(line, sizeof line, &stats->progress);
    pf_show_status(line);
    stats->next_line = now + (isatty(STDERR_FILENO) ? TERMINAL_PERIOD : LOG_PERIOD);
}
