/* proxflow run */
#include "app/commands.h"
#include "app/output_checks.h"
#include "app/outputs.h"
#include "app/playback.h"
#include "app/progress_stats.h"
#include "app/region.h"
#include "io/log.h"
#include "io/model_file.h"

typedef struct run {
    pf_job job;
    pf_outputs outputs;
    pf_progress_stats stats;
} run;

static int separate(void *job, pf_item *item)
{
    return pf_job_separate(job, item) ? -1 : pf_job_track(job, item);
}

static int write_outputs(void *user, pf_item *item)
{
    run *r = user;
    if (pf_outputs_write(&r->outputs, item) < 0)
        return -1;
    pf_progress_count(&r->stats, &r->job, item);
    return 0;
}

static const char *plural(int64_t count)
{
    return count == 1 ? "" : "s";
}

static void say_what_was_left_out(const run *r)
{
    const pf_options *o = r->job.options;
    const pf_progress_stats *s = &r->stats;
    const pf_size size = r->job.source->size;
    if (s->frames_with_specks)
        pf_say("left out as too small: %.0f pixels in each of %ld frames, on average; a lower "
               "--min-size keeps them",
               ceil(s->left_out * size.width * size.height / (double)s->frames_with_specks),
               s->frames_with_specks);
    if (s->tracked.overflow)
        pf_say("left out of the objects: %" PRId64 " blobs, as only %d are followed at once",
               s->tracked.overflow, PF_MAX_OBJECTS);
    if (!pf_wants_events(o))
        return;
    const bool needs_motion = !o->event_area && o->event_length >= PF_MOTION_TIME;
    const int64_t brief = r->outputs.events.too_short + (needs_motion ? s->tracked.brief : 0);
    if (brief)
        pf_say("left out of the events as too brief: %" PRId64
               " object%s; --event-length 0 keeps such",
               brief, plural(brief));
    if (needs_motion && s->tracked.stationary)
        pf_say("left out of the events for staying in one place: %" PRId64
               " object%s; --event-area 1 keeps such",
               s->tracked.stationary, plural(s->tracked.stationary));
    if (r->outputs.events.too_small)
        pf_say("left out of the events as too small: the foreground of %ld frames; a lower "
               "--event-area keeps it",
               r->outputs.events.too_small);
}

static void summarise(const run *r)
{
    const pf_options *o = r->job.options;
    const pf_source *source = r->job.source;
    const pf_progress *p = &r->stats.progress;
    if (source->damaged)
        pf_say("warning: %s: %ld damaged packets or frames", source->label, (long)source->damaged);
    if (o->quiet)
        return;
    const double elapsed = pf_seconds(av_gettime_relative() - r->stats.started);
    const double share = r->stats.foreground / (double)p->frames;
    char extra[160] = "";
    if (pf_wants_events(o))
        av_strlcatf(extra, sizeof extra, ", %d event%s", r->outputs.events.count,
                    plural(r->outputs.events.count));
    if (source->live)
        av_strlcatf(extra, sizeof extra, ", %ld dropped, %ld reconnections", p->dropped,
                    (long)source->reconnections);
    pf_say("%s%ld frames of %dx%d in %.1f s (%.0f fps), foreground %.*f%%%s",
           *r->job.stop ? "stopped after " : "", p->frames, source->size.width, source->size.height,
           elapsed, (double)p->frames / elapsed, pf_percent_decimals(share), 100 * share, extra);
    say_what_was_left_out(r);
    if (!pf_has_outputs(o))
        pf_say(
            "nothing was saved; add --mask mask.mkv or --overlay overlay.mp4 to keep the result");
}

static int process(run *r)
{
    const pf_options *o = r->job.options;
    const pf_stage write = {write_outputs, r};
    r->outputs.job = &r->job;
    r->job.wants_background = o->background;
    r->stats = pf_progress_start(!o->quiet);
    if ((pf_wants_events(o) || o->objects || o->boxes) && pf_job_want_objects(&r->job) < 0)
        return -1;
    int result = o->no_window ? PF_NO_WINDOW : pf_play(&r->job, write);
    if (result == PF_NO_WINDOW)
        result = pf_pipeline_run(&r->job, (pf_stage){separate, &r->job}, write);
    pf_show_status(NULL);
    /* What was learned is worth keeping even if an output has failed. */
    result |= pf_outputs_close(&r->outputs);
    if (o->save_model && r->outputs.frames)
        result |= pf_model_save(r->job.separator, o->save_model);
    if (!result && !r->outputs.frames)
        return pf_fail(*r->job.stop ? "%s: stopped before the first frame"
                                    : "%s: it has no frame within --start and --duration",
                       r->job.source->label);
    if (!result)
        summarise(r);
    return result;
}

int pf_run(const pf_options *options, atomic_bool *stop)
{
    if (pf_check_output_names(options) || pf_check_region(options->roi))
        return PF_EXIT_USAGE;
    if (pf_check_output_files(options, NULL))
        return PF_EXIT_FAILURE;
    run r = {0};
    const bool failed =
        pf_job_open(&r.job, options, options->operands[0], NULL, stop) ||
        (r.job.source->images && pf_check_output_files(options, r.job.source->images)) ||
        process(&r);
    pf_job_close(&r.job);
    return failed ? PF_EXIT_FAILURE : 0;
}
