/* Joins the frames in which objects move into events. */
#include "proxflow/events.h"

#include <stdlib.h>

#include "util/numeric.h"

enum { SECOND = 1000000 };
/* An event that has lasted this long is never put down to weather. */
enum { LONGEST_DOUBT = 3 * SECOND };
/* Seconds of rest for which an object still adds to an event. A longer rest does too, but only
 * once the object moves again: until then it may be a parcel, or a car that has parked. */
static const double LINGER = 1;
/* Sums of times within this cannot overflow. */
static const int64_t FURTHEST = INT64_MAX / 8;

struct pf_event_finder {
    pf_event_settings settings;
    pf_events totals;
    int64_t earliest; /* at which the next event can start */
    int64_t period;   /* of the last frame */
    int64_t blind;    /* the time since the open event's end in which nothing could be seen */
    int64_t
        rest_until;   /* the end of the last frame, if a subject was resting in it; or INT64_MIN */
    bool has_subject; /* something in the open event cannot be weather */
    bool saw_weather; /* since it opened */
};

void pf_event_defaults(pf_event_settings *settings)
{
    *settings = (pf_event_settings){.min_length = PF_MOTION_TIME, .gap = SECOND};
}

static bool is_span(int64_t time)
{
    return time >= 0 && time <= FURTHEST;
}

static bool is_time(int64_t time)
{
    return time >= -FURTHEST && time <= FURTHEST;
}

static int64_t earlier(int64_t a, int64_t b)
{
    return a < b ? a : b;
}

static int64_t later(int64_t a, int64_t b)
{
    return a > b ? a : b;
}

static int64_t microseconds(double seconds)
{
    return llrint(pf_dclamp(seconds, 0, 1e12) * SECOND);
}

pf_status pf_event_finder_create(pf_event_finder **finder, const pf_event_settings *settings)
{
    if (!finder)
        return PF_ERR_ARGUMENT;
    *finder = NULL;
    pf_event_settings s;
    pf_event_defaults(&s);
    s = settings ? *settings : s;
    if (!is_span(s.min_length) || !is_span(s.gap) || !is_time(s.earliest))
        return PF_ERR_ARGUMENT;
    if (!(*finder = malloc(sizeof **finder)))
        return PF_ERR_MEMORY;
    **finder = (pf_event_finder){.settings = s, .earliest = s.earliest, .rest_until = INT64_MIN};
    return PF_OK;
}

void pf_event_finder_destroy(pf_event_finder *finder)
{
    free(finder);
}

static pf_box join(pf_box a, pf_box b)
{
    if (!a.width)
        return b;
    const int x = pf_imin(a.x, b.x), y = pf_imin(a.y, b.y);
    return (pf_box){x, y, pf_imax(a.x + a.width, b.x + b.width) - x,
                    pf_imax(a.y + a.height, b.y + b.height) - y};
}

/* What one frame adds to an event. */
typedef struct activity {
    pf_event event;
    int area;
    bool has_resting;
} activity;

static activity measure(const pf_event_finder *f, const pf_tracked *tracked, int64_t time,
                        int64_t period)
{
    activity a = {.event = {.start = time, .end = time + period}};
    const int64_t min_length = f->settings.min_length;
    for (int i = 0; i < tracked->count; i++) {
        const pf_object *o = &tracked->objects[i];
        const bool is_active = o->moving && o->resting <= LINGER;
        const bool counts_anyway =
            min_length < PF_MOTION_TIME && microseconds(o->age) + period >= min_length;
        a.has_resting |= o->moving != 0;
        if (!is_active && !counts_anyway)
            continue;
        a.event.start =
            earlier(a.event.start, time - microseconds(o->moving ? o->moving_time : o->age));
        a.event.box = join(a.event.box, o->swept);
        a.area += o->area;
        a.event.peak_area = pf_imax(a.event.peak_area, pf_imax(o->peak_area, a.area));
    }
    return a;
}

/* Returns the event if it is kept. The next one starts at least `spacing` after it. */
static pf_event close_event(pf_event_finder *f, int64_t spacing)
{
    pf_event event = f->totals.open;
    f->totals.open = (pf_event){0};
    if (!event.peak_area)
        return (pf_event){0};
    if (event.end - event.start < f->settings.min_length) {
        f->totals.too_short++;
        return (pf_event){0};
    }
    /* The first flakes of a shower come before it is known to be one. */
    if (!event.certain && f->saw_weather) {
        f->totals.weather++;
        return (pf_event){0};
    }
    f->totals.count++;
    f->earliest = event.end + spacing;
    event.certain = 1;
    return event;
}

/* Ends the open event if nothing from `time` on could join it. */
static pf_event close_if_over(pf_event_finder *f, int64_t time)
{
    /* Half a frame absorbs the rounding of times. */
    const bool is_over = time - f->totals.open.end - f->blind > f->settings.gap + f->period / 2;
    return is_over ? close_event(f, f->settings.gap) : (pf_event){0};
}

static void extend(pf_event_finder *f, const pf_event *added, bool has_subject)
{
    pf_event *e = &f->totals.open;
    if (!e->peak_area) {
        *e = *added;
        f->has_subject = f->saw_weather = false;
    }
    e->start = later(earlier(e->start, added->start), earlier(f->earliest, added->end));
    e->end = added->end;
    e->peak_area = pf_imax(e->peak_area, added->peak_area);
    e->box = join(e->box, added->box);
    f->has_subject |= has_subject || e->end - e->start >= LONGEST_DOUBT;
    e->certain = f->has_subject && e->end - e->start >= f->settings.min_length;
    f->blind = 0;
}

static pf_status report(const pf_event_finder *f, pf_event ended, int area, pf_events *events)
{
    *events = f->totals;
    events->ended = ended;
    events->area = area;
    return PF_OK;
}

pf_status pf_event_finder_add(pf_event_finder *f, const pf_tracked *tracked, int64_t time,
                              int64_t period, pf_events *events)
{
    if (!f || !events || !is_time(time) || !is_span(period) ||
        (tracked && tracked->count > 0 && !tracked->objects))
        return PF_ERR_ARGUMENT;
    if (!tracked) {
        f->blind = earlier(f->blind + period, FURTHEST);
        return report(f, (pf_event){0}, 0, events);
    }
    const activity now = measure(f, tracked, time, period);
    const pf_event ended = close_if_over(
        f, now.event.peak_area ? now.event.start : time - microseconds(tracked->undecided));
    if (now.event.peak_area)
        extend(f, &now.event, tracked->certain || f->settings.min_length < PF_MOTION_TIME);
    f->saw_weather |= tracked->in_weather != 0;
    f->rest_until = now.has_resting ? time + period : INT64_MIN;
    f->period = period;
    return report(f, ended, now.area, events);
}

pf_status pf_event_finder_wait(pf_event_finder *f, int64_t time, pf_events *events)
{
    if (!f || !events || !is_time(time))
        return PF_ERR_ARGUMENT;
    return report(f, close_if_over(f, time), 0, events);
}

pf_status pf_event_finder_flush(pf_event_finder *f, pf_events *events)
{
    if (!f || !events)
        return PF_ERR_ARGUMENT;
    /* The input has ended, so it cannot be known whether a resting subject would have moved again.
     * Assume that it would. */
    if (f->totals.open.certain)
        f->totals.open.end = later(f->totals.open.end, f->rest_until);
    const pf_event ended = close_event(f, 0);
    f->rest_until = INT64_MIN;
    f->earliest = ended.peak_area ? ended.end : f->settings.earliest;
    return report(f, ended, 0, events);
}
