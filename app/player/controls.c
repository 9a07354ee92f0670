/* The window's side of the player: it turns requests into the state of the controls. */
#include <unistd.h>

#include "app/player/shared.h"
#include "app/region.h"
#include "io/image.h"
#include "io/input/open/open.h"
#include "io/log.h"

/* In microseconds, in order: the skip of [ and ]; the run-up that is shown before an event; how
 * long after an event's start "previous" still means the one before it; the longest stretch that is
 * played through, not sought over; and how long a note is shown. */
enum {
    SKIP = 10000000,
    RUN_UP = 500000,
    JUST_BEGUN = 1500000,
    NEAR = 12000000,
    NOTE_TIME = 4000000
};
enum { MAX_NUMBER = 10000 };
static const double SENSITIVITY_STEP = 1.25;

static void note(pf_player *p, const char *format, const char *name)
{
    snprintf(p->note, sizeof p->note, format, name);
    p->note_until = av_gettime_relative() + NOTE_TIME;
}

/* Under the first name of its kind that is free. */
static void save(pf_player *p, const AVFrame *picture, const char *kind, const char *message)
{
    char path[64];
    for (int number = 1; number < MAX_NUMBER; number++) {
        snprintf(path, sizeof path, "proxflow-%s%04d.png", kind, number);
        if (access(path, F_OK))
            break;
    }
    note(p, picture && !pf_image_write(path, picture, false) ? message : "cannot save %s", path);
    pf_say("%s", p->note);
}

static void save_snapshot(pf_player *p, const pf_caption *caption)
{
    AVFrame frame = {.format = AV_PIX_FMT_RGB24};
    frame.data[0] = pf_window_capture(p->window, caption, &frame.width, &frame.height);
    frame.linesize[0] = 3 * frame.width;
    save(p, frame.data[0] ? &frame : NULL, "", "saved %s");
    free(frame.data[0]);
}

static void save_region(pf_player *p)
{
    if (pf_region_is_all(p->region, 0))
        note(p, "the region is empty, and was not saved%s", "");
    else
        save(p, p->region, "roi-", "saved the region; to use it again, add --roi %s");
}

/* The first area to be watched takes the place of the whole frame. */
static void paint_region(pf_player *p, pf_area area, uint8_t value)
{
    const AVFrame *region = p->region;
    if (value && pf_region_is_all(region, 255))
        memset(region->buf[0]->data, 0, region->buf[0]->size);
    const long left = lrint(area.left * region->width), right = lrint(area.right * region->width);
    for (int y = (int)lrint(area.top * region->height); y < lrint(area.bottom * region->height);
         y++)
        memset(pf_row(region, y) + left, value, (size_t)(right - left));
    p->controls.region_changed = p->controls.changed = true;
}

/* Outputs need every frame once, so with them a seek can only fast-forward. A real one starts early
 * enough to have frames to learn from. */
static void seek(pf_player *p, int64_t time)
{
    pf_job *job = p->job;
    const int64_t start = job->options->start,
                  end = job->source->duration ? FFMIN(job->source->duration, job->end) : job->end;
    const bool can_jump = !p->has_outputs && job->reads_ahead && pf_source_can_seek(job->source);
    time = FFMAX(FFMIN(time, end - AV_TIME_BASE / 2), start);
    if (time < p->time && !can_jump) {
        note(p, "cannot go back %s",
             p->has_outputs ? "while outputs are being written" : "in this input");
        return;
    }
    p->controls.fast_forward_until = time;
    p->controls.event_after = -1;
    p->controls.has_sought = true;
    p->caption.state = "seeking";
    p->caption.paused = false;
    if (can_jump && (time < p->time || time > p->time + NEAR || job->seek_to >= 0))
        job->seek_to =
            FFMAX(FFMIN(time, end - pf_frame_time(job->source, job->settings.train)), start);
    p->time = time;
}

static void seek_event(pf_player *p, bool forwards)
{
    const int64_t from = forwards ? p->time + RUN_UP : p->time - JUST_BEGUN;
    const int64_t start =
        forwards ? pf_event_after(&p->played, from) : pf_event_before(&p->played, from);
    if (start >= 0) {
        seek(p, FFMAX(start - RUN_UP, forwards ? p->time : 0));
    } else if (forwards) {
        p->controls.event_after = from;
        p->controls.has_sought = true;
    } else {
        note(p, "no earlier event has been played%s", "");
    }
}

