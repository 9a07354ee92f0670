/* Prints a run's warnings, then its result, then a hint wherever an option might find more. */
#include "app/summary.h"

#include "app/outputs.h"
#include "io/clip_names.h"
#include "io/log.h"

/* Every real video has a few specks. They deserve a hint only if they are this share of all the
 * foreground, since the subject itself may then be that small. */
static const double NOTABLE_SPECKS = 0.1;

static void warn_of_empty_masks(const pf_source *source, const pf_progress_stats *stats)
{
    if (source->damaged || stats->damaged_frames)
        pf_say("warning: %s: %ld damaged packets or frames, which left %ld mask%s empty",
               source->label, FFMAX((long)source->damaged, 1), stats->damaged_frames,
               pf_plural(stats->damaged_frames));
    if (stats->lost_frames)
        pf_say("warning: %s: the camera's motion left %ld mask%s empty", source->label,
               stats->lost_frames, pf_plural(stats->lost_frames));
}

static void say_result(const pf_job *job, const pf_progress_stats *stats, int64_t events)
{
    const pf_source *source = job->source;
    const pf_progress *p = &stats->progress;
    const double elapsed = pf_seconds(av_gettime_relative() - stats->started);
    const double share = stats->foreground / (double)p->frames;
    char extra[160] = "";
    if (pf_wants_events(job->options))
        av_strlcatf(extra, sizeof extra, ", %" PRId64 " event%s", events, pf_plural(events));
    if (source->live)
        av_strlcatf(extra, sizeof extra, ", %ld dropped, %ld reconnections", p->dropped,
                    (long)source->reconnections);
    pf_say("%s%ld frame%s of %dx%d in %.1f s (%.0f fps), foreground %.*f%%%s",
           *job->stop ? "stopped after " : "", p->frames, pf_plural(p->frames), source->size.width,
           source->size.height, elapsed, (double)p->frames / elapsed, pf_percent_decimals(share),
           100 * share, extra);
}

static void hint_at_small_things(const pf_progress_stats *stats)
{
    if (stats->left_out > NOTABLE_SPECKS * stats->foreground)
        pf_say("specks in %ld frame%s were dropped as too small: if your subject is tiny, set a "
               "lower --min-size",
               stats->frames_with_specks, pf_plural(stats->frames_with_specks));
    if (stats->tracked.overflow)
        pf_say("%" PRId64 " blobs got no id, as only %d objects are followed at once",
               stats->tracked.overflow, PF_MAX_OBJECTS);
}

static void hint_at_ignored_objects(int64_t count, const char *reason, const char *option)
{
    if (count)
        pf_say("%" PRId64 " object%s raised no event, %s; to count such objects, add %s", count,
               pf_plural(count), reason, option);
}

static void hint_at_missed_events(const pf_options *o, const pf_tracked *tracked,
                                  const pf_event_outputs *out)
{
    const bool needs_motion = !o->event_area && o->event_length >= PF_MOTION_TIME;
    /* Fragments of any subject come and go as brief objects. They matter only if it was missed. */
    const int64_t fragments = needs_motion && !out->events.count ? tracked->brief : 0;
    hint_at_ignored_objects(out->events.too_short + fragments, "being too brief",
                            "--event-length 0");
    if (needs_motion) {
        hint_at_ignored_objects(tracked->stationary, "having stayed in one place",
                                "--event-area 1, which also counts light and noise");
        hint_at_ignored_objects(out->events.weather + tracked->weather, "being taken for weather",
                                "--keep-weather");
    }
    if (out->too_small)
        pf_say("%ld frame%s had too little foreground for an event; to count such frames, lower "
               "--event-area",
               out->too_small, pf_plural(out->too_small));
}

void pf_summarise(const pf_job *job, const pf_progress_stats *stats, const pf_event_outputs *events)
{
    const pf_options *o = job->options;
    warn_of_empty_masks(job->source, stats);
    if (o->quiet)
        return;
    say_result(job, stats, events->events.count);
    hint_at_small_things(stats);
    if (pf_wants_events(o))
        hint_at_missed_events(o, &stats->tracked, events);
    if (o->clips)
        pf_say("to browse the events, open %s/" PF_PAGE_NAME, o->clips);
    if (!pf_has_outputs(o))
        pf_say(
            "nothing was saved; add --mask mask.mkv or --overlay overlay.mp4 to keep the result");
}
