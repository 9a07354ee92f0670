#include "io/output/events.h"

bool pf_events_advance(pf_events *events, int64_t time, pf_event *ended)
{
    /* Half a frame absorbs the rounding of times. */
    if (!events->current.peak_area ||
        time - events->current.end - events->blind <= events->settings.gap + events->period / 2)
        return false;
    *ended = events->current;
    events->current.peak_area = 0;
    const bool kept = ended->end - ended->start >= events->settings.min_length;
    ++*(kept ? &events->count : &events->too_short);
    events->earliest = kept ? ended->end : events->earliest;
    return kept;
}

static pf_box join(pf_box a, pf_box b)
{
    if (!a.width)
        return b;
    const int x = FFMIN(a.x, b.x), y = FFMIN(a.y, b.y);
    return (pf_box){x, y, FFMAX(a.x + a.width, b.x + b.width) - x,
                    FFMAX(a.y + a.height, b.y + b.height) - y};
}

static void measure_mask(pf_event *e, const AVFrame *mask)
{
    for (int y = 0; y < mask->height; y++) {
        const uint8_t *row = pf_row(mask, y), *first = memchr(row, 255, (size_t)mask->width);
        if (!first)
            continue;
        const uint8_t *end = row + mask->width;
        while (!end[-1])
            end--;
        for (const uint8_t *p = first; p < end; p++)
            e->peak_area += *p & 1;
        e->box = join(e->box, (pf_box){(int)(first - row), y, (int)(end - first), 1});
    }
}

pf_event pf_events_measure(pf_events *events, const pf_object *objects, int count,
                           const AVFrame *mask, int64_t time, int64_t period)
{
    const pf_event_settings *settings = &events->settings;
    pf_event e = {.start = time, .end = time + period};
    if (settings->min_area) {
        measure_mask(&e, mask);
        events->too_small += e.peak_area && e.peak_area < settings->min_area;
        e.area = e.peak_area = e.peak_area < settings->min_area ? 0 : e.peak_area;
        return e;
    }
    int largest = 0;
    for (const pf_object *o = objects; o < objects + count; o++) {
        const bool is_brief_enough =
            settings->min_length < PF_MOTION_TIME &&
            o->age + pf_seconds(period) >= pf_seconds(settings->min_length);
        if (!o->moving && !is_brief_enough)
            continue;
        e.start =
            FFMIN(e.start, time - llrint((o->moving ? o->moving_time : o->age) * AV_TIME_BASE));
        e.area += o->area;
        e.box = join(e.box, o->swept);
        largest = FFMAX(largest, o->peak_area);
    }
    e.peak_area = FFMAX(e.area, largest);
    return e;
}

void pf_events_skip(pf_events *events, int64_t period)
{
    events->blind += period;
}

void pf_events_add(pf_events *events, const pf_event *activity, int64_t period)
{
    pf_event *e = &events->current;
    events->period = period;
    if (!activity->peak_area)
        return;
    if (!e->peak_area)
        *e = *activity;
    e->start = FFMAX(FFMIN(e->start, activity->start), events->earliest);
    e->end = activity->end;
    events->blind = 0;
    e->peak_area = FFMAX(e->peak_area, activity->peak_area);
    e->box = join(e->box, activity->box);
}
