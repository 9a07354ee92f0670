/* Runs `proxflow run`: takes each input through the pipeline. */
#include "app/commands.h"
#include "app/output_checks.h"
#include "app/outputs.h"
#include "app/player/player.h"
#include "app/progress_stats.h"
#include "app/region.h"
#include "app/separating.h"
#include "app/skimming.h"
#include "app/summary.h"
#include "app/tracking.h"
#include "io/input/transport/certificate.h"
#include "io/log.h"
#include "io/model_file.h"

typedef struct run {
    pf_job job;
    pf_outputs outputs;
    pf_progress_stats stats;
    char *dropped; /* the file to go on with, or NULL */
    bool has_learned;
} run;

static int separate(void *job, pf_item *item)
{
    return pf_job_separate(job, item) ? -1 : pf_job_track(job, item);
}

static int write_outputs(void *user, pf_item *item)
{
    run *r = user;
    r->has_learned |= !item->idle && !item->damaged;
    if (pf_outputs_write(&r->outputs, item) < 0)
        return -1;
    if (!item->idle)
        pf_progress_count(&r->stats, &r->job, item);
    return 0;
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
    int result = o->no_window ? PF_NO_WINDOW : pf_play(&r->job, write, &r->dropped);
    if (result == PF_NO_WINDOW) {
        if (o->boxes && !o->overlay)
            pf_say("warning: --boxes draws nothing without --overlay or a window");
        r->job.skims = pf_job_can_skim(&r->job);
        result = pf_pipeline_run(&r->job, (pf_stage){separate, &r->job}, write);
    }
    pf_show_status(NULL);
    /* What was learned is worth keeping even if an output has failed. */
    result |= pf_outputs_close(&r->outputs);
    if (o->save_model && r->has_learned)
        result |=
            pf_model_save(r->job.separator, &(pf_target){o->save_model, true, .stop = r->job.stop});
    if (r->dropped)
        return result;
    if (!result && !r->outputs.frames) {
        pf_say(*r->job.stop ? "%s: stopped before the first frame"
                            : "%s: it has no frame within --start and --duration",
               r->job.source->label);
        return *r->job.stop ? 0 : -1;
    }
    if (!result)
        pf_summarise(&r->job, &r->stats, &r->outputs.events);
    return result;
}

/* Sets `dropped` to a file that was dropped on the window, or to NULL. */
static bool run_input(const pf_options *options, atomic_bool *stop, char **dropped)
{
    run r = {0};
    bool failed =
        pf_job_open(&r.job, options, options->operands, options->operand_count, NULL, stop);
    /* A signal is no failure, even before the first frame. */
    if (failed)
        failed = r.job.source || !*stop;
    else
        failed = (r.job.source->files && pf_check_output_files(options, r.job.source->files)) ||
                 process(&r);
    pf_job_close(&r.job);
    *dropped = r.dropped;
    return !failed;
}

int pf_run(const pf_options *options, atomic_bool *stop)
{
    if (pf_check_output_names(options) || pf_check_region(&options->roi))
        return PF_EXIT_USAGE;
    if (options->background_from && options->load_model) {
        pf_say("give either --background-from or --load-model");
        return PF_EXIT_USAGE;
    }
    if (options->ca_file && pf_check_ca_file(options->ca_file) < 0)
        return PF_EXIT_FAILURE;
    if (pf_check_output_files(options, NULL))
        return PF_EXIT_FAILURE;
    char *dropped, *path;
    bool succeeded = run_input(options, stop, &dropped);
    /* What was said of the first input does not hold for another. */
    pf_options next = *options;
    next.operands = &path;
    next.operand_count = 1;
    next.start = next.duration = next.track = 0;
    next.roi.count = 0;
    next.load_model = next.background_from = NULL;
    while ((path = dropped)) {
        succeeded = run_input(&next, stop, &dropped);
        free(path);
    }
    return succeeded ? 0 : PF_EXIT_FAILURE;
}
