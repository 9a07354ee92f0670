/* The pipeline's side of the player: it keeps the pace, obeys the controls, and publishes frames.
 */
#include "app/player/shared.h"
#include "app/reading.h"
#include "app/separating.h"
#include "app/tracking.h"
#include "io/output/compose.h"

enum { NAP = 2000, MAX_LATE = 200000, RATE_PERIOD = 500000, FAST_FORWARD_PERIOD = 100000 };
enum { ADVICE_TIME = 8 * AV_TIME_BASE };

static pf_controls read_controls(pf_player *p)
{
    pthread_mutex_lock(&p->lock);
    const pf_controls controls = p->controls;
    pthread_mutex_unlock(&p->lock);
    return controls;
}

static bool is_leaving(const pf_player *p)
{
    return *p->job->stop || p->job->seek_to >= 0 || p->display_lost;
}

static bool is_fast_forwarding(const pf_controls *c, int64_t time)
{
    return time < c->fast_forward_until || c->event_after >= 0;
}

/* After a pause or a slow frame, playing goes on from here and does not rush to catch up. */
static void wait_until_due(pf_player *p, int64_t time)
{
    if (!p->origin || av_gettime_relative() - (p->origin + time) > MAX_LATE)
        p->origin = av_gettime_relative() - time;
    while (!is_leaving(p) && av_gettime_relative() < p->origin + time) {
        const pf_controls controls = read_controls(p);
        if (controls.paused || is_fast_forwarding(&controls, time)) {
            p->origin = 0;
            return;
        }
        av_usleep(NAP);
    }
}

static pf_controls apply_controls(pf_player *p, bool freeze)
{
    pf_job *job = p->job;
    pthread_mutex_lock(&p->lock);
    const pf_controls c = p->controls;
    if (c.region_changed)
        pf_separator_set_region(job->separator, p->region->data[0], p->region->linesize[0]);
    p->controls.changed = p->controls.region_changed = false;
    p->controls.relearn &= freeze;
    pthread_mutex_unlock(&p->lock);
    pf_separator_settings settings = job->settings;
    settings.lambda *= job->options->sensitivity / c.sensitivity;
    settings.groups = c.groups;
    settings.freeze |= freeze;
    pf_separator_adjust(job->separator, &settings);
    if (c.relearn && !freeze)
        pf_separator_relearn(job->separator);
    return c;
}

/* Someone who tries a webcam sits in front of it, and would be learned as its background. */
static const char *state_of(pf_player *p, const pf_item *item)
{
    const bool live = p->job->source->live;
    if (item->damaged)
        return "damaged";
    if (item->info.learning) {
        p->advise_until = live ? item->time + ADVICE_TIME : 0;
        return live ? PF_STEP_ASIDE : "learning the background";
    }
    return item->time < p->advise_until ? "still in view? press r to learn again, and step out"
                                        : "";
}

static int publish(pf_player *p, const pf_item *item, bool boxes, bool fast_forwarding)
{
    const int64_t now = av_gettime_relative();
    AVFrame *const *view = p->drawn.view;
    p->rate_frames++;
    if (p->display_lost || (fast_forwarding && now - p->published < FAST_FORWARD_PERIOD))
        return 0;
    p->published = now;
    if (pf_scale(&p->scaler, view[PF_VIEW_INPUT], item->input) < 0)
        return -1;
    av_frame_copy(view[PF_VIEW_BACKGROUND], item->background);
    av_frame_copy(view[PF_VIEW_MASK], item->mask);
    av_frame_copy(view[PF_VIEW_OVERLAY], view[PF_VIEW_INPUT]);
    pf_tint_foreground(view[PF_VIEW_OVERLAY], item->mask);
    if (boxes)
        pf_draw_objects(view[PF_VIEW_OVERLAY], item->objects.object, item->objects.tracked.count,
                        p->job->source->size);
    pthread_mutex_lock(&p->lock);
    FFSWAP(pf_shot, p->drawn, p->newest);
    if (p->job->seek_to < 0)
        p->time = item->time;
    p->caption.state = fast_forwarding ? "seeking" : state_of(p, item);
    p->caption.seconds = pf_seconds(item->time);
    p->caption.foreground = item->info.foreground;
    p->caption.dropped = item->dropped;
    if (now - p->rate_since >= RATE_PERIOD) {
        p->caption.rate = p->rate_since ? p->rate_frames / pf_seconds(now - p->rate_since) : 0;
        p->rate_since = now;
        p->rate_frames = 0;
    }
    p->fresh_shot = true;
    pthread_mutex_unlock(&p->lock);
    return 0;
}

/* Returns whether the frame is one to fast-forward over. */
static bool record(pf_player *p, const pf_item *item)
{
    pf_controls *c = &p->controls;
    pthread_mutex_lock(&p->lock);
    if (!p->job->source->live &&
        pf_played_add(&p->played, item, p->job->source->size) > c->event_after)
        c->event_after = -1;
    const bool fast_forwarding = is_fast_forwarding(c, item->time);
    p->caption.paused &= !fast_forwarding;
    pthread_mutex_unlock(&p->lock);
    return fast_forwarding;
}

/* Waits while paused. Returns true if the controls have changed what this frame should look like.
 */
static bool hold(pf_player *p, const pf_item *item)
{
    while (!is_leaving(p)) {
        pthread_mutex_lock(&p->lock);
        const pf_controls c = p->controls;
        const bool holds = c.paused && !is_fast_forwarding(&c, item->time);
        p->controls.steps -= c.steps > 0;
        p->fresh_caption |= p->caption.paused != holds;
        p->caption.paused = holds;
        pthread_mutex_unlock(&p->lock);
        if (!holds || c.steps)
            break;
        if (c.changed && !item->info.learning)
            return true;
        p->origin = p->rate_since = 0;
        av_usleep(NAP);
    }
    return false;
}

static int separate_and_show(void *user, pf_item *item)
{
    pf_player *p = user;
    /* Frames that were read before a seek have no output. */
    if (p->job->seek_to >= 0) {
        item->warm_up = true;
        p->origin = 0;
        return 0;
    }
    if (item->warm_up)
        return pf_job_separate(p->job, item) ? -1 : pf_job_track(p->job, item);
    if (!p->job->source->live)
        wait_until_due(p, item->time);
    /* The model must not learn from a frame twice. */
    for (bool again = false;; again = true) {
        const pf_controls controls = apply_controls(p, again);
        if (pf_job_separate(p->job, item) || (!again && pf_job_track(p->job, item)) ||
            publish(p, item, controls.boxes, !again && record(p, item)))
            return -1;
        if (!hold(p, item))
            return 0;
    }
}

/* Someone who is looking through a recording is not done when it ends. */
static bool linger(pf_player *p)
{
    if (p->has_outputs || !pf_source_can_seek(p->job->source) || !read_controls(p).has_sought)
        return false;
    pthread_mutex_lock(&p->lock);
    p->caption.state = "the end";
    p->controls.event_after = -1;
    p->fresh_caption = true;
    pthread_mutex_unlock(&p->lock);
    while (!is_leaving(p))
        av_usleep(NAP);
    p->origin = 0;
    return pf_job_resume(p->job);
}

void *pf_run_playback(void *player)
{
    pf_player *p = player;
    do
        p->result = pf_pipeline_run(p->job, (pf_stage){separate_and_show, p}, p->write);
    while (!p->result && linger(p));
    p->finished = true;
    return NULL;
}
