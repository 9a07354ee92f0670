/* Records the activity and events of what has been played, for the timeline. */
#include "app/player/history.h"

_Static_assert((int)PF_TIMELINE_BINS == PF_ACTIVITY_BINS, "one bar for each bin");

void pf_played_init(pf_played *p, const pf_job *job)
{
    const pf_options *o = job->options;
    *p = (pf_played){.settings = pf_event_settings_of(o)};
    pf_activity_init(&p->activity, o->start, FFMIN(job->source->duration, job->end) - o->start);
}

/* Playing a part again finds its events again. If memory runs out, the list is left empty. */
static void merge(pf_played *p, pf_event e)
{
    for (int i = p->count - 1; i >= 0; i--) {
        if (p->event[i].start <= e.end && e.start <= p->event[i].end) {
            e.start = FFMIN(e.start, p->event[i].start);
            e.end = FFMAX(e.end, p->event[i].end);
            p->event[i] = p->event[--p->count];
        }
    }
    av_dynarray2_add((void **)&p->event, &p->count, sizeof e, (const uint8_t *)&e);
}

int64_t pf_played_add(pf_played *p, const pf_item *item, pf_size displayed)
{
    if (item->discontinuity.cut || !p->finder) {
        pf_event_finder_destroy(p->finder);
        p->settings.earliest = item->time;
        pf_event_finder_create(&p->finder, &p->settings);
    }
    pf_events now;
    if (pf_event_finder_add(p->finder, &item->objects.tracked, item->time, item->period, &now))
        return -1;
    pf_activity_add(&p->activity, item->time, item->period,
                    (float)now.area / (float)(displayed.width * displayed.height));
    if (now.ended.peak_area)
        merge(p, now.ended);
    if (!now.area || !now.open.certain)
        return -1;
    merge(p, now.open);
    return now.open.start;
}

int64_t pf_event_before(const pf_played *p, int64_t time)
{
    int64_t found = -1;
    for (int i = 0; i < p->count; i++)
        found = p->event[i].start < time ? FFMAX(found, p->event[i].start) : found;
    return found;
}

int64_t pf_event_after(const pf_played *p, int64_t time)
{
    int64_t found = INT64_MAX;
    for (int i = 0; i < p->count; i++)
        found = p->event[i].start > time ? FFMIN(found, p->event[i].start) : found;
    if (found == INT64_MAX)
        return -1;
    for (int i = pf_activity_bin(&p->activity, time); i < pf_activity_bin(&p->activity, found); i++)
        if (p->activity.share[i] < 0)
            return -1;
    return found;
}

void pf_played_show(const pf_played *p, int64_t time, pf_timeline_view *view)
{
    const pf_activity *a = &p->activity;
    pf_activity_heights(a, view->height);
    memset(view->in_event, 0, sizeof view->in_event);
    for (int k = 0; k < p->count; k++)
        for (int i = pf_activity_bin(a, p->event[k].start);
             i <= pf_activity_bin(a, p->event[k].end); i++)
            view->in_event[i] = true;
    view->position = av_clipd((double)(time - a->start) / (double)a->span, 0, 1);
}

void pf_played_free(pf_played *p)
{
    pf_event_finder_destroy(p->finder);
    av_freep(&p->event);
}
