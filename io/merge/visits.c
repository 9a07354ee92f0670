/* Joins the events that the end of a part has cut in two. */
#include "io/merge/visits.h"

#include "io/clips/catalogue.h"
#include "io/ffmpeg.h"

/* Seconds by which two dates may be out, since they are whole seconds. */
static const double DATE_SLACK = 1;

static int compare_by_time(const void *first, const void *second)
{
    const pf_part_event *a = first, *b = second;
    const int order = strverscmp(a->input, b->input);
    return order ? order : FFDIFFSIGN(a->start, b->start);
}

static int compare_by_date(const void *first, const void *second)
{
    const pf_part_event *a = first, *b = second;
    return a->date != b->date ? FFDIFFSIGN(a->date, b->date) : compare_by_time(a, b);
}

void pf_sort_events(pf_part_events *events)
{
    bool has_dates = true;
    for (int i = 0; i < events->count; i++)
        has_dates &= events->event[i].date != 0;
    if (events->count)
        qsort(events->event, (size_t)events->count, sizeof *events->event,
              has_dates ? compare_by_date : compare_by_time);
}

/* Within a part, its own run has already decided. The next file goes on with a visit only if that
 * is under way as the file starts, and the dates say that it follows. */
static bool goes_on(const pf_part_event *a, const pf_part_event *b, double gap)
{
    if (a->part == b->part)
        return false;
    if (!strcmp(a->input, b->input))
        return b->start >= a->start && b->start - a->end <= gap;
    const double pause = pf_seconds(b->date - a->date) - (a->end - a->start);
    return a->date && b->date && b->start <= gap && pause >= -DATE_SLACK &&
           pause <= gap + DATE_SLACK;
}

pf_visit pf_visit_at(const pf_part_events *events, int first, double gap)
{
    pf_visit visit = {events->event + first, 1, events->event[first].end};
    for (const pf_part_event *e = visit.event + 1;
         e < events->event + events->count && goes_on(e - 1, e, gap); e++) {
        visit.end += strcmp(e[-1].input, e->input) ? e->end : fmax(e->end - e[-1].end, 0);
        visit.count++;
    }
    return visit;
}

const pf_part_event *pf_visit_peak(const pf_visit *visit)
{
    const pf_part_event *peak = visit->event;
    for (const pf_part_event *e = peak; e < visit->event + visit->count; e++)
        if (pf_entry_integer(e->record, "peak_area") > pf_entry_integer(peak->record, "peak_area"))
            peak = e;
    return peak;
}

typedef struct extent {
    json_int_t from, to;
} extent;

/* Of all the boxes, along one axis. */
static extent extent_of(const pf_visit *visit, const char *place, const char *size)
{
    extent all = {INT_MAX, INT_MIN};
    for (const pf_part_event *e = visit->event; e < visit->event + visit->count; e++) {
        const int64_t from = (int)pf_entry_integer(e->record, place);
        all.from = FFMIN(all.from, from);
        all.to = FFMAX(all.to, from + (int)pf_entry_integer(e->record, size));
    }
    return all;
}

static int copy_field(json_t *to, const json_t *from, const char *key)
{
    json_t *value = json_object_get(from, key);
    return json_object_set(to, key, value ? value : json_null());
}

json_t *pf_visit_record(const pf_visit *visit, bool names_files)
{
    const json_t *first = visit->event->record;
    const extent across = extent_of(visit, "x", "width"), down = extent_of(visit, "y", "height");
    json_t *record = json_pack(
        "{sf sf sI sI sI sI sI ss}", "start", visit->event->start, "end", visit->end, "peak_area",
        (json_int_t)pf_entry_integer(pf_visit_peak(visit)->record, "peak_area"), "x", across.from,
        "y", down.from, "width", across.to - across.from, "height", down.to - down.from, "input",
        visit->event->input);
    if ((names_files &&
         (copy_field(record, first, "file") || copy_field(record, first, "file_time"))) ||
        copy_field(record, first, "date")) {
        json_decref(record);
        return NULL;
    }
    return record;
}