static void navigate(pf_player *p, const pf_request *request)
{
    const pf_activity *a = &p->played.activity;
    switch (p->job->source->live ? PF_ACTION_NONE : request->action) {
    case PF_ACTION_SEEK: seek(p, a->start + (int64_t)(request->position * (double)a->span)); break;
    case PF_ACTION_BACK: seek(p, p->time - SKIP); break;
    case PF_ACTION_FORWARD: seek(p, p->time + SKIP); break;
    case PF_ACTION_PREVIOUS_EVENT: seek_event(p, false); break;
    case PF_ACTION_NEXT_EVENT: seek_event(p, true); break;
    default: break;
    }
}

/* With the lock held. */
static void control(pf_player *p, const pf_request *request)
{
    pf_controls *c = &p->controls;
    switch (request->action) {
    case PF_ACTION_PAUSE:
        c->paused = !c->paused;
        c->fast_forward_until = 0;
        c->event_after = -1;
        return;
    case PF_ACTION_STEP:
        c->steps += c->paused;
        c->paused = true;
        return;
    case PF_ACTION_RELEARN: c->relearn = true; return;
    case PF_ACTION_MORE_SENSITIVE:
        c->sensitivity = fmin(c->sensitivity * SENSITIVITY_STEP, 10);
        break;
    case PF_ACTION_LESS_SENSITIVE:
        c->sensitivity = fmax(c->sensitivity / SENSITIVITY_STEP, 0.1);
        break;
    case PF_ACTION_GROUPS: c->groups = !c->groups; break;
    case PF_ACTION_BOXES: c->boxes = !c->boxes; break;
    case PF_ACTION_WATCH: paint_region(p, request->area, 255); break;
    case PF_ACTION_IGNORE: paint_region(p, request->area, 0); break;
    case PF_ACTION_CLEAR_REGION: paint_region(p, (pf_area){0, 0, 1, 1}, 255); break;
    default: navigate(p, request); return;
    }
    c->changed = true;
}

/* Takes over the path. What is playing goes on unless the new file can be read. */
static void open_dropped(pf_player *p, char *path)
{
    const pf_options *o = p->job->options;
    const pf_source_settings settings = {
        .name = path, .rate = o->rate, .timeout = o->timeout, .stop = p->job->stop};
    pf_source *source = p->has_outputs || p->dropped ? NULL : pf_source_open(&settings);
    if (source) {
        p->dropped = path;
        p->job->source->expired = true;
        p->job->seek_to = 0;
    } else {
        note(p,
             p->has_outputs ? "cannot open %s while outputs are being written" : "cannot read %s",
             av_basename(path));
        free(path);
    }
    pf_source_close(source);
}

static void load(const pf_player *p)
{
    pf_picture picture = {p->region->width, p->region->height,
                          .region = {p->region->data[0], p->region->linesize[0]}};
    for (pf_view view = 0; view < PF_VIEW_ALL; view++)
        picture.view[view] =
            (pf_plane){p->shown.view[view]->data[0], p->shown.view[view]->linesize[0]};
    pf_window_load(p->window, &picture);
}

static void serve(pf_player *p, const pf_request *request)
{
    if (request->action == PF_ACTION_QUIT)
        *p->job->stop = true;
    if (request->action == PF_ACTION_OPEN)
        open_dropped(p, request->path);
    if (request->action == PF_ACTION_SAVE_REGION)
        save_region(p);
    const bool note_ends = *p->note && av_gettime_relative() > p->note_until;
    if (note_ends)
        *p->note = 0;

    pthread_mutex_lock(&p->lock);
    if (!p->dropped)
        control(p, request);
    const bool reload = p->fresh_shot || p->controls.region_changed;
    const bool redraw = reload || note_ends || p->fresh_caption || request->action;
    if (p->fresh_shot)
        FFSWAP(pf_shot, p->shown, p->newest);
    p->fresh_shot = p->fresh_caption = false;
    pf_caption caption = p->caption;
    caption.sensitivity = p->controls.sensitivity;
    caption.groups = p->controls.groups;
    if (redraw)
        pf_played_show(&p->played, p->time, &caption.timeline);
    pthread_mutex_unlock(&p->lock);

    if (reload)
        load(p);
    if (request->action == PF_ACTION_SNAPSHOT)
        save_snapshot(p, &caption);
    memcpy(caption.note, p->note, sizeof p->note);
    if (redraw)
        pf_window_draw(p->window, &caption);
}

void pf_serve_window(void *player)
{
    pf_player *p = player;
    for (pf_request request = {.action = PF_ACTION_REDRAW}; !p->finished || request.path;
         request = pf_window_next_request(p->window))
        serve(p, &request);
}
