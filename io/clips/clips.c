#include "io/clips/clips.h"

#include "io/clips/clip_file.h"
#include "io/clips/encoder.h"
#include "io/clips/page.h"
#include "io/image.h"
#include "io/log.h"
#include "io/output/compose.h"
#include "io/paths.h"

/* Microseconds: how far back the tracker can still move an event's start, and how far sound may
 * lie behind its video in a file. */
enum { SETTLING = 5 * AV_TIME_BASE, SOUND_LAG = AV_TIME_BASE };
/* On the wall clock: between pages with no new event, and the multiple of a page's own cost. */
enum { PAGE_PERIOD = 10 * AV_TIME_BASE, PAGE_REST = 20 };
enum { THUMBNAIL_SIDE = 480, PREVIEW_SIDE = 854 };
enum { MAIN, PREVIEW, FILES };

typedef struct clip {
    struct clip *next;
    int number;
    pf_event event;
    bool ended;
    int file_count;
    pf_clip_file file[FILES];
    char *stem[FILES];
} clip;

struct pf_clips {
    pf_clip_settings settings;
    pf_reel reel;
    pf_container container;     /* for the input's packets, as they are now */
    AVBufferRef *video, *sound; /* the streams that it was chosen for */
    pf_clip_encoder encoder;
    clip *oldest, *newest; /* those being written */
    int count, part;
    bool has_failed; /* with some event's files, which has been said; the run goes on */

    /* The open event's frame with the most in it. */
    AVFrame *peak;
    int peak_area, object_count;
    pf_object object[PF_MAX_OBJECTS];
    pf_scaler scaler;

    pf_page page;
    char *page_path;
    int paged; /* the events that it has been written with */
    int64_t page_written, page_cost;
};

static pf_size within(pf_size size, int side)
{
    const double scale = fmin((double)side / FFMAX(size.width, size.height), 1);
    return (pf_size){(int)fmax(round(size.width * scale), 2),
                     (int)fmax(round(size.height * scale), 2)};
}

static int write_page(pf_clips *c, bool finished)
{
    const int64_t now = av_gettime_relative();
    const int64_t rest = c->paged < c->page.count ? PAGE_REST * c->page_cost
                                                  : FFMAX(PAGE_PERIOD, PAGE_REST * c->page_cost);
    if (!finished && c->page_written && now - c->page_written < rest)
        return 0;
    const int result = pf_page_write(&c->page, &(pf_target){.path = c->page_path}, finished);
    c->paged = c->page.count;
    c->page_written = av_gettime_relative();
    c->page_cost = c->page_written - now;
    return result;
}

pf_clips *pf_clips_open(const pf_clip_settings *settings)
{
    const pf_source *source = settings->source;
    if (pf_make_folder(settings->folder.path) < 0)
        return NULL;
    pf_clips *c = av_mallocz(sizeof *c);
    if (!c || !(c->page_path = av_append_path_component(settings->folder.path, PF_PAGE_NAME))) {
        av_free(c);
        (void)pf_out_of_memory();
        return NULL;
    }
    c->settings = *settings;
    pf_page_init(&c->page, settings->start,
                 FFMIN(source->duration, settings->end) - settings->start);
    c->page.title = source->label;
    c->page.thumbnail = within(source->size, THUMBNAIL_SIDE);
    c->page.date = source->keeps_time ? av_gettime() - settings->start : 0;
    return c;
}

static void free_clip(clip *k)
{
    for (int i = 0; i < FILES; i++) {
        pf_clip_file_free(&k->file[i]);
        av_free(k->stem[i]);
    }
    av_free(k);
}

static int start_clip(pf_clips *c, const pf_event *event)
{
    clip *k = av_mallocz(sizeof *k);
    if (!k)
        return pf_out_of_memory();
    *(c->newest ? &c->newest->next : &c->oldest) = k;
    c->newest = k;
    k->number = ++c->count;
    k->event = *event;
    const int64_t date = pf_source_date(c->settings.source, c->part, event->start);
    k->file_count = c->container.muxer && !c->container.plays_in_browsers ? FILES : 1;
    for (int i = 0; i < k->file_count; i++) {
        if (!(k->stem[i] = av_asprintf("%s/%s" PF_CLIP_PREFIX "%04d", c->settings.folder.path,
                                       i == PREVIEW ? PF_PREVIEW_FOLDER "/" : "", k->number)))
            return pf_out_of_memory();
        k->file[i] = (pf_clip_file){.stem = c->settings.folder,
                                    .track = i == MAIN && c->container.muxer ? PF_TRACK_VIDEO
                                                                             : PF_TRACK_ENCODED,
                                    .from = event->start - c->settings.before,
                                    .date = date ? date - c->settings.before : 0};
        k->file[i].stem.path = k->stem[i];
    }
    char folder[PATH_MAX];
    return k->file_count == FILES ? pf_make_folder(pf_folder_of(k->stem[PREVIEW], folder)) : 0;
}

