/* Copies a source's packets for clips, and moves them onto its timeline. */
#include "io/input/packet_tee.h"

#include <assert.h>
#include <libavcodec/bsf.h>
#include <pthread.h>

#include "io/log.h"

/* Beyond this many packets that have given no frame, they are dropped. Sound that is further than
 * this from its video belongs to another clock. */
enum { MAX_WAITING = 4096, MAX_SKEW = 10 * AV_TIME_BASE };
enum { MAX_PLACED = 1 << 16 };
/* Around a join, some sound is always on the other clock. A longer run of packets is reported. */
enum { MAX_STRAY_TIME = 2 * AV_TIME_BASE };

struct pf_packet_tee {
    AVBufferRef *info[PF_TRACKS];
    AVBSFContext *extractor; /* of parameter sets, if the video carries them among its frames */
    pf_packets waiting;
    int64_t last_dts; /* of this stream's video, or AV_NOPTS_VALUE */
    bool was_wanted;
    bool sound_strays;    /* its last packet had no place on the timeline */
    int64_t stray_since;  /* the time since which none has */
    pthread_mutex_t lock; /* guards the next */
    pf_packets placed;    /* each with its frame's time in `pos` */
};

static void free_info(void *opaque, uint8_t *info)
{
    (void)opaque;
    avcodec_parameters_free(&((pf_track_info *)info)->codec);
    av_free(info);
}

AVBufferRef *pf_track_info_create(void)
{
    pf_track_info *info = av_mallocz(sizeof *info);
    AVBufferRef *buffer = info && (info->codec = avcodec_parameters_alloc())
                              ? av_buffer_create((uint8_t *)info, sizeof *info, free_info, NULL, 0)
                              : NULL;
    if (info && !buffer)
        free_info(NULL, (uint8_t *)info);
    return buffer;
}

pf_packet_tee *pf_packet_tee_create(void)
{
    pf_packet_tee *tee = av_mallocz(sizeof *tee);
    if (tee)
        pthread_mutex_init(&tee->lock, NULL);
    return tee;
}

void pf_packet_tee_destroy(pf_packet_tee *tee)
{
    if (!tee)
        return;
    pf_packet_tee_clear(tee);
    for (int i = 0; i < PF_TRACKS; i++)
        av_buffer_unref(&tee->info[i]);
    av_bsf_free(&tee->extractor);
    pthread_mutex_destroy(&tee->lock);
    av_free(tee);
}

static int start_extractor(pf_packet_tee *tee, const AVCodecParameters *codec)
{
    av_bsf_free(&tee->extractor);
    /* Streams whose units have lengths, as in MP4, keep them in a header that starts with 1. */
    if ((codec->codec_id != AV_CODEC_ID_H264 && codec->codec_id != AV_CODEC_ID_HEVC) ||
        (codec->extradata_size && codec->extradata[0] == 1))
        return 0;
    int error = av_bsf_list_parse_str("extract_extradata", &tee->extractor);
    error = error ? error : avcodec_parameters_copy(tee->extractor->par_in, codec);
    error = error ? error : av_bsf_init(tee->extractor);
    if (error)
        av_bsf_free(&tee->extractor);
    return error;
}

int pf_packet_tee_describe(pf_packet_tee *tee, int track, const AVFormatContext *format,
                           const AVStream *stream, bool has_times)
{
    if (!tee)
        return 0;
    av_buffer_unref(&tee->info[track]);
    if (!(tee->info[track] = pf_track_info_create()))
        return AVERROR(ENOMEM);
    pf_track_info *info = (pf_track_info *)tee->info[track]->data;
    const AVCodecParameters *codec = stream->codecpar;
    const char *demuxer = format->iformat ? format->iformat->name : "";
    const uint8_t *matrix = pf_stream_display_matrix(stream);
    if (matrix)
        memcpy(info->matrix, matrix, sizeof info->matrix);
    info->can_copy = codec->codec_id != AV_CODEC_ID_RAWVIDEO &&
                     (!codec->video_delay || (has_times && strcmp(demuxer, "avi") != 0));
    info->from_mov = av_match_name("mov", demuxer);
    info->as_mp4 = info->from_mov && !av_match_ext(format->url, "mov");
    /* Packets that gave no frame, such as those that an edit list hides, are on the last clock. */
    if (track == PF_TRACK_VIDEO) {
        tee->last_dts = AV_NOPTS_VALUE;
        pf_packets_clear(&tee->waiting);
    }
    const int error = avcodec_parameters_copy(info->codec, codec);
    if (stream->sample_aspect_ratio.num)
        info->codec->sample_aspect_ratio = stream->sample_aspect_ratio;
    return error < 0 || track != PF_TRACK_VIDEO ? error : start_extractor(tee, codec);
}

