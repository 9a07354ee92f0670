#include "app/playback.h"

#include <libavutil/imgutils.h>
#include <pthread.h>
#include <unistd.h>

#include "io/image.h"
#include "io/log.h"
#include "ui/window.h"

enum { NAP = 2000, MAX_LATE = 200000, RATE_PERIOD = 500000, MAX_SNAPSHOTS = 10000 };
static const double SENSITIVITY_STEP = 1.25;

typedef struct controls {
    bool paused, groups, relearn, changed;
    int steps;
    double sensitivity;
} controls;

typedef struct playback {
    pf_job *job;
    pf_stage write;
    int result;
    atomic_bool finished;

    pthread_mutex_t lock; /* guards these four */
    controls keys;
    pf_picture picture;
    pf_caption caption;
    bool fresh;

    /* The pipeline's own. */
    int64_t origin; /* the clock's reading at time 0 of the input */
    int64_t rate_since;
    int rate_frames;
} playback;

/* After a pause or a slow frame, playing goes on from here and does not rush to catch up. */
static void wait_until_due(playback *p, int64_t time)
{
    if (!p->origin || av_gettime_relative() - (p->origin + time) > MAX_LATE)
        p->origin = av_gettime_relative() - time;
    for (bool paused = false;
         !paused && !*p->job->stop && av_gettime_relative() < p->origin + time;) {
        av_usleep(NAP);
        pthread_mutex_lock(&p->lock);
        paused = p->keys.paused;
        pthread_mutex_unlock(&p->lock);
    }
}

static void apply_keys(playback *p, bool freeze)
{
    pf_job *job = p->job;
    pthread_mutex_lock(&p->lock);
    const controls keys = p->keys;
    p->keys.changed = false;
    p->keys.relearn &= freeze;
    pthread_mutex_unlock(&p->lock);
    pf_separator_settings settings = job->settings;
    settings.lambda *= job->options->sensitivity / keys.sensitivity;
    settings.groups = keys.groups;
    settings.freeze |= freeze;
    pf_separator_adjust(job->separator, &settings);
    if (keys.relearn && !freeze)
        pf_separator_relearn(job->separator);
}

static void pack(uint8_t *pixels, const AVFrame *frame, int channels)
{
    av_image_copy_plane(pixels, frame->width * channels, frame->data[0], frame->linesize[0],
                        frame->width * channels, frame->height);
}

static void publish(playback *p, const pf_item *item)
{
    const int64_t now = av_gettime_relative();
    pthread_mutex_lock(&p->lock);
    pack(p->picture.input, item->input, 3);
    pack(p->picture.background, item->background, 3);
    pack(p->picture.mask, item->mask, 1);
    p->caption.state = item->info.learning ? "learning the background" : "";
    p->caption.seconds = pf_seconds(item->time);
    p->caption.foreground = item->info.foreground;
    p->caption.dropped = item->dropped;
    p->rate_frames++;
    if (now - p->rate_since >= RATE_PERIOD) {
        p->caption.rate = p->rate_since ? p->rate_frames / pf_seconds(now - p->rate_since) : 0;
        p->rate_since = now;
        p->rate_frames = 0;
    }
    p->fresh = true;
    pthread_mutex_unlock(&p->lock);
}

/* Waits while paused. Returns true if a key has changed what this frame's mask should be. */
static bool hold(playback *p, const pf_item *item)
{
    while (!*p->job->stop) {
        pthread_mutex_lock(&p->lock);
        const controls keys = p->keys;
        p->keys.steps -= keys.steps > 0;
        p->fresh |= p->caption.paused != keys.paused;
        p->caption.paused = keys.paused;
        pthread_mutex_unlock(&p->lock);
        if (!keys.paused || keys.steps)
            break;
        if (keys.changed && !item->info.learning)
            return true;
        p->origin = p->rate_since = 0;
        av_usleep(NAP);
    }
    return false;
}

static int separate_and_show(void *user, pf_item *item)
{
    playback *p = user;
    if (item->warm_up)
        return pf_job_separate(p->job, item) ? -1 : pf_job_track(p->job, item);
    if (!p->job->source->live)
        wait_until_due(p, item->time);
    /* The model must not learn from a frame twice. */
    for (bool again = false;; again = true) {
        apply_keys(p, again);
        if (pf_job_separate(p->job, item) || (!again && pf_job_track(p->job, item)))
            return -1;
        publish(p, item);
        if (!hold(p, item))
            return 0;
    }
}

