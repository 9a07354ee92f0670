/* Chooses a video track, reads its packets, and marks where data was lost. */
#include "io/input/video/demuxer.h"

#include <libavutil/parseutils.h>

#include "io/log.h"

enum { MAX_BAD_PACKETS = 1000 };
/* Packets of another stream, with none of this one between, that show it to have taken over. */
enum { TAKEOVER = 100 };
/* A camera's rate is measured over at least these packets and microseconds. */
enum { RATE_PACKETS = 3, RATE_TIME = AV_TIME_BASE / 2, MAX_RATE_PACKETS = 60 };

bool pf_has_no_times(const AVFormatContext *format)
{
    const AVInputFormat *kind = format->iformat;
    return kind &&
           ((kind->flags & AVFMT_NOTIMESTAMPS) || strstr(kind->name, "_pipe") ||
            av_match_name(kind->name,
                          "mpjpeg,mjpeg,image2pipe,h264,hevc,vvc,h263,m4v,mpegvideo,vc1,obu,av1"));
}

static bool is_video(const AVStream *stream)
{
    return stream->codecpar->codec_type == AVMEDIA_TYPE_VIDEO &&
           !(stream->disposition & AV_DISPOSITION_ATTACHED_PIC);
}

/* In a transport stream, a second video stream may only be where the first goes on. */
static bool may_move(const pf_demuxer *d)
{
    const AVInputFormat *kind = d->connection.format->iformat;
    return kind && !strcmp(kind->name, "mpegts") && !d->source->settings.track;
}

static void mention_tracks(const pf_demuxer *d)
{
    const AVFormatContext *format = d->connection.format;
    int count = 0, taken = 0;
    for (unsigned i = 0; i < format->nb_streams; i++) {
        count += is_video(format->streams[i]);
        taken = format->streams[i] == d->stream ? count : taken;
    }
    if (count > 1 && !d->source->settings.track)
        pf_say_once("%s: reading video track %d of %d; --track chooses another", d->source->label,
                    taken, count);
}

static int choose_stream(pf_demuxer *d)
{
    AVFormatContext *format = d->connection.format;
    const int wanted = may_move(d) ? 1 : d->source->settings.track;
    const int best = av_find_best_stream(format, AVMEDIA_TYPE_VIDEO, -1, -1, NULL, 0);
    int count = 0;
    for (unsigned i = 0; i < format->nb_streams; i++) {
        AVStream *stream = format->streams[i];
        if (is_video(stream) && (++count == wanted || (!wanted && (count == 1 || (int)i == best))))
            d->stream = stream;
    }
    if (!d->stream)
        return count ? AVERROR(ERANGE) : AVERROR_STREAM_NOT_FOUND;
    /* A programme can be announced and never sent. */
    if (may_move(d) && !d->stream->codecpar->width && best >= 0)
        d->stream = format->streams[best];
    const int sound =
        av_find_best_stream(format, AVMEDIA_TYPE_AUDIO, -1, d->stream->index, NULL, 0);
    d->sound = d->source->settings.tee && sound >= 0 ? format->streams[sound] : NULL;
    for (unsigned i = 0; i < format->nb_streams; i++)
        if (format->streams[i] != d->stream && format->streams[i] != d->sound &&
            !(may_move(d) && is_video(format->streams[i])))
            format->streams[i]->discard = AVDISCARD_ALL;
    if (!may_move(d))
        mention_tracks(d);
    return d->sound ? pf_packet_tee_describe(d->source->settings.tee, PF_TRACK_SOUND, format,
                                             d->sound, true)
                    : 0;
}

static int move_to_other_stream(pf_demuxer *d)
{
    d->stream = d->connection.format->streams[d->other.packet[0]->stream_index];
    d->position = d->other.packet[d->other.count - 1]->pos;
    pf_packets_clear(&d->ahead);
    FFSWAP(pf_packets, d->ahead, d->other);
    pf_say_once("warning: %s: the video moves to another stream, which is followed; a frame or two "
                "may be lost there",
                d->source->label);
    return AVERROR_INPUT_CHANGED;
}

/* A stream that is left keeps its last packets until the end of the file, so they come late. */
static int hold_other(pf_demuxer *d, AVPacket *packet)
{
    if (packet->pos <= d->position ||
        (d->other.count && d->other.packet[0]->stream_index != packet->stream_index))
        return 0;
    const int error = pf_packets_push(&d->other, packet);
    return error || d->other.count < TAKEOVER ? error : move_to_other_stream(d);
}

