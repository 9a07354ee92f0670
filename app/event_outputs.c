#include "app/event_outputs.h"

#define FIELDS "start,end,peak_area,x,y,width,height,input"

bool pf_wants_events(const pf_options *o)
{
    return o->events || o->clips;
}

int pf_event_outputs_open(pf_event_outputs *out, const pf_job *job)
{
    const pf_options *o = job->options;
    out->job = job;
    out->events = (pf_events){.settings = {o->event_area, o->event_length, o->event_gap},
                              .earliest = o->start};
    const pf_target table = pf_job_target(job, o->events);
    if (o->events && pf_table_open(&out->table, &table,
                                   job->source->parts ? FIELDS ",file,file_time\n" : FIELDS "\n"))
        return -1;
    const pf_clip_settings clips = {pf_job_target(job, o->clips),
                                    job->source,
                                    o->clip_before,
                                    o->clip_after,
                                    o->start,
                                    job->end,
                                    out->events.settings};
    return o->clips && !(out->clips = pf_clips_open(&clips)) ? -1 : 0;
}

static int write_record(pf_event_outputs *out, const pf_event *e)
{
    const pf_source *source = out->job->source;
    const pf_part *part = pf_part_at(source, out->part, e->start);
    const char *input = source->settings.name_count > 1 && part ? part->path : source->label;
    json_t *record =
        json_pack("{sf sf si si si si si so}", "start", pf_seconds(e->start), "end",
                  pf_seconds(e->end), "peak_area", e->peak_area, "x", e->box.x, "y", e->box.y,
                  "width", e->box.width, "height", e->box.height, "input", pf_json_text(input));
    if (part && (json_object_set_new(record, "file", pf_json_text(part->path)) ||
                 json_object_set_new(record, "file_time",
                                     json_real(pf_seconds(e->start - part->origin))))) {
        json_decref(record);
        record = NULL;
    }
    return pf_table_write(&out->table, record);
}

/* Writes the open event if it is over by this time. */
static int advance(pf_event_outputs *out, int64_t time)
{
    pf_event e;
    if (!pf_events_advance(&out->events, time, &e))
        return 0;
    const int result = out->job->options->events ? write_record(out, &e) : 0;
    return result | (out->clips ? pf_clips_end_event(out->clips, &e) : 0);
}

int pf_event_outputs_write(pf_event_outputs *out, const pf_item *item, const AVFrame *mask)
{
    const pf_tracked *tracked = &item->objects.tracked;
    out->part = item->part;
    if (item->seam.cut && advance(out, INT64_MAX) < 0)
        return -1;
    const pf_event activity = pf_events_measure(&out->events, tracked->objects, tracked->count,
                                                mask, item->time, item->period);
    if (item->damaged)
        pf_events_skip(&out->events, item->period);
    else if (advance(out, activity.peak_area ? activity.start : item->time) < 0)
        return -1;
    pf_events_add(&out->events, &activity, item->period);
    const pf_clip_frame frame = {item->decoded,  item->mask, item->period, item->part,
                                 item->seam.cut, tracked,    activity.area};
    return out->clips ? pf_clips_add_frame(out->clips, &frame, &out->events.current) : 0;
}

int pf_event_outputs_wait(pf_event_outputs *out, int64_t time)
{
    return advance(out, time) ? -1 : out->clips ? pf_clips_wait(out->clips, time) : 0;
}

int pf_event_outputs_close(pf_event_outputs *out)
{
    int result = advance(out, INT64_MAX);
    result |= pf_file_close(&out->table.file);
    return result | pf_clips_close(out->clips);
}