/* Earlier packets keep the description that they have, so a change is made on a copy. */
static pf_track_info *revise_video(pf_packet_tee *tee)
{
    AVBufferRef *buffer = pf_track_info_create();
    const pf_track_info *old = (pf_track_info *)tee->info[PF_TRACK_VIDEO]->data;
    pf_track_info *info = buffer ? (pf_track_info *)buffer->data : NULL;
    if (!info || avcodec_parameters_copy(info->codec, old->codec) < 0) {
        av_buffer_unref(&buffer);
        return NULL;
    }
    AVCodecParameters *codec = info->codec;
    *info = *old;
    info->codec = codec;
    av_buffer_unref(&tee->info[PF_TRACK_VIDEO]);
    tee->info[PF_TRACK_VIDEO] = buffer;
    return info;
}

static int set_parameter_sets(pf_packet_tee *tee, const uint8_t *sets, size_t size)
{
    const AVCodecParameters *old = ((pf_track_info *)tee->info[PF_TRACK_VIDEO]->data)->codec;
    if ((size_t)old->extradata_size == size && !memcmp(old->extradata, sets, size))
        return 0;
    pf_track_info *info = revise_video(tee);
    uint8_t *copy = info ? av_mallocz(size + AV_INPUT_BUFFER_PADDING_SIZE) : NULL;
    if (!copy)
        return AVERROR(ENOMEM);
    av_free(info->codec->extradata);
    info->codec->extradata = memcpy(copy, sets, size);
    info->codec->extradata_size = (int)size;
    return 0;
}

/* A camera may send its parameter sets late, or only once, and every clip needs them. */
static int learn_parameter_sets(pf_packet_tee *tee, const AVPacket *packet)
{
    AVPacket *copy = av_packet_clone(packet);
    if (!copy)
        return AVERROR(ENOMEM);
    size_t size = 0;
    const bool parsed =
        !av_bsf_send_packet(tee->extractor, copy) && !av_bsf_receive_packet(tee->extractor, copy);
    const uint8_t *sets =
        parsed ? av_packet_get_side_data(copy, AV_PKT_DATA_NEW_EXTRADATA, &size) : NULL;
    const int error = sets && size ? set_parameter_sets(tee, sets, size) : 0;
    av_packet_free(&copy);
    return error;
}

int pf_packet_tee_add(pf_packet_tee *tee, int track, const AVPacket *packet)
{
    if (!tee)
        return 0;
    assert(track == PF_TRACK_VIDEO || track == PF_TRACK_SOUND);
    assert(tee->info[track]);
    if (track == PF_TRACK_VIDEO && tee->extractor && learn_parameter_sets(tee, packet) < 0)
        return AVERROR(ENOMEM);
    AVPacket *copy = av_packet_clone(packet);
    int error = AVERROR(ENOMEM);
    if (copy && !av_buffer_replace(&copy->opaque_ref, tee->info[track])) {
        copy->stream_index = track;
        /* What an edit list hides, a clip still needs. */
        copy->flags &= AV_PKT_FLAG_KEY;
        /* What cannot be copied only has to tell of its stream. */
        if (!pf_info_of(copy)->can_copy) {
            av_buffer_unref(&copy->buf);
            copy->data = NULL;
            copy->size = 0;
        }
        error = pf_packets_push(&tee->waiting, copy);
    }
    av_packet_free(&copy);
    pf_packets_drop(&tee->waiting, tee->waiting.count > MAX_WAITING);
    return error;
}

static int64_t stamp_of(const AVPacket *packet)
{
    return packet->pts == AV_NOPTS_VALUE ? packet->dts : packet->pts;
}

/* The place of the frame's packet among those waiting, or -1 if it went with an earlier frame. */
static int find_packet(const pf_packet_tee *tee, const AVFrame *frame)
{
    for (int i = 0; i < tee->waiting.count; i++) {
        const AVPacket *p = tee->waiting.packet[i];
        if (p->stream_index == PF_TRACK_VIDEO &&
            (stamp_of(p) == frame->best_effort_timestamp || stamp_of(p) == AV_NOPTS_VALUE))
            return i;
    }
    return -1;
}

