#include "io/input/source.h"

#include <sys/stat.h>

#include "io/input/autorotate.h"
#include "io/log.h"

static const AVRational USUAL_RATE = {25, 1};

static const pf_source_kind *kind_of(const pf_source_settings *settings)
{
    struct stat status;
    if (settings->images)
        return &pf_image_source;
    if (!strcmp(settings->name, "demo"))
        return &pf_demo_source;
    if (!stat(settings->name, &status))
        return S_ISDIR(status.st_mode) ? &pf_image_source : &pf_media_source;
    return !strstr(settings->name, "://") && pf_is_image_pattern(settings->name) ? &pf_image_source
                                                                                 : &pf_media_source;
}

/* Like a player, stretches the width to make the pixels square. */
static int measure(pf_source *source, const AVFrame *frame)
{
    const AVRational aspect = frame->sample_aspect_ratio;
    const int64_t width = aspect.num > 0 && aspect.den > 0
                              ? av_rescale(frame->width, aspect.num, aspect.den)
                              : frame->width;
    if (width < PF_MIN_SIDE || frame->height < PF_MIN_SIDE || pf_is_too_large(width, frame->height))
        return pf_fail("%s: frames of %" PRId64 "x%d are beyond the limits of %d to %d pixels a "
                       "side and %d in all",
                       source->label, width, frame->height, PF_MIN_SIDE, PF_MAX_SIDE,
                       PF_MAX_PIXELS);
    source->size = (pf_size){(int)width, frame->height};
    source->last_size = (pf_size){frame->width, frame->height};
    return 0;
}

static int start(pf_source *source)
{
    source->label = av_strdup(strcmp(source->settings.name, "-") ? source->settings.name : "stdin");
    source->first = av_frame_alloc();
    source->autorotate = pf_autorotate_create();
    if (!source->label || !source->first || !source->autorotate)
        return pf_out_of_memory();
    if (strstr(source->label, "://"))
        pf_make_printable(source->label);
    if (source->kind->open(source) < 0)
        return -1;
    const int got = pf_autorotate_read(source->autorotate, source, source->first);
    if (!got)
        return pf_fail(pf_source_stopped(source) ? "%s: stopped before the first frame"
                                                 : "%s: no frame of it can be decoded",
                       source->label);
    return got < 0 ? -1 : measure(source, source->first);
}

pf_source *pf_source_open(const pf_source_settings *settings)
{
    pf_source *source = av_mallocz(sizeof *source);
    if (!source) {
        (void)pf_out_of_memory();
        return NULL;
    }
    source->settings = *settings;
    source->kind = kind_of(settings);
    source->rate = settings->rate.num ? settings->rate : USUAL_RATE;
    source->live = settings->live;
    if (!start(source))
        return source;
    pf_source_close(source);
    return NULL;
}

int pf_source_read(pf_source *source, AVFrame *frame)
{
    av_frame_unref(frame);
    if (source->first->buf[0]) {
        av_frame_move_ref(frame, source->first);
        source->started = av_gettime_relative();
        return 1;
    }
    const int got = pf_autorotate_read(source->autorotate, source, frame);
    if (got > 0 && !source->said_resized &&
        (frame->width != source->last_size.width || frame->height != source->last_size.height)) {
        pf_say("%s: frames change to %dx%d at %.2f s, and are scaled to %dx%d", source->label,
               frame->width, frame->height, pf_seconds(frame->pts), source->size.width,
               source->size.height);
        source->said_resized = true;
    }
    /* A recording that stands in for a camera must come at a camera's pace. */
    while (got > 0 && source->live && !source->keeps_time && !pf_source_stopped(source) &&
           av_gettime_relative() < source->started + frame->pts)
        av_usleep(1000);
    return got;
}

int pf_source_seek(pf_source *source, int64_t time)
{
    av_frame_unref(source->first);
    pf_autorotate_reset(source->autorotate);
    /* What was damaged will be met again, but needs no second warning. */
    source->damaged = 0;
    return source->kind->seek(source, time);
}

void pf_source_note_damage(pf_source *source, const char *where)
{
    if (!source->said_damaged)
        pf_say("warning: %s: damaged data; going on with what decodes", where);
    source->said_damaged = true;
    source->damaged++;
}

void pf_source_close(pf_source *source)
{
    if (!source)
        return;
    if (source->state)
        source->kind->close(source);
    pf_autorotate_destroy(source->autorotate);
    av_frame_free(&source->first);
    av_free(source->label);
    av_free(source);
}
