/* Does what every kind of source needs: filtering, pacing, dates and counting damage. */
#include "io/input/source.h"

#include <assert.h>

#include "io/input/filters/autorotate.h"
#include "io/log.h"
#include "io/secrets.h"

static const AVRational USUAL_RATE = {25, 1};
/* Damage is accepted as normal once it has lasted this long, or for this many frames from the
 * start. */
enum { LONGEST_DAMAGE = 20 * AV_TIME_BASE, HABIT = 25 };
/* The silence that is only a late frame. */
enum { GRACE = 3 * AV_TIME_BASE / 2 };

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
    source->matrix = frame->colorspace;
    source->primaries = frame->color_primaries;
    source->transfer = frame->color_trc;
    return 0;
}

static char *label_for(const pf_source_settings *settings)
{
    const char *name = settings->name;
    if (settings->name_count > 1)
        return av_asprintf("%s and %d more", name, settings->name_count - 1);
    if (pf_is_address(name) && (strstr(name, ":/") || !pf_is_image_pattern(name)))
        return pf_redact(name);
    return av_strdup(strcmp(name, "-") ? name : "stdin");
}

static int read_from_kind(void *source, AVFrame *frame)
{
    return ((pf_source *)source)->kind->read(source, frame);
}

/* Each part of a recording has been turned by its own source. */
static int read_upright(pf_source *source, AVFrame *frame)
{
    return source->parts ? read_from_kind(source, frame)
                         : pf_autorotate_read(source->autorotate, frame);
}

int pf_source_start(pf_source *source, const pf_source_kind *kind)
{
    assert(!source->kind);
    source->kind = kind;
    if (kind->open(source) < 0)
        return -1;
    const int got = read_upright(source, source->first);
    if (!got)
        return pf_fail(pf_source_stopped(source) ? "%s: stopped before the first frame"
                                                 : "%s: no frame of it can be decoded",
                       source->label);
    return got < 0 ? -1 : measure(source, source->first);
}

pf_source *pf_source_create(const pf_source_settings *settings)
{
    pf_source *source = av_mallocz(sizeof *source);
    if (!source) {
        (void)pf_out_of_memory();
        return NULL;
    }
    source->settings = *settings;
    source->rate = settings->rate.num ? settings->rate : USUAL_RATE;
    source->live = settings->live;
    source->label = label_for(settings);
    source->first = av_frame_alloc();
    source->autorotate = pf_autorotate_create(read_from_kind, source, source->label);
    if (source->label && source->first && source->autorotate)
        return source;
    (void)pf_out_of_memory();
    pf_source_close(source);
    return NULL;
}

int pf_source_read_upright(pf_source *source, AVFrame *frame)
{
    av_frame_unref(frame);
    if (!source->first->buf[0])
        return read_upright(source, frame);
    av_frame_move_ref(frame, source->first);
    return 1;
}

/* Damage that never ends is accepted, or the camera would never get masks again. */
static void limit_damage(pf_source *source, AVFrame *frame)
{
    if (!pf_is_damaged(frame)) {
        source->was_sound = true;
        source->damaged_in_a_row = 0;
        return;
    }
    if (!source->damaged_in_a_row++)
        source->damaged_since = frame->pts;
    if (source->damaged_in_a_row > HABIT && ((!source->was_sound && pf_is_key_frame(frame)) ||
                                             frame->pts - source->damaged_since > LONGEST_DAMAGE)) {
        pf_say_once("warning: %s: the damage does not end, so its frames are used as they are",
                    source->label);
        frame->flags &= ~AV_FRAME_FLAG_CORRUPT;
    }
}

/* A recording that stands in for a camera, and one that comes in bursts, go at a camera's pace. The
 * second catches up gently after a late burst, or frames would be dropped. */
static void pace(pf_source *source, int64_t time)
{
    if (!source->started)
        source->started = av_gettime_relative() - time;
    int64_t due = source->keeps_time && !source->comes_in_bursts ? 0 : source->started + time;
    if (source->comes_in_bursts && source->clock_origin)
        due = FFMAX(due, source->clock_origin + source->last_time +
                             FFMIN(time - source->last_time, pf_frame_time(source, 1)) * 3 / 4);
    while (!pf_source_stopped(source) && av_gettime_relative() < due)
        av_usleep(1000);
    source->clock_origin = av_gettime_relative() - time;
    source->last_time = time;
}

int pf_source_read(pf_source *source, AVFrame *frame)
{
    const int got = pf_source_read_upright(source, frame);
    if (got <= 0)
        return got;
    limit_damage(source, frame);
    if (pf_range_map_apply(&source->range_map, frame, source->label) < 0 ||
        pf_detect_cut(&source->cut_detector, frame, &source->discontinuity) < 0)
        return -1;
    if (source->discontinuity.resized && !source->said_resized)
        pf_say("%s: frames change to %dx%d at %.2f s, and are scaled to %dx%d", source->label,
               frame->width, frame->height, pf_seconds(frame->pts), source->size.width,
               source->size.height);
    source->said_resized |= source->discontinuity.resized;
    if (source->live)
        pace(source, frame->pts);
    return 1;
}

int64_t pf_source_date(const pf_source *source, int last_part, int64_t time)
{
    /* The wall clock is read afresh, as it may have been set since the run began. */
    if (source->keeps_time)
        return av_gettime() - av_gettime_relative() + source->clock_origin + time;
    const pf_part *part = pf_part_at(source, last_part, time);
    if (!part)
        return source->filmed ? source->filmed + time : 0;
    /* Chapters, and the pieces of a split recording, all state the date of the first. */
    while (part > source->parts && part[-1].filmed == part->filmed)
        part--;
    return part->filmed ? part->filmed + time - part->origin : 0;
}

int64_t pf_source_overdue(const pf_source *source)
{
    const int64_t origin = source->clock_origin;
    const int64_t grace =
        source->comes_in_bursts ? source->settings.timeout : FFMAX(GRACE, pf_frame_time(source, 2));
    return source->keeps_time && origin ? av_gettime_relative() - origin - grace : -1;
}

int pf_source_seek(pf_source *source, int64_t time)
{
    av_frame_unref(source->first);
    pf_autorotate_reset(source->autorotate);
    pf_packet_tee_clear(source->settings.tee);
    if (!source->kind->seeks_exactly)
        pf_cut_detector_reset(&source->cut_detector);
    return source->kind->seek(source, time);
}

void pf_source_note_damage(pf_source *source, const char *where)
{
    if (pf_source_given_up(source) || source->settings.skim.step)
        return;
    if (!source->said_damaged)
        pf_say_once("warning: %s: damaged data; going on with what is sound", where);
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
    pf_cut_detector_reset(&source->cut_detector);
    pf_range_map_free(&source->range_map);
    pf_listing_free(&source->listed);
    av_frame_free(&source->first);
    av_free(source->label);
    av_free(source);
}
