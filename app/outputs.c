#include "app/outputs.h"

#include "io/log.h"
#include "io/output/compose.h"

#define EVENT_FIELDS "start,end,peak_area,x,y,width,height,input"

bool pf_wants_events(const pf_options *o)
{
    return o->events;
}

bool pf_has_outputs(const pf_options *o)
{
    return o->mask || o->overlay || o->cutout || o->background || o->events || o->objects ||
           o->stats || o->save_model;
}

static pf_target target_for(const pf_job *job, const char *path)
{
    return (pf_target){path, job->options->force, job->stop};
}

static int open_videos(pf_outputs *out)
{
    const pf_options *o = out->job->options;
    const pf_source *source = out->job->source;
    const char *const paths[PF_VIDEO_OUTPUTS] = {o->mask, o->overlay, o->cutout, o->background};
    static const enum AVPixelFormat pixels[PF_VIDEO_OUTPUTS] = {AV_PIX_FMT_GRAY8, AV_PIX_FMT_RGB24,
                                                                AV_PIX_FMT_RGBA, AV_PIX_FMT_RGB24};
    if ((o->overlay && !(out->overlay = pf_frame_create(source->size, pixels[PF_OUT_OVERLAY]))) ||
        (o->cutout && !(out->cutout = pf_frame_create(source->size, pixels[PF_OUT_CUTOUT]))))
        return pf_out_of_memory();
    for (int i = 0; i < PF_VIDEO_OUTPUTS; i++) {
        const pf_video_settings settings = {.target = target_for(out->job, paths[i]),
                                            .size = source->size,
                                            .pixels = pixels[i],
                                            .rate = source->rate,
                                            .primaries = source->primaries,
                                            .transfer = source->transfer};
        if (paths[i] && !(out->sink[i] = pf_video_sink_open(&settings)))
            return -1;
    }
    return 0;
}

static int open_records(pf_outputs *out)
{
    const pf_options *o = out->job->options;
    out->events = (pf_events){.settings = {o->event_area, o->event_length, o->event_gap},
                              .earliest = o->start};
    const pf_target events = target_for(out->job, o->events),
                    objects = target_for(out->job, o->objects),
                    stats = target_for(out->job, o->stats);
    if ((o->events && pf_table_open(&out->event_table, &events,
                                    out->job->source->parts ? EVENT_FIELDS ",file,file_time\n"
                                                            : EVENT_FIELDS "\n")) ||
        (o->objects &&
         pf_table_open(&out->object_table, &objects, "frame,time,id,x,y,width,height,area\n")))
        return -1;
    return o->stats ? pf_file_create(&out->stats, &stats) : 0;
}

static int write_event(pf_outputs *out, const pf_event *e)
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
    return pf_table_write(&out->event_table, record);
}

/* Writes the open event if it is over by this time. */
static int advance_events(pf_outputs *out, int64_t time)
{
    pf_event e;
    return pf_events_advance(&out->events, time, &e) ? write_event(out, &e) : 0;
}

static int write_events(pf_outputs *out, const pf_item *item, const AVFrame *mask)
{
    if (item->seam.cut && advance_events(out, INT64_MAX) < 0)
        return -1;
    if (item->damaged) {
        pf_events_skip(&out->events, item->period);
        return 0;
    }
    const pf_tracked *tracked = &item->objects.tracked;
    const pf_event activity = pf_events_measure(&out->events, tracked->objects, tracked->count,
                                                mask, item->time, item->period);
    const int result = advance_events(out, activity.peak_area ? activity.start : item->time);
    pf_events_add(&out->events, &activity, item->period);
    return result;
}

static int write_objects(pf_outputs *out, const pf_item *item)
{
    for (int i = 0; i < item->objects.tracked.count; i++) {
        const pf_object *o = &item->objects.object[i];
        if (o->id &&
            pf_table_write(&out->object_table,
                           json_pack("{sI sf sI si si si si si}", "frame", (json_int_t)out->frames,
                                     "time", pf_seconds(item->time), "id", (json_int_t)o->id, "x",
                                     o->box.x, "y", o->box.y, "width", o->box.width, "height",
                                     o->box.height, "area", o->area)))
            return -1;
    }
    return 0;
}

static double milliseconds(double seconds)
{
    return round(1e6 * seconds) / 1e3;
}

static int write_stats(pf_outputs *out, const pf_item *item, double write_time)
{
    const pf_frame_info *info = &item->info;
    return pf_write_json_line(
        &out->stats,
        json_pack("{sI sf sf sf si so so sb sb sI s{sf sf sf sf sf sf sf}}", "frame",
                  (json_int_t)out->frames, "time", pf_seconds(item->time), "ms",
                  milliseconds(item->solve_time), "foreground", info->foreground, "rounds",
                  info->rounds, "gap", pf_json_number(info->gap), "objective",
                  pf_json_number(info->objective), "learning", info->learning, "damaged",
                  item->damaged, "dropped", (json_int_t)item->dropped, "stages", "decode",
                  milliseconds(item->decode_time), "fit", milliseconds(info->fit_time), "weigh",
                  milliseconds(info->weigh_time), "cut", milliseconds(info->cut_time), "clean",
                  milliseconds(info->clean_time), "update", milliseconds(info->update_time),
                  "write", milliseconds(write_time)));
}

static int write_pictures(pf_outputs *out, const pf_item *item)
{
    const pf_options *o = out->job->options;
    const bool needs_input = o->overlay || o->cutout,
               needs_mask = needs_input || o->mask || o->event_area;
    const AVFrame *input = NULL, *mask = NULL, *background = NULL;
    if ((needs_input && !(input = pf_displayed_input(&out->upscaler, out->job, item))) ||
        (needs_mask && !(mask = pf_displayed_mask(&out->upscaler, out->job, item))) ||
        (o->background && !(background = pf_displayed_background(&out->upscaler, out->job, item))))
        return -1;
    if (o->overlay)
        pf_compose_overlay(out->overlay, input, mask);
    if (o->overlay && o->boxes)
        pf_draw_objects(out->overlay, item->objects.object, item->objects.tracked.count,
                        out->job->source->size);
    if (o->cutout)
        pf_compose_cutout(out->cutout, input, mask);
    const AVFrame *const frames[PF_VIDEO_OUTPUTS] = {mask, out->overlay, out->cutout, background};
    for (int i = 0; i < PF_VIDEO_OUTPUTS; i++)
        if (out->sink[i] && pf_video_sink_write(out->sink[i], frames[i], item->time) < 0)
            return -1;
    return pf_wants_events(o) ? write_events(out, item, mask) : 0;
}

int pf_outputs_write(pf_outputs *out, const pf_item *item)
{
    if (item->idle)
        return advance_events(out, item->time);
    out->part = item->part;
    if (!out->frames && (open_videos(out) || open_records(out)))
        return -1;
    const int64_t start = av_gettime_relative();
    if (write_pictures(out, item) || (out->job->options->objects && write_objects(out, item)) ||
        (out->job->options->stats &&
         write_stats(out, item, pf_seconds(av_gettime_relative() - start))))
        return -1;
    out->frames++;
    return 0;
}

int pf_outputs_close(pf_outputs *out)
{
    int result = advance_events(out, INT64_MAX);
    result |= pf_file_close(&out->event_table.file) | pf_file_close(&out->object_table.file) |
              pf_file_close(&out->stats);
    for (int i = 0; i < PF_VIDEO_OUTPUTS; i++)
        result |= pf_video_sink_close(out->sink[i]);
    pf_upscaler_free(&out->upscaler);
    av_frame_free(&out->overlay);
    av_frame_free(&out->cutout);
    return result;
}
