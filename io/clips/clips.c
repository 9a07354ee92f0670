/* Starts and ends each event's clip and thumbnail, and keeps the page up to date. */
#include "io/clips/clips.h"

#include <assert.h>

#include "io/clips/clip_file.h"
#include "io/clips/encoder.h"
#include "io/clips/page.h"
#include "io/clips/sound_encoder.h"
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
    int file_count, catalogued; /* the second counts pieces */
    pf_clip_file file[FILES];
    char *stem[FILES];
} clip;

struct pf_clips {
    pf_clip_settings settings;
    pf_packet_ring ring;
    pf_container container;     /* for the input's packets, as they are now */
    AVBufferRef *video, *sound; /* the streams that it was chosen for */
    pf_clip_encoder encoder;
    pf_sound_encoder sound_encoder;
    clip *oldest, *newest; /* those being written */
    pf_catalogue catalogue;
    int part;
    bool has_failed; /* with some event's files, which has been said; the run goes on */

    /* The open event's frame with the most in it. */
    AVFrame *peak;
    int peak_area, object_count;
    pf_object object[PF_MAX_OBJECTS];
    pf_scaler scaler;

    pf_page page;
    char *page_path;
    int paged; /* the catalogue's changes that it has been written with */
    int64_t page_written, page_cost;
};