static void *run_pipeline(void *argument)
{
    playback *p = argument;
    p->result = pf_pipeline_run(p->job, (pf_stage){separate_and_show, p}, p->write);
    p->finished = true;
    return NULL;
}

static void save_snapshot(pf_window *window, const pf_caption *caption)
{
    char path[32];
    for (int number = 1; number < MAX_SNAPSHOTS; number++) {
        snprintf(path, sizeof path, "proxflow-%04d.png", number);
        if (access(path, F_OK))
            break;
    }
    AVFrame *frame = av_frame_alloc();
    uint8_t *pixels =
        frame ? pf_window_capture(window, caption, &frame->width, &frame->height) : NULL;
    if (pixels) {
        frame->format = AV_PIX_FMT_RGB24;
        frame->data[0] = pixels;
        frame->linesize[0] = 3 * frame->width;
        if (!pf_image_write(path, frame, false))
            pf_say("saved %s", path);
    } else {
        pf_say("cannot read the window for a snapshot");
    }
    free(pixels);
    av_frame_free(&frame);
}

static void take_action(controls *keys, pf_action action)
{
    switch (action) {
    case PF_ACTION_PAUSE: keys->paused = !keys->paused; return;
    case PF_ACTION_STEP:
        keys->steps += keys->paused;
        keys->paused = true;
        return;
    case PF_ACTION_RELEARN: keys->relearn = true; return;
    case PF_ACTION_MORE_SENSITIVE:
        keys->sensitivity = fmin(keys->sensitivity * SENSITIVITY_STEP, 10);
        break;
    case PF_ACTION_LESS_SENSITIVE:
        keys->sensitivity = fmax(keys->sensitivity / SENSITIVITY_STEP, 0.1);
        break;
    case PF_ACTION_GROUPS: keys->groups = !keys->groups; break;
    default: return;
    }
    keys->changed = true;
}

static void serve_window(playback *p, pf_window *window)
{
    for (pf_action action = PF_ACTION_REDRAW; !p->finished;
         action = pf_window_next_action(window)) {
        if (action == PF_ACTION_QUIT)
            *p->job->stop = true;
        pthread_mutex_lock(&p->lock);
        take_action(&p->keys, action);
        const bool redraw = p->fresh || action != PF_ACTION_NONE;
        if (p->fresh)
            pf_window_load(window, &p->picture);
        p->fresh = false;
        pf_caption caption = p->caption;
        caption.sensitivity = p->keys.sensitivity;
        caption.groups = p->keys.groups;
        pthread_mutex_unlock(&p->lock);
        if (action == PF_ACTION_SNAPSHOT)
            save_snapshot(window, &caption);
        if (redraw)
            pf_window_draw(window, &caption);
    }
}

static int play_in(pf_window *window, pf_job *job, pf_stage write)
{
    const size_t pixels = (size_t)job->size.width * (size_t)job->size.height;
    uint8_t *memory = malloc(7 * pixels);
    if (!memory)
        return pf_out_of_memory();
    playback p = {
        .job = job,
        .write = write,
        .lock = PTHREAD_MUTEX_INITIALIZER,
        .keys = {.groups = job->settings.groups, .sensitivity = job->options->sensitivity},
        .picture = {job->size.width, job->size.height, memory, memory + 3 * pixels,
                    memory + 6 * pixels},
        .caption = {.state = "learning the background"},
    };
    job->wants_background = true;
    pthread_t worker;
    const int error = pthread_create(&worker, NULL, run_pipeline, &p);
    if (!error) {
        serve_window(&p, window);
        pthread_join(worker, NULL);
    }
    free(memory);
    return error ? pf_fail("cannot start a thread: %s", strerror(error)) : p.result;
}

int pf_play(pf_job *job, pf_stage write)
{
    if (!pf_has_display())
        return PF_NO_WINDOW;
    char title[256];
    const char *why;
    snprintf(title, sizeof title, "proxflow: %s", job->source->label);
    pf_window *window =
        pf_window_open(title, job->source->size.width, job->source->size.height, &why);
    if (!window) {
        pf_say("no window (%s); going on without one", why);
        return PF_NO_WINDOW;
    }
    const int result = play_in(window, job, write);
    pf_window_close(window);
    return result;
}