/* A part's path less the folders that all parts share, so that like-named files can be told apart.
 */
static const char *short_name(const pf_source *source, const pf_part *part)
{
    size_t shared = (size_t)(av_basename(part->path) - part->path);
    for (int i = 0; i < source->files->count; i++)
        while (shared && (part->path[shared - 1] != '/' ||
                          strncmp(part->path, source->files->file[i].path, shared) != 0))
            shared--;
    return part->path + shared;
}

static void add_card(pf_clips *c, const clip *k)
{
    const pf_clip_file *main = &k->file[MAIN], *shown = &k->file[k->file_count - 1];
    const pf_part *part = pf_part_at(c->settings.source, c->part, k->event.start);
    char thumbnail[64], playable[64];
    snprintf(thumbnail, sizeof thumbnail, PF_CLIP_PREFIX "%04d.jpg", k->number);
    snprintf(playable, sizeof playable, "%s%s", shown == main ? "" : PF_PREVIEW_FOLDER "/",
             shown->pieces ? av_basename(shown->piece[0]) : "");
    if (!main->pieces || main->start > k->event.start)
        pf_say("warning: event %d has %s, as no key frame from before it was at hand", k->number,
               main->pieces ? "a clip that starts late" : "no clip");
    pf_page_add(&c->page, &(pf_card){k->number, k->event, thumbnail,
                                     shown->pieces ? playable : NULL, main->piece, main->pieces,
                                     part ? short_name(c->settings.source, part) : NULL,
                                     part ? k->event.start - part->origin : 0,
                                     pf_source_date(c->settings.source, c->part, k->event.start)});
}

/* Writes each clip on, and closes those that are over by that time. */
static void write_clips(pf_clips *c, int64_t time)
{
    for (clip *k; (k = c->oldest);) {
        const int64_t until = k->event.end + c->settings.after;
        if (time != INT64_MAX && (!k->ended || time < until + SOUND_LAG))
            break;
        for (int i = 0; i < k->file_count && k->stem[i]; i++) {
            c->has_failed |= pf_clip_file_write(&k->file[i], &c->reel, until, true) < 0;
            c->has_failed |= pf_clip_file_close(&k->file[i]) < 0;
        }
        add_card(c, k);
        c->oldest = k->next;
        c->newest = k->next ? c->newest : NULL;
        free_clip(k);
    }
    for (clip *k = c->oldest; k; k = k->next)
        for (int i = 0; i < k->file_count; i++)
            c->has_failed |= pf_clip_file_write(&k->file[i], &c->reel,
                                                k->event.end + c->settings.after, false) < 0;
}

static pf_track_info *info_in(const AVBufferRef *buffer)
{
    return buffer ? (pf_track_info *)buffer->data : NULL;
}

/* Returns 0 or an FFmpeg error. */
static int choose_container(pf_clips *c)
{
    AVBufferRef *video = c->reel.info[PF_TRACK_VIDEO], *sound = c->reel.info[PF_TRACK_SOUND];
    if (info_in(video) == info_in(c->video) && info_in(sound) == info_in(c->sound))
        return 0;
    c->container = video ? pf_container_for(info_in(video), info_in(sound)) : (pf_container){0};
    return av_buffer_replace(&c->video, video) || av_buffer_replace(&c->sound, sound)
               ? AVERROR(ENOMEM)
               : 0;
}