static pf_size within(pf_size size, int side)
{
    const double scale = fmin((double)side / FFMAX(size.width, size.height), 1);
    return (pf_size){(int)fmax(round(size.width * scale), 2),
                     (int)fmax(round(size.height * scale), 2)};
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
    if (pf_catalogue_open(&c->catalogue, &settings->folder) < 0) {
        pf_catalogue_close(&c->catalogue);
        av_free(c->page_path);
        av_free(c);
        return NULL;
    }
    pf_page_init(&c->page, settings->start,
                 FFMIN(source->duration, settings->end) - settings->start);
    c->page.first_number = c->catalogue.last_number + 1;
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

/* `earliest` is the time to which the event's start may still move back. */
static int start_clip(pf_clips *c, const pf_event *event, int64_t earliest)
{
    assert(earliest <= event->start);
    assert(!c->newest || c->newest->ended);
    clip *k = av_mallocz(sizeof *k);
    if (!k)
        return pf_out_of_memory();
    if (c->newest)
        c->newest->next = k;
    else
        c->oldest = k;
    c->newest = k;
    k->number = ++c->catalogue.last_number;
    k->event = *event;
    const int64_t date = pf_source_date(c->settings.source, c->part, earliest);
    k->file_count = c->container.muxer && !c->container.plays_in_browsers ? FILES : 1;
    for (int i = 0; i < k->file_count; i++) {
        if (!(k->stem[i] = av_asprintf("%s/%s" PF_EVENT_STEM, c->settings.folder.path,
                                       i == PREVIEW ? PF_PREVIEW_FOLDER "/" : "", k->number)))
            return pf_out_of_memory();
        k->file[i] = (pf_clip_file){.stem = c->settings.folder,
                                    .track = i == MAIN && c->container.muxer ? PF_TRACK_VIDEO
                                                                             : PF_TRACK_ENCODED,
                                    .from = earliest - c->settings.before,
                                    .is_live = c->settings.source->keeps_time,
                                    .date = date ? date - c->settings.before : 0};
        k->file[i].stem.path = k->stem[i];
        k->file[i].stem.append = false;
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

static json_t *files_of(const clip *k)
{
    json_t *files = json_array();
    for (int i = 0; i < k->file_count; i++)
        for (int piece = 0; piece < k->file[i].pieces; piece++)
            json_array_append_new(files,
                                  json_sprintf("%s%s", i == PREVIEW ? PF_PREVIEW_FOLDER "/" : "",
                                               av_basename(k->file[i].piece[piece])));
    json_array_append_new(files, json_sprintf(PF_THUMBNAIL_NAME, k->number));
    return files;
}

static void catalogue_clip(pf_clips *c, clip *k)
{
    const pf_source *source = c->settings.source;
    const pf_event *e = &k->event;
    const pf_part *part = pf_part_at(source, c->part, e->start);
    json_t *entry = json_pack("{si so sf sf sI si si}", "number", k->number, "files", files_of(k),
                              "start", pf_seconds(e->start), "end", pf_seconds(e->end), "date",
                              (json_int_t)pf_source_date(source, c->part, e->start), "width",
                              c->page.thumbnail.width, "height", c->page.thumbnail.height);
    if (part) {
        json_object_set_new(entry, "input", pf_json_text(short_name(source, part)));
        json_object_set_new(entry, "input_time", json_real(pf_seconds(e->start - part->origin)));
    }
    k->catalogued = k->file[MAIN].pieces + k->file[PREVIEW].pieces;
    c->has_failed |= pf_catalogue_put(&c->catalogue, entry) < 0;
}

static void mention_gaps(const clip *k)
{
    const pf_clip_file *main = &k->file[MAIN];
    if (!main->file.failed && (!main->pieces || main->start > k->event.start))
        pf_say("warning: event %d has %s, as no key frame from before it was at hand", k->number,
               main->pieces ? "a clip that starts late" : "no clip");
}

/* Writes each clip on, and closes those that are over by that time. */
static void write_clips(pf_clips *c, int64_t time)
{
    for (clip *k; (k = c->oldest);) {
        const int64_t until = k->event.end + c->settings.after;
        if (time != INT64_MAX && (!k->ended || time < until + SOUND_LAG))
            break;
        for (int i = 0; i < k->file_count && k->stem[i]; i++) {
            c->has_failed |= pf_clip_file_write(&k->file[i], &c->ring, until, true) < 0;
            c->has_failed |= pf_clip_file_close(&k->file[i]) < 0;
        }
        mention_gaps(k);
        catalogue_clip(c, k);
        c->oldest = k->next;
        c->newest = k->next ? c->newest : NULL;
        free_clip(k);
    }
    for (clip *k = c->oldest; k; k = k->next) {
        for (int i = 0; i < k->file_count; i++)
            c->has_failed |= pf_clip_file_write(&k->file[i], &c->ring,
                                                k->event.end + c->settings.after, false) < 0;
        /* A run that is killed must leave a record of each file that it has begun. */
        if (k->catalogued < k->file[MAIN].pieces + k->file[PREVIEW].pieces)
            catalogue_clip(c, k);
    }
}

/* Clips that are still being written, and the newest event, are never deleted. */
static void apply_limit(pf_clips *c)
{
    for (clip *k = c->oldest; k; k = k->next)
        catalogue_clip(c, k);
    c->has_failed |=
        pf_catalogue_limit(&c->catalogue, c->settings.limit, c->page.bytes,
                           c->oldest ? c->oldest->number : c->catalogue.last_number) < 0;
}

/* Only the first failure ends the run: a disk that is full may not stay so. */
static int write_page(pf_clips *c, bool finished)
{
    const int64_t now = av_gettime_relative();
    const int64_t rest = c->paged < c->catalogue.changes
                             ? PAGE_REST * c->page_cost
                             : FFMAX(PAGE_PERIOD, PAGE_REST * c->page_cost);
    const bool is_first = !c->page_written;
    if (!finished && !is_first && now - c->page_written < rest)
        return 0;
    if (c->settings.limit)
        apply_limit(c);
    c->page.open_number = c->oldest ? c->oldest->number : 0;
    const pf_target target = {.path = c->page_path};
    const bool failed = pf_page_write(&c->page, &c->catalogue, &target, finished) < 0;
    c->has_failed |= failed;
    c->paged = c->catalogue.changes;
    c->page_written = av_gettime_relative();
    c->page_cost = failed ? PAGE_PERIOD / PAGE_REST : c->page_written - now;
    return failed && is_first ? -1 : 0;
}

static pf_track_info *info_in(const AVBufferRef *buffer)
{
    return buffer ? (pf_track_info *)buffer->data : NULL;
}

/* Returns 0 or an FFmpeg error. */
static int choose_container(pf_clips *c)
{
    AVBufferRef *video = c->ring.info[PF_TRACK_VIDEO], *sound = c->ring.info[PF_TRACK_SOUND];
    if (info_in(video) == info_in(c->video) && info_in(sound) == info_in(c->sound))
        return 0;
    c->container = video ? pf_container_for(info_in(video), info_in(sound)) : (pf_container){0};
    return av_buffer_replace(&c->video, video) || av_buffer_replace(&c->sound, sound)
               ? AVERROR(ENOMEM)
               : 0;
}

static int fill_ring(pf_clips *c, const pf_clip_frame *frame)
{
    const pf_source *source = c->settings.source;
    AVPacket *packet = av_packet_alloc();
    int error = packet ? 0 : AVERROR(ENOMEM);
    while (!error && pf_packet_tee_take(source->settings.tee, frame->decoded->pts, packet)) {
        const bool copy_will_do = c->container.plays_in_browsers && c->container.holds_sound;
        if (packet->stream_index == PF_TRACK_SOUND && !copy_will_do)
            pf_encode_sound(&c->sound_encoder, &c->ring, packet);
        if (pf_info_of(packet)->can_copy)
            error = pf_packet_ring_push(&c->ring, packet);
        else
            av_buffer_unref(&c->ring.info[packet->stream_index]);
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
        error = pf_clip_encode(&c->encoder, &c->ring, frame->decoded, frame->period,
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
    c->peak = av_frame_clone(frame->decoded);
    return c->peak ? 0 : pf_out_of_memory();
}

static int write_thumbnail(pf_clips *c, int number)
{
    AVFrame *picture = pf_frame_create(c->page.thumbnail, AV_PIX_FMT_RGB24);
    char *path = av_asprintf("%s/" PF_THUMBNAIL_NAME, c->settings.folder.path, number);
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

/* A recording's clip waits until the event's start has settled. A camera's is begun at once, or a
 * run that is killed would have no clip of an event that it has announced. */
static int start_clip_if_due(pf_clips *c, const pf_clip_frame *frame, const pf_event *open)
{
    const int64_t time = frame->decoded->pts;
    if (!open->certain)
        return 0;
    if (time - open->start >= SETTLING || pf_packet_ring_is_crowded(&c->ring))
        return start_clip(c, open, open->start);
    if (!c->settings.source->keeps_time)
        return 0;
    const int64_t undecided = FFMIN(llrint(frame->tracked->undecided * AV_TIME_BASE), SETTLING);
    return start_clip(c, open, FFMIN(open->start, time - undecided));
}

int pf_clips_add_frame(pf_clips *c, const pf_clip_frame *frame, const pf_event *open)
{
    const pf_clip_settings *s = &c->settings;
    const int64_t time = frame->decoded->pts;
    if (frame->follows_cut) {
        write_clips(c, INT64_MAX);
        pf_packet_ring_empty(&c->ring);
    }
    c->part = frame->part;
    c->page.end = time + frame->period;
    pf_activity_add(&c->page.activity, time, frame->period,
                    (float)frame->area / (float)(s->source->size.width * s->source->size.height));
    if (fill_ring(c, frame) || remember_peak(c, frame, open) ||
        pf_heat_map_add(&c->page.heat_map, c->page.thumbnail, frame->decoded, frame->mask,
                        frame->area))
        return -1;
    if (is_recording(c))
        c->newest->event = *open;
    else if (start_clip_if_due(c, frame, open) < 0)
        return -1;
    if (pf_clips_wait(c, time) < 0)
        return -1;
    /* An event that is open may still need all that lies after its end. */
    const int64_t needed = !open->peak_area ? time : is_recording(c) ? open->end : open->start;
    pf_packet_ring_trim(&c->ring, needed - SETTLING - s->before - SOUND_LAG);
    return 0;
}

int pf_clips_end_event(pf_clips *c, const pf_event *event)
{
    if (!is_recording(c) && start_clip(c, event, event->start) < 0)
        return -1;
    c->newest->event = *event;
    c->newest->ended = true;
    c->has_failed |= write_thumbnail(c, c->newest->number) < 0;
    catalogue_clip(c, c->newest);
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
    write_page(c, true);
    const int result = pf_catalogue_close(&c->catalogue) || c->has_failed ? -1 : 0;
    pf_packet_ring_free(&c->ring);
    av_buffer_unref(&c->video);
    av_buffer_unref(&c->sound);
    pf_clip_encoder_close(&c->encoder);
    pf_sound_encoder_close(&c->sound_encoder);
    pf_page_free(&c->page);
    pf_scaler_free(&c->scaler);
    av_frame_free(&c->peak);
    av_free(c->page_path);
    av_free(c);
    return result;
}