static void accept_own(pf_demuxer *d, AVPacket *packet)
{
    d->position = FFMAX(d->position, packet->pos);
    if (d->other.count && d->other.packet[0]->pos < d->position) {
        d->connection.format->streams[d->other.packet[0]->stream_index]->discard = AVDISCARD_ALL;
        pf_packets_clear(&d->other);
        mention_tracks(d);
    }
    if (d->times_arrival)
        packet->pts = packet->dts = av_gettime_relative();
    const int64_t stamp = packet->pts == AV_NOPTS_VALUE ? packet->dts : packet->pts;
    d->end = FFMAX(d->end, av_sat_add64(stamp, packet->duration));
}

/* A connection that breaks inside a picture leaves half of it. */
static bool is_broken(const pf_demuxer *d)
{
    const AVIOContext *io = d->connection.watched;
    return d->is_endless && io && (io->error || io->eof_reached);
}

static int read_own(pf_demuxer *d, AVPacket *packet)
{
    pf_connection_expect(&d->connection);
    for (int bad = 0;; av_packet_unref(packet)) {
        int error = pf_connection_read(&d->connection, packet);
        if (error == AVERROR_INVALIDDATA && bad++ < MAX_BAD_PACKETS) {
            d->connection.lost_data = true;
            continue;
        }
        /* A server that names no length ends by closing the connection. */
        if (error == AVERROR(EIO) && d->source->is_one_way)
            error = AVERROR_EOF;
        if (error < 0)
            return error == AVERROR_EOF && d->other.count ? move_to_other_stream(d) : error;
        const AVStream *stream = d->connection.format->streams[packet->stream_index];
        av_packet_rescale_ts(packet, stream->time_base, AV_TIME_BASE_Q);
        if (stream == d->stream && packet->size && !is_broken(d)) {
            accept_own(d, packet);
            return 0;
        }
        if (stream == d->sound)
            error = pf_packet_tee_add(d->source->settings.tee, PF_TRACK_SOUND, packet);
        else if (stream != d->stream && may_move(d) && is_video(stream))
            error = hold_other(d, packet);
        if (error < 0) {
            av_packet_unref(packet);
            return error;
        }
    }
}

/* Reads one more packet into `ahead`. */
static int read_ahead(pf_demuxer *d)
{
    AVPacket *packet = av_packet_alloc();
    int error = packet ? read_own(d, packet) : AVERROR(ENOMEM);
    if (!error)
        error = pf_packets_push(&d->ahead, packet);
    av_packet_free(&packet);
    return error;
}

static void measure_rate(pf_demuxer *d)
{
    int64_t span = 0;
    while ((d->ahead.count < RATE_PACKETS || span < RATE_TIME) &&
           d->ahead.count < MAX_RATE_PACKETS && !read_ahead(d))
        span = d->ahead.packet[d->ahead.count - 1]->pts - d->ahead.packet[0]->pts;
    const double rate = (d->ahead.count - 1) / pf_seconds(FFMAX(span, 1));
    if (span >= RATE_TIME / 2)
        d->rate = av_d2q(rate > 4 ? round(rate) : rate, 100);
}

static AVRational stated_rate(const pf_demuxer *d)
{
    const AVRational rate = av_guess_frame_rate(d->connection.format, d->stream, NULL);
    const AVRational average = d->stream->avg_frame_rate;
    /* Field-coded streams claim twice their rate, and irregular ones their clock's. */
    const bool claims_too_much = average.num > 0 && av_q2d(rate) > 1.9 * av_q2d(average);
    const AVRational best = claims_too_much || rate.num <= 0 ? average : rate;
    return best.num > 0 && best.den > 0 && av_q2d(best) < 10000 ? best : (AVRational){0, 1};
}

/* FFmpeg gives a fragmented MP4, whose header lists no frames, the duration of what it has read. */
static bool states_duration(const pf_demuxer *d)
{
    const AVFormatContext *format = d->connection.format;
    const bool is_fragmented =
        format->iformat && av_match_name("mp4", format->iformat->name) && !d->stream->nb_frames;
    return format->duration > 0 && !is_fragmented;
}