static int load_reel(pf_clips *c, const pf_clip_frame *frame)
{
    const pf_source *source = c->settings.source;
    AVPacket *packet = av_packet_alloc();
    int error = packet ? 0 : AVERROR(ENOMEM);
    while (!error && pf_tap_take(source->settings.tap, frame->decoded->pts, packet)) {
        if (pf_info_of(packet)->can_copy)
            error = pf_reel_push(&c->reel, packet);
        else
            av_buffer_unref(&c->reel.info[packet->stream_index]);
        av_packet_unref(packet);
    }
    av_packet_free(&packet);
    if (!error)
        error = choose_container(c);
    const bool is_preview = c->container.muxer, encodes = !c->container.plays_in_browsers;
    if (!error && encodes && !c->encoder.codec)
        error = pf_clip_encoder_open(&c->encoder,
                                     within(source->size, is_preview ? PREVIEW_SIDE : INT_MAX),
                                     source->rate, is_preview);
    if (!error && encodes)
        error = pf_clip_encode(&c->encoder, &c->reel, frame->decoded, frame->period,
                               frame->follows_cut);
    return error < 0 ? pf_fail("%s: cannot keep frames for clips: %s", c->settings.folder.path,
                               av_err2str(error))
                     : 0;
}

static int remember_peak(pf_clips *c, const pf_clip_frame *frame, const pf_event *open)
{
    if (!open->peak_area)
        c->peak_area = 0;
    if (frame->area <= c->peak_area)
        return 0;
    av_frame_free(&c->peak);
    c->peak_area = frame->area;
    c->object_count = frame->tracked->count;
    memcpy(c->object, frame->tracked->objects, (size_t)c->object_count * sizeof *c->object);
    return (c->peak = av_frame_clone(frame->decoded)) ? 0 : pf_out_of_memory();
}

static int write_thumbnail(pf_clips *c, int number)
{
    AVFrame *picture = pf_frame_create(c->page.thumbnail, AV_PIX_FMT_RGB24);
    char *path = av_asprintf("%s/" PF_CLIP_PREFIX "%04d.jpg", c->settings.folder.path, number);
    int result =
        picture && path && c->peak ? pf_scale(&c->scaler, picture, c->peak) : pf_out_of_memory();
    if (!result) {
        pf_draw_objects(picture, c->object, c->object_count, c->settings.source->size);
        result = pf_image_write(path, picture, c->settings.folder.overwrite);
    }
    av_free(path);
    av_frame_free(&picture);
    c->peak_area = 0;
    return result;
}

static bool is_recording(const pf_clips *c)
{
    return c->newest && !c->newest->ended;
}

int pf_clips_add_frame(pf_clips *c, const pf_clip_frame *frame, const pf_event *open)
{
    const pf_clip_settings *s = &c->settings;
    const int64_t time = frame->decoded->pts;
    if (frame->follows_cut) {
        write_clips(c, INT64_MAX);
        pf_reel_empty(&c->reel);
    }
    c->part = frame->part;
    c->page.end = time + frame->period;
    pf_activity_add(&c->page.activity, time, frame->period,
                    (float)frame->area / (float)(s->source->size.width * s->source->size.height));
    if (load_reel(c, frame) || remember_peak(c, frame, open) ||
        pf_heat_map_add(&c->page.heat_map, c->page.thumbnail, frame->decoded, frame->mask,
                        frame->area))
        return -1;
    if (is_recording(c))
        c->newest->event = *open;
    else if (open->certain && (time - open->start >= SETTLING || pf_reel_is_crowded(&c->reel)) &&
             start_clip(c, open) < 0)
        return -1;
    if (pf_clips_wait(c, time) < 0)
        return -1;
    /* An event that is open may still need all that lies after its end. */
    const int64_t needed = !open->peak_area ? time : is_recording(c) ? open->end : open->start;
    pf_reel_trim(&c->reel, needed - SETTLING - s->before - SOUND_LAG);
    return 0;
}

int pf_clips_end_event(pf_clips *c, const pf_event *event)
{
    if (!is_recording(c) && start_clip(c, event) < 0)
        return -1;
    c->newest->event = *event;
    c->newest->ended = true;
    c->has_failed |= write_thumbnail(c, c->newest->number) < 0;
    return 0;
}

int pf_clips_wait(pf_clips *c, int64_t time)
{
    write_clips(c, time);
    return write_page(c, false);
}

int pf_clips_close(pf_clips *c)
{
    if (!c)
        return 0;
    write_clips(c, INT64_MAX);
    const int result = write_page(c, true) || c->has_failed ? -1 : 0;
    pf_reel_free(&c->reel);
    av_buffer_unref(&c->video);
    av_buffer_unref(&c->sound);
    pf_clip_encoder_close(&c->encoder);
    pf_page_free(&c->page);
    pf_scaler_free(&c->scaler);
    av_frame_free(&c->peak);
    av_free(c->page_path);
    av_free(c);
    return result;
}
