#include "app/outputs.h"

#include "io/log.h"
#include "io/output/compose.h"
#include "io/output/records.h"

enum { EVENT_AREA_DIVISOR = 1000 };

bool pf_has_outputs(const pf_options *o)
{
    return o->mask || o->overlay || o->cutout || o->background || o->events || o->stats ||
           o->save_model;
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
                                            .rate = source->rate};
        if (paths[i] && !(out->sink[i] = pf_video_sink_open(&settings)))
            return -1;
    }
    return 0;
}

static int open_records(pf_outputs *out)
{
    const pf_options *o = out->job->options;
    const pf_source *source = out->job->source;
    const int usual_area = source->size.width * source->size.height / EVENT_AREA_DIVISOR + 1;
    const pf_event_settings settings = {source->label, o->event_area ? o->event_area : usual_area,
                                        o->event_length, o->event_gap};
    const pf_target events = target_for(out->job, o->events),
                    stats = target_for(out->job, o->stats);
    if (o->events && pf_events_open(&out->events, &events, &settings) < 0)
        return -1;
    return o->stats ? pf_file_create(&out->stats, &stats) : 0;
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
        json_pack("{sI sf sf sf si so so sb sI s{sf sf sf sf sf sf sf}}", "frame",
                  (json_int_t)out->frames, "time", pf_seconds(item->time), "ms",
                  milliseconds(item->solve_time), "foreground", info->foreground, "rounds",
                  info->rounds, "gap", pf_json_number(info->gap), "objective",
                  pf_json_number(info->objective), "learning", info->learning, "dropped",
                  (json_int_t)item->dropped, "stages", "decode", milliseconds(item->decode_time),
                  "fit", milliseconds(info->fit_time), "weigh", milliseconds(info->weigh_time),
                  "cut", milliseconds(info->cut_time), "clean", milliseconds(info->clean_time),
                  "update", milliseconds(info->update_time), "write", milliseconds(write_time)));
}

static int write_pictures(pf_outputs *out, const pf_item *item)
{
    const pf_options *o = out->job->options;
    const bool needs_input = o->overlay || o->cutout,
               needs_mask = needs_input || o->mask || o->events;
    const AVFrame *input = NULL, *mask = NULL, *background = NULL;
    if ((needs_input && !(input = pf_displayed_input(&out->upscaler, out->job, item))) ||
        (needs_mask && !(mask = pf_displayed_mask(&out->upscaler, out->job, item))) ||
        (o->background && !(background = pf_displayed_background(&out->upscaler, out->job, item))))
        return -1;
    if (o->overlay)
        pf_compose_overlay(out->overlay, input, mask);
    if (o->cutout)
        pf_compose_cutout(out->cutout, input, mask);
    const AVFrame *const frames[PF_VIDEO_OUTPUTS] = {mask, out->overlay, out->cutout, background};
    for (int i = 0; i < PF_VIDEO_OUTPUTS; i++)
        if (out->sink[i] && pf_video_sink_write(out->sink[i], frames[i], item->time) < 0)
            return -1;
    return o->events
               ? pf_events_add(&out->events, mask, item->time, pf_frame_time(out->job->source, 1))
               : 0;
}

int pf_outputs_write(pf_outputs *out, const pf_item *item)
{
    if (!out->frames && (open_videos(out) || open_records(out)))
        return -1;
    const int64_t start = av_gettime_relative();
    if (write_pictures(out, item) ||
        (out->job->options->stats &&
         write_stats(out, item, pf_seconds(av_gettime_relative() - start))))
        return -1;
    out->frames++;
    return 0;
}

int pf_outputs_close(pf_outputs *out)
{
    int result = pf_events_close(&out->events) | pf_file_close(&out->stats);
    for (int i = 0; i < PF_VIDEO_OUTPUTS; i++)
        result |= pf_video_sink_close(out->sink[i]);
    pf_upscaler_free(&out->upscaler);
    av_frame_free(&out->overlay);
    av_frame_free(&out->cutout);
    return result;
}
