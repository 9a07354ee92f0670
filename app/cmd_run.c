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
    return pf_job_separate(job, item);
}

static int write_outputs(void *user, pf_item *item)
{
    run *r = user;
    if (pf_outputs_write(&r->outputs, item) < 0)
        return -1;
    pf_progress_count(&r->stats, &r->job, item);
    return 0;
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
    char extra[160] = "";
    if (o->events)
        av_strlcatf(extra, sizeof extra, ", %d events", r->outputs.events.count);
    if (source->live)
        av_strlcatf(extra, sizeof extra, ", %ld dropped, %ld reconnections", p->dropped,
                    (long)source->reconnections);
    pf_say("%s%ld frames of %dx%d in %.1f s (%.0f fps), foreground %.1f%%%s",
           *r->job.stop ? "stopped after " : "", p->frames, source->size.width, source->size.height,
           elapsed, (double)p->frames / elapsed, 100 * r->stats.foreground / (double)p->frames,
           extra);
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
