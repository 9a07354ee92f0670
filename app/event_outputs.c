/* Feeds the event finder, and writes its events as records, alerts and clips. */
#include "app/event_outputs.h"

#include "io/log.h"

bool pf_wants_events(const pf_options *o)
{
    return o->events || o->alerts || o->clips;
}

int pf_event_outputs_open(pf_event_outputs *out, const pf_job *job)
{
    const pf_options *o = job->options;
    out->job = job;
    const pf_event_settings settings = pf_event_settings_of(o);
    if (pf_event_finder_create(&out->finder, &settings))
        return pf_out_of_memory();
    const pf_target table = pf_job_record_target(job, o->events);
    if (o->events && pf_table_open(&out->table, &table, pf_event_columns(job->source->parts)))
        return -1;
    const pf_target alerts = pf_job_record_target(job, o->alerts);
    if (o->alerts && pf_table_open(&out->alerts, &alerts, NULL))
        return -1;
    const pf_clip_settings clips = {pf_job_record_target(job, o->clips),
                                    job->source,
                                    o->clip_before,
                                    o->clip_after,
                                    o->start,
                                    job->end,
                                    o->clips_limit};
    return o->clips && !(out->clips = pf_clips_open(&clips)) ? -1 : 0;
}

/* Returns NULL if memory ran out. */
static json_t *record_of(const pf_event_outputs *out, const pf_event *e)
{
    const pf_source *source = out->job->source;
    const pf_part *part = pf_part_at(source, out->part, e->start);
    const char *input = source->settings.name_count > 1 && part ? part->path : source->label;
    json_t *record =
        json_pack("{sf sf si si si si si so}", "start", pf_seconds(e->start), "end",
                  pf_seconds(e->end), "peak_area", e->peak_area, "x", e->box.x, "y", e->box.y,
                  "width", e->box.width, "height", e->box.height, "input", pf_json_text(input));
    const bool failed =
        (part && (json_object_set_new(record, "file", pf_json_text(part->path)) ||
                  json_object_set_new(record, "file_time",
                                      json_real(pf_seconds(e->start - part->origin))))) ||
        json_object_set_new(record, "date",
                            pf_json_date(pf_source_date(source, out->part, e->start)));
    if (failed)
        json_decref(record);
    return failed ? NULL : record;
}

static int write_alert(pf_event_outputs *out, const char *type, const pf_event *e)
{
    json_t *alert = json_pack("{ss}", "type", type), *record = record_of(out, e);
    if (json_object_update(alert, record)) {
        json_decref(alert);
        alert = NULL;
    }
    json_decref(record);
    return pf_table_write(&out->alerts, alert);
}

/* Says that an event has started, unless that has been said. */
static int alert_of_start(pf_event_outputs *out, const pf_event *e)
{
    if (!out->job->options->alerts || out->has_alerted || !e->certain)
        return 0;
    out->has_alerted = true;
    return write_alert(out, "start", e);
}

/* Writes the event that the finder's last call has ended, if there is one. */
static int write_ended(pf_event_outputs *out)
{
    const pf_event *e = &out->events.ended;
    if (!e->peak_area)
        return 0;
    int result = out->job->options->events ? pf_table_write(&out->table, record_of(out, e)) : 0;
    if (out->job->options->alerts)
        result |= alert_of_start(out, e) || write_alert(out, "end", e) ? -1 : 0;
    out->has_alerted = false;
    return result | (out->clips ? pf_clips_end_event(out->clips, e) : 0);
}

static int flush(pf_event_outputs *out)
{
    return pf_event_finder_flush(out->finder, &out->events) ? 0 : write_ended(out);
}

int pf_event_outputs_write(pf_event_outputs *out, const pf_item *item, const AVFrame *mask)
{
    const pf_tracked *tracked = &item->objects.tracked;
    const int min_area = out->job->options->event_area;
    out->part = item->part;
    if (item->discontinuity.cut && flush(out) < 0)
        return -1;
    const pf_object whole = min_area ? pf_mask_as_object(mask) : (pf_object){0};
    const pf_tracked by_area = {.objects = &whole, .count = whole.area >= min_area, .certain = 1};
    out->too_small += whole.area && whole.area < min_area;
    const pf_tracked *counted = min_area ? &by_area : tracked;
    pf_event_finder_add(out->finder, item->damaged ? NULL : counted, item->time, item->period,
                        &out->events);
    if (write_ended(out) < 0 || alert_of_start(out, &out->events.open) < 0)
        return -1;
    const pf_clip_frame frame = {item->decoded,
                                 item->passed_over ? NULL : item->mask,
                                 item->period,
                                 item->part,
                                 item->discontinuity.cut,
                                 tracked,
                                 out->events.area};
    return out->clips ? pf_clips_add_frame(out->clips, &frame, &out->events.open) : 0;
}

int pf_event_outputs_wait(pf_event_outputs *out, int64_t time)
{
    if (!pf_event_finder_wait(out->finder, time, &out->events) && write_ended(out) < 0)
        return -1;
    return out->clips ? pf_clips_wait(out->clips, time) : 0;
}

int pf_event_outputs_close(pf_event_outputs *out)
{
    int result = flush(out);
    result |= pf_file_close(&out->table.file) | pf_file_close(&out->alerts.file);
    pf_event_finder_destroy(out->finder);
    out->finder = NULL;
    return result | pf_clips_close(out->clips);
}