int pf_demuxer_open(pf_demuxer *d, pf_source *source, AVIOContext *io)
{
    *d = (pf_demuxer){.source = source, .position = -1};
    int error = pf_connection_open(&d->connection, source, io);
    if (error < 0)
        return error;
    AVFormatContext *format = d->connection.format;
    const bool has_no_length =
        !io && (!format->pb || pf_is_segmented(format) || avio_size(format->pb) <= 0);
    d->times_arrival =
        pf_has_no_times(format) && (has_no_length || (source->live && source->is_pipe));
    /* A program stream times only the first picture in each of its packets. */
    if (format->iformat && !strcmp(format->iformat->name, "mpeg"))
        format->flags |= AVFMT_FLAG_GENPTS;
    /* Probing would read a whole frame, however large. */
    const AVCodecParameters *only = format->nb_streams == 1 ? format->streams[0]->codecpar : NULL;
    if (only && pf_is_too_large(only->width, only->height))
        return AVERROR(EFBIG);
    /* Probing would hold packets back, and their times of arrival would be lost. */
    if ((!d->times_arrival && (error = pf_connection_probe(&d->connection))) ||
        (error = choose_stream(d)))
        return error;
    d->is_endless = has_no_length && (!states_duration(d) || !format->pb);
    if (!d->times_arrival)
        d->rate = stated_rate(d);
    else if (!source->settings.rate.num && !source->size.width)
        measure_rate(d);
    d->connection.lost_data = false;
    return 0;
}

/* The length that the header gives the video, or 0. That of the file may be its sound's. */
static int64_t stated_length(const pf_demuxer *d)
{
    const AVFormatContext *format = d->connection.format;
    const AVDictionaryEntry *tag = av_dict_get(d->stream->metadata, "DURATION", NULL, 0);
    int64_t length = 0;
    if (!format->iformat || format->duration_estimation_method != AVFMT_DURATION_FROM_STREAM)
        return 0;
    if (!strcmp(format->iformat->name, "avi"))
        return av_rescale_q(d->stream->nb_frames, d->stream->time_base, AV_TIME_BASE_Q);
    if (d->stream->duration > 0)
        return av_rescale_q(d->stream->duration, d->stream->time_base, AV_TIME_BASE_Q);
    if (tag && !av_parse_time(&length, tag->value, 1))
        return FFMIN(length, format->duration);
    return format->nb_streams == 1 ? format->duration : 0;
}

static void check_end(const pf_demuxer *d)
{
    const int64_t length = stated_length(d);
    if (d->is_endless || pf_source_given_up(d->source) || !d->end)
        return;
    if (length > d->end + AV_TIME_BASE / 2 + pf_frame_time(d->source, 2))
        pf_say_once("warning: %s: it is cut short, and ends at %.1f of %.1f s", d->source->label,
                    pf_seconds(d->end), pf_seconds(length));
    else if (d->connection.lost_data)
        pf_source_note_damage(d->source, d->source->label);
}

/* A parser completes a picture only when the next begins, so it gives the news of a loss a packet
 * early. Where two recordings were joined, the container alone objects, and a key frame follows. */
static void move_mark(pf_demuxer *d, AVPacket *packet)
{
    const AVInputFormat *kind = d->connection.format->iformat;
    const bool lost = atomic_exchange(&d->connection.lost_data, false);
    const bool early =
        kind && (kind->flags & AVFMT_TS_DISCONT) && (packet->flags & AV_PKT_FLAG_CORRUPT);
    bool marked = d->next_is_marked;
    if (marked && !(packet->flags & AV_PKT_FLAG_KEY) && (d->ahead.count || !read_ahead(d)))
        marked = !(d->ahead.packet[0]->flags & AV_PKT_FLAG_KEY);
    if (early)
        packet->flags &= ~AV_PKT_FLAG_CORRUPT;
    if (marked || lost)
        packet->flags |= AV_PKT_FLAG_CORRUPT;
    d->next_is_marked = early || (lost && !d->connection.format->pb);
}

int pf_demuxer_read(pf_demuxer *d, AVPacket *packet)
{
    const int error = pf_packets_pop(&d->ahead, packet) ? 0 : read_own(d, packet);
    if (!error)
        move_mark(d, packet);
    else if (error == AVERROR_EOF || error == AVERROR_INVALIDDATA)
        check_end(d);
    return error;
}

int pf_demuxer_return_to(pf_demuxer *d, int stream_id, int64_t position)
{
    AVFormatContext *format = d->connection.format;
    AVStream *stream = NULL;
    for (unsigned i = 0; i < format->nb_streams; i++)
        if (format->streams[i]->id == stream_id && is_video(format->streams[i]))
            stream = format->streams[i];
    if (!stream)
        return AVERROR_STREAM_NOT_FOUND;
    pf_packets_clear(&d->ahead);
    pf_packets_clear(&d->other);
    d->stream = stream;
    d->position = position - 1;
    d->next_is_marked = false;
    d->connection.lost_data = false;
    return FFMIN(av_seek_frame(format, -1, position, AVSEEK_FLAG_BYTE), 0);
}

void pf_demuxer_close(pf_demuxer *d)
{
    pf_packets_clear(&d->ahead);
    pf_packets_clear(&d->other);
    pf_connection_close(&d->connection);
}
