/* Opens the window, and runs the pipeline beside it. */
#include "app/player/player.h"

#include "app/outputs.h"
#include "app/player/shared.h"
#include "app/region.h"
#include "app/tracking.h"
#include "io/log.h"
#include "ui/display_guard.h"

static int prepare(pf_player *p)
{
    pf_job *job = p->job;
    pf_shot *const shots[] = {&p->newest, &p->drawn, &p->shown};
    for (size_t i = 0; i < FF_ARRAY_ELEMS(shots); i++)
        for (pf_view view = 0; view < PF_VIEW_ALL; view++)
            if (!(shots[i]->view[view] = pf_frame_create(
                      job->size, view == PF_VIEW_MASK ? AV_PIX_FMT_GRAY8 : AV_PIX_FMT_RGB24)))
                return pf_out_of_memory();
    job->wants_background = true;
    pf_played_init(&p->played, job);
    p->region = pf_region_create(&job->options->roi, job->source->size, job->size);
    return p->region ? pf_job_want_objects(job) : -1;
}

static void release(pf_player *p)
{
    pf_shot *const shots[] = {&p->newest, &p->drawn, &p->shown};
    for (size_t i = 0; i < FF_ARRAY_ELEMS(shots); i++)
        for (pf_view view = 0; view < PF_VIEW_ALL; view++)
            av_frame_free(&shots[i]->view[view]);
    av_frame_free(&p->region);
    pf_played_free(&p->played);
    pf_scaler_free(&p->scaler);
}

static int play(pf_player *p)
{
    pthread_t worker;
    const int error = pthread_create(&worker, NULL, pf_run_playback, p);
    if (error)
        return pf_fail("cannot start a thread: %s", strerror(error));
    if (!pf_guard_display(pf_serve_window, p)) {
        p->display_lost = true;
        pf_say(p->has_outputs ? "the display was lost; going on without a window"
                              : "the display was lost");
        if (!p->has_outputs)
            *p->job->stop = true;
    }
    pthread_join(worker, NULL);
    return p->result;
}

static void close_window(void *window)
{
    pf_window_close(window);
}

int pf_play(pf_job *job, pf_stage write, char **dropped)
{
    if (!pf_has_display())
        return PF_NO_WINDOW;
    const pf_source *source = job->source;
    pf_player p = {
        .job = job,
        .write = write,
        .has_outputs = pf_has_outputs(job->options),
        .lock = PTHREAD_MUTEX_INITIALIZER,
        .controls = {.groups = job->settings.groups,
                     .boxes = job->options->boxes,
                     .sensitivity = job->options->sensitivity,
                     .event_after = -1},
        .caption = {.state = source->live ? PF_STEP_ASIDE : "learning the background"},
        .time = job->options->start,
    };
    char title[256];
    const char *why;
    snprintf(title, sizeof title, "proxflow: %s", source->label);
    if (!(p.window = pf_window_open(title, source->size.width, source->size.height, !source->live,
                                    &why))) {
        pf_say("no window (%s); going on without one", why);
        return PF_NO_WINDOW;
    }
    const int result = prepare(&p) < 0 ? -1 : play(&p);
    if (!p.display_lost)
        pf_guard_display(close_window, p.window);
    release(&p);
    *dropped = p.dropped;
    return result;
}
