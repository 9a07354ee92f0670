#include "io/output/events.h"

#include "io/log.h"
#include "io/output/records.h"

static const char CSV_HEADER[] = "start,end,peak_area,x,y,width,height,input\n";

int pf_events_check_name(const char *path)
{
    return pf_is_stdio(path) || av_match_ext(path, "csv,jsonl,ndjson")
               ? 0
               : pf_fail("%s: unknown format; end the name in .csv or .jsonl", path);
}

int pf_events_open(pf_events *events, const pf_target *target, const pf_event_settings *settings)
{
    *events = (pf_events){.settings = *settings, .csv = av_match_ext(target->path, "csv")};
    if (pf_file_create(&events->file, target) < 0)
        return -1;
    return events->csv ? pf_file_write(&events->file, CSV_HEADER, strlen(CSV_HEADER)) : 0;
}

static int end_event(pf_events *events)
{
    const pf_event e = events->current;
    events->current.peak_area = 0;
    if (!e.peak_area || e.end - e.start < events->settings.min_length)
        return 0;
    events->count++;
    json_t *record = json_pack("{sf sf si si si si si so}", "start", pf_seconds(e.start), "end",
                               pf_seconds(e.end), "peak_area", e.peak_area, "x", e.left, "y", e.top,
                               "width", e.right - e.left, "height", e.bottom - e.top, "input",
                               pf_json_text(events->settings.input));
    return (events->csv ? pf_write_csv_line : pf_write_json_line)(&events->file, record);
}

static pf_event measure(const AVFrame *mask)
{
    pf_event e = {.left = mask->width, .top = mask->height};
    for (int y = 0; y < mask->height; y++) {
        const uint8_t *row = pf_row(mask, y), *first = memchr(row, 255, (size_t)mask->width);
        if (!first)
            continue;
        int right = mask->width;
        while (!row[right - 1])
            right--;
        for (const uint8_t *p = first; p < row + right; p++)
            e.peak_area += *p & 1;
        e.left = FFMIN(e.left, (int)(first - row));
        e.right = FFMAX(e.right, right);
        e.top = FFMIN(e.top, y);
        e.bottom = y + 1;
    }
    return e;
}

int pf_events_add(pf_events *events, const AVFrame *mask, int64_t time, int64_t duration)
{
    pf_event *e = &events->current;
    /* Half a frame absorbs the rounding of times. */
    if (time - e->end > events->settings.gap + duration / 2 && end_event(events) < 0)
        return -1;
    const pf_event now = measure(mask);
    if (now.peak_area < events->settings.min_area)
        return 0;
    if (!e->peak_area) {
        *e = now;
        e->start = time;
    }
    e->end = time + duration;
    e->peak_area = FFMAX(e->peak_area, now.peak_area);
    e->left = FFMIN(e->left, now.left);
    e->top = FFMIN(e->top, now.top);
    e->right = FFMAX(e->right, now.right);
    e->bottom = FFMAX(e->bottom, now.bottom);
    return 0;
}

int pf_events_close(pf_events *events)
{
    const int result = end_event(events);
    return pf_file_close(&events->file) | result;
}
