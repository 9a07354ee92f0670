/* Opens the outputs of a run, and writes each frame to them. */
#include "app/outputs.h"

#include "io/log.h"
#include "io/output/compose.h"

bool pf_has_outputs(const pf_options *o)
{
    return o->mask || o->overlay || o->cutout || o->background || o->events || o->alerts ||
           o->objects || o->clips || o->stats || o->save_model;
}

static pf_video_settings video_settings(const pf_job *job, const char *path,
                                        enum AVPixelFormat pixels)
{
    const pf_source *source = job->source;
    return (pf_video_settings){.target = pf_job_target(job, path),
                               .size = source->size,
                               .pixels = pixels,
                               .rate = source->rate,
                               .matrix = source->matrix,
                               .primaries = source->primaries,
                               .transfer = source->transfer};
}

/* Going to RGB and back takes nearly as long as encoding. Only boxes need that. */
static int make_overlay(pf_outputs *out)
{
    const pf_options *o = out->job->options;
    const pf_size size = out->job->source->size;
    const bool is_yuv = !o->boxes && pf_video_sink_takes_yuv(o->overlay, size);
    if (!(out->overlay = pf_frame_create(size, is_yuv ? AV_PIX_FMT_YUV420P : AV_PIX_FMT_RGB24)))
        return pf_out_of_memory();
    const pf_video_settings settings = video_settings(out->job, o->overlay, out->overlay->format);
    if (is_yuv)
        out->overlay->colorspace = pf_stored_matrix(&settings);
    return 0;
}

static int open_videos(pf_outputs *out)
{
    const pf_options *o = out->job->options;
    if (o->overlay && make_overlay(out) < 0)
        return -1;
    if (o->cutout && !(out->cutout = pf_frame_create(out->job->source->size, AV_PIX_FMT_RGBA)))
        return pf_out_of_memory();
    const char *const paths[PF_VIDEO_OUTPUTS] = {o->mask, o->overlay, o->cutout, o->background};
    const enum AVPixelFormat pixels[PF_VIDEO_OUTPUTS] = {
        AV_PIX_FMT_GRAY8, o->overlay ? out->overlay->format : AV_PIX_FMT_NONE, AV_PIX_FMT_RGBA,
        AV_PIX_FMT_RGB24};
    for (int i = 0; i < PF_VIDEO_OUTPUTS; i++) {
        const pf_video_settings settings = video_settings(out->job, paths[i], pixels[i]);
        if (paths[i] && !(out->sink[i] = pf_video_sink_open(&settings)))
            return -1;
    }
    return 0;
}

static int open_records(pf_outputs *out)
{
    const pf_options *o = out->job->options;
    const pf_target objects = pf_job_record_target(out->job, o->objects),
                    stats = pf_job_target(out->job, o->stats);
    if (pf_event_outputs_open(&out->events, out->job) ||
        (o->objects &&
         pf_table_open(&out->object_table, &objects, "frame,time,id,x,y,width,height,area\n")))
        return -1;
    return o->stats ? pf_file_create(&out->stats, &stats) : 0;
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
        json_pack("{sI sf sf sf si so so sb sb sb sI s{sf sf sf sf sf sf sf}}", "frame",
                  (json_int_t)out->frames, "time", pf_seconds(item->time), "ms",
                  milliseconds(item->solve_time), "foreground", info->foreground, "rounds",
                  info->rounds, "gap", pf_json_number(info->gap), "objective",
                  pf_json_number(info->objective), "learning", info->learning, "damaged",
                  item->damaged, "camera_lost", info->camera_lost, "dropped",
                  (json_int_t)item->dropped, "stages", "decode", milliseconds(item->decode_time),
                  "fit", milliseconds(info->fit_time), "weigh", milliseconds(info->weigh_time),
                  "cut", milliseconds(info->cut_time), "clean", milliseconds(info->clean_time),
                  "update", milliseconds(info->update_time), "write", milliseconds(write_time)));
}

static int draw_overlay(pf_outputs *out, const pf_item *item, const AVFrame *mask)
{
    if (pf_scale(&out->overlay_scaler, out->overlay, item->decoded) < 0)
        return -1;
    pf_tint_foreground(out->overlay, mask);
    if (out->job->options->boxes)
        pf_draw_objects(out->overlay, item->objects.object, item->objects.tracked.count,
                        out->job->source->size);
    return 0;
}

static int write_pictures(pf_outputs *out, const pf_item *item)
{
    const pf_options *o = out->job->options;
    const bool needs_mask = o->mask || o->overlay || o->cutout || o->event_area;
    const AVFrame *input = NULL, *mask = NULL, *background = NULL;
    if ((o->cutout && !(input = pf_displayed_input(&out->upscaler, out->job, item))) ||
        (needs_mask && !(mask = pf_displayed_mask(&out->upscaler, out->job, item))) ||
        (o->background &&
         !(background = pf_displayed_background(&out->upscaler, out->job, item))) ||
        (o->overlay && draw_overlay(out, item, mask) < 0))
        return -1;
    if (o->cutout)
        pf_compose_cutout(out->cutout, input, mask);
    const AVFrame *const frames[PF_VIDEO_OUTPUTS] = {mask, out->overlay, out->cutout, background};
    for (int i = 0; i < PF_VIDEO_OUTPUTS; i++)
        if (out->sink[i] && pf_video_sink_write(out->sink[i], frames[i], item->time) < 0)
            return -1;
    return pf_wants_events(o) ? pf_event_outputs_write(&out->events, item, mask) : 0;
}

int pf_outputs_write(pf_outputs *out, const pf_item *item)
{
    if (item->idle)
        return pf_event_outputs_wait(&out->events, item->time);
    /* The clips' folder comes first, as other outputs may lie in it. */
    const char *clips = out->job->options->clips;
    if (!out->frames && ((clips && pf_make_folder(clips)) || open_videos(out) || open_records(out)))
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
    int result = pf_event_outputs_close(&out->events);
    result |= pf_file_close(&out->object_table.file) | pf_file_close(&out->stats);
    for (int i = 0; i < PF_VIDEO_OUTPUTS; i++)
        result |= pf_video_sink_close(out->sink[i]);
    pf_upscaler_free(&out->upscaler);
    pf_scaler_free(&out->overlay_scaler);
    av_frame_free(&out->overlay);
    av_frame_free(&out->cutout);
    return result;
}