int pf_packet_tee_note_frame(pf_packet_tee *tee, const AVFrame *frame)
{
    const AVCodecParameters *old =
        tee ? ((pf_track_info *)tee->info[PF_TRACK_VIDEO]->data)->codec : NULL;
    if (!old || (old->width == frame->width && old->height == frame->height && old->format >= 0))
        return 0;
    pf_track_info *info = revise_video(tee);
    if (!info)
        return AVERROR(ENOMEM);
    info->codec->width = frame->width;
    info->codec->height = frame->height;
    info->codec->format = frame->format;
    for (int i = FFMAX(find_packet(tee, frame), 0); i < tee->waiting.count; i++) {
        AVPacket *p = tee->waiting.packet[i];
        if (p->stream_index == PF_TRACK_VIDEO &&
            av_buffer_replace(&p->opaque_ref, tee->info[PF_TRACK_VIDEO]))
            return AVERROR(ENOMEM);
    }
    return 0;
}

/* Returns whether the packet has a place on the timeline. */
static bool retime(pf_packet_tee *tee, AVPacket *p, const AVFrame *frame, int64_t stamp,
                   int64_t period)
{
    const bool timed = stamp != AV_NOPTS_VALUE && stamp_of(p) != AV_NOPTS_VALUE;
    const int64_t lead = av_sat_sub64(stamp_of(p), p->dts);
    const bool has_dts = timed && p->dts != AV_NOPTS_VALUE && lead < MAX_SKEW;
    p->pts = timed ? av_sat_add64(frame->pts, av_sat_sub64(stamp_of(p), stamp)) : frame->pts;
    p->dts = p->pts;
    p->pos = frame->pts;
    if (p->stream_index == PF_TRACK_SOUND)
        return timed && p->pts > frame->pts - MAX_SKEW && p->pts < frame->pts + MAX_SKEW + period;
    const AVCodecParameters *codec = pf_info_of(p)->codec;
    if (has_dts)
        p->dts -= FFMAX(lead, 0);
    else if (codec->video_delay)
        p->dts = tee->last_dts == AV_NOPTS_VALUE ? p->pts - codec->video_delay * period
                                                 : tee->last_dts + period;
    tee->last_dts = p->dts;
    p->duration = period;
    return true;
}

static void watch_sound(pf_packet_tee *tee, bool has_place, int64_t time)
{
    if (!tee->sound_strays)
        tee->stray_since = time;
    tee->sound_strays = !has_place;
    if (tee->sound_strays && time - tee->stray_since > MAX_STRAY_TIME)
        pf_say_once("warning: the clips have no sound where its times do not match the video's");
}

/* Nothing takes them while the window is paused, or before --start. What is kept must begin at a
 * key frame. */
static void limit_placed(pf_packet_tee *tee)
{
    pf_packets *placed = &tee->placed;
    int count = FFMAX(pf_packets_beyond(placed, PF_KEPT_BYTES), placed->count - MAX_PLACED);
    while (count && count < placed->count &&
           !(placed->packet[count]->stream_index == PF_TRACK_VIDEO &&
             (placed->packet[count]->flags & AV_PKT_FLAG_KEY)))
        count++;
    pf_packets_drop(placed, count);
}

int pf_packet_tee_place(pf_packet_tee *tee, const AVFrame *frame, int64_t period, bool wanted)
{
    const int last = tee ? find_packet(tee, frame) : -1;
    if (last < 0)
        return 0;
    const int64_t stamp = stamp_of(tee->waiting.packet[last]);
    AVPacket *packet = av_packet_alloc();
    int error = packet ? 0 : AVERROR(ENOMEM);
    pthread_mutex_lock(&tee->lock);
    if (!tee->was_wanted && (tee->waiting.packet[last]->flags & AV_PKT_FLAG_KEY))
        pf_packets_clear(&tee->placed);
    for (int i = 0; i <= last && !error; i++) {
        pf_packets_pop(&tee->waiting, packet);
        const bool has_place = retime(tee, packet, frame, stamp, period);
        if (packet->stream_index == PF_TRACK_SOUND)
            watch_sound(tee, has_place, frame->pts);
        if (has_place)
            error = pf_packets_push(&tee->placed, packet);
        av_packet_unref(packet);
    }
    limit_placed(tee);
    pthread_mutex_unlock(&tee->lock);
    av_packet_free(&packet);
    tee->was_wanted = wanted;
    return error;
}

void pf_packet_tee_clear(pf_packet_tee *tee)
{
    if (!tee)
        return;
    pf_packets_clear(&tee->waiting);
    pf_packets_clear(&tee->placed);
    tee->was_wanted = tee->sound_strays = false;
}

bool pf_packet_tee_take(pf_packet_tee *tee, int64_t time, AVPacket *packet)
{
    if (!tee)
        return false;
    pthread_mutex_lock(&tee->lock);
    const bool due = tee->placed.count && tee->placed.packet[0]->pos <= time &&
                     pf_packets_pop(&tee->placed, packet);
    pthread_mutex_unlock(&tee->lock);
    return due;
}
