/* Whatever FFmpeg opens: a file, a pipe, a URL or a camera. Live ones are reconnected. */
#include <proxflow/separator.h>
#include <sys/stat.h>

#include "io/input/byte_input.h"
#include "io/input/camera.h"
#include "io/input/decoder.h"
#include "io/input/timeline.h"
#include "io/log.h"

enum { FIRST_BACK_OFF = 250000, LONGEST_BACK_OFF = 8000000, NAP = 20000 };

typedef struct media {
    pf_byte_input *bytes; /* NULL for a URL or a camera */
    bool is_camera;
    pf_decoder decoder;
    pf_timeline timeline;
    int64_t last_arrival; /* of a frame, on av_gettime_relative's clock; 0 before the first */
    int64_t sought;       /* the time that the next frame must not be after, or 0 */
} media;

static int open_bytes(pf_source *source, AVDictionary **options)
{
    media *m = source->state;
    AVIOContext *io = pf_byte_input_start(m->bytes);
    /* The name lends its extension to the probe, and its folder to playlists. */
    char *url = av_asprintf("file:%s", source->settings.name);
    if (io && !io->seekable)
        av_dict_set_int(options, "analyzeduration", AV_TIME_BASE / 2, 0);
    av_dict_set(options, "pattern_type", "none", 0);
    av_dict_set(options, "protocol_whitelist", "file,crypto,data", 0);
    const int error =
        io && url ? pf_decoder_open(&m->decoder, source, url, io, NULL, options) : AVERROR(ENOMEM);
    av_free(url);
    return error;
}

/* Returns 0 or an FFmpeg error. */
static int connect_input(pf_source *source)
{
    media *m = source->state;
    const char *name = source->settings.name;
    const AVRational rate = source->settings.rate;
    AVDictionary *options = NULL;
    pf_decoder_close(&m->decoder);
    if (rate.num)
        av_dict_set(&options, "framerate", av_asprintf("%d/%d", rate.num, rate.den),
                    AV_DICT_DONT_STRDUP_VAL);
    int error;
    if (m->bytes) {
        error = open_bytes(source, &options);
    } else if (m->is_camera) {
        const AVInputFormat *demuxer;
        error = pf_camera_prepare(&source->settings, &demuxer, &options);
        if (!error)
            error = pf_decoder_open(&m->decoder, source, name, NULL, demuxer, &options);
    } else {
        av_dict_set(&options, "rtsp_flags", "prefer_tcp", 0);
        av_dict_set(&options, "allowed_media_types", "video", 0);
        av_dict_set_int(&options, "analyzeduration", AV_TIME_BASE / 2, 0);
        error = pf_decoder_open(&m->decoder, source, name, NULL, NULL, &options);
    }
    av_dict_free(&options);
    return error;
}

static int report(const pf_source *source, int error)
{
    const media *m = source->state;
    const char *label = source->label;
    char detail[160];
    pf_take_ffmpeg_complaint(detail, sizeof detail);
    if (pf_source_stopped(source))
        return pf_fail("%s: stopped before the first frame", label);
    if (m->is_camera)
        return pf_fail("%s: %s", label, pf_camera_trouble(error));
    if (error == AVERROR_STREAM_NOT_FOUND)
        return pf_fail("%s: it has no video stream", label);
    if (error == AVERROR_DECODER_NOT_FOUND)
        return pf_fail("%s: FFmpeg has no decoder for its video", label);
    if (error == AVERROR(EFBIG))
        return pf_fail("%s: its frames are beyond the limits of %d pixels a side and %d in all",
                       label, PF_MAX_SIDE, PF_MAX_PIXELS);
    /* What FFmpeg says of a server could quote any piece of the URL. */
    if (!m->bytes || (error != AVERROR_INVALIDDATA && !*detail))
        return pf_fail("%s: %s", label, av_err2str(error));
    if (strstr(detail, "moov atom"))
        return pf_fail("%s: its index (moov atom) is missing; the recording was cut short", label);
    return pf_fail("%s: not a video that FFmpeg can read (%s)", label,
                   *detail ? detail : "unknown format");
}

static void start_timeline(pf_source *source)
{
    media *m = source->state;
    const AVFormatContext *format = m->decoder.format;
    m->timeline = (pf_timeline){
        .period = pf_frame_time(source, 1),
        .may_jump = (format->iformat->flags & AVFMT_TS_DISCONT) && !source->live,
        .unanchored = source->live || format->start_time == AV_NOPTS_VALUE,
    };
    m->timeline.offset = m->timeline.unanchored ? 0 : -format->start_time;
}

static void describe(pf_source *source)
{
    const media *m = source->state;
    AVFormatContext *format = m->decoder.format;
    const AVRational rate = av_guess_frame_rate(format, m->decoder.stream, NULL);
    const AVRational average = m->decoder.stream->avg_frame_rate;
    /* Field-coded streams claim twice their rate, and irregular ones their clock's. */
    const bool claims_too_much = average.num > 0 && av_q2d(rate) > 1.9 * av_q2d(average);
    const AVRational best = claims_too_much || rate.num <= 0 ? average : rate;
    if (best.num > 0 && best.den > 0 && av_q2d(best) < 10000)
        source->rate = best;
    const bool endless = !strcmp(format->iformat->name, "rtsp") ||
                         (format->duration <= 0 && (!format->pb || avio_size(format->pb) <= 0));
    source->live |= m->is_camera || (!m->bytes && endless);
    source->keeps_time = source->is_pipe || m->is_camera || (!m->bytes && endless);
    source->duration = source->live ? 0 : FFMAX(format->duration, 0);
}

static int open_media(pf_source *source)
{
    const char *name = source->settings.name;
    media *m = source->state = av_mallocz(sizeof *m);
    if (!m)
        return pf_out_of_memory();
    const bool is_url = strstr(name, "://") && stat(name, &(struct stat){0});
    m->is_camera = pf_is_camera(name);
    if (!is_url && !m->is_camera && !(m->bytes = pf_byte_input_open(source)))
        return -1;
    const int error = connect_input(source);
    if (error < 0)
        return report(source, error);
    describe(source);
    start_timeline(source);
    return 0;
}

/* Tries until it works or the program is stopped. */
static void reconnect(pf_source *source, int cause)
{
    media *m = source->state;
    pf_say("%s: lost (%s); reconnecting", source->label, av_err2str(cause));
    for (int64_t wait = FIRST_BACK_OFF;; wait = FFMIN(2 * wait, LONGEST_BACK_OFF)) {
        for (int64_t slept = 0; slept < wait && !pf_source_stopped(source); slept += NAP)
            av_usleep(NAP);
        if (pf_source_stopped(source))
            return;
        if (!connect_input(source))
            break;
    }
    pf_say("%s: reconnected", source->label);
    source->reconnections++;
    m->decoder.awaits_key_frame = true;
    m->timeline.unanchored = true;
}

static int64_t time_of(const pf_source *source, const AVFrame *frame)
{
    media *m = source->state;
    const AVInputFormat *demuxer = m->decoder.format->iformat;
    const int64_t now = av_gettime_relative(), stamp = frame->best_effort_timestamp;
    m->timeline.resume = m->timeline.started ? m->timeline.last + now - m->last_arrival : 0;
    m->last_arrival = now;
    /* FFmpeg would make up times for these, at a rate that the camera knows nothing of. */
    if (source->live && source->keeps_time &&
        (av_match_name(demuxer->name, "mpjpeg,mjpeg,jpeg_pipe") ||
         (demuxer->flags & AVFMT_NOTIMESTAMPS)))
        return pf_timeline_place(&m->timeline, now);
    return pf_timeline_place(
        &m->timeline, stamp == AV_NOPTS_VALUE
                          ? stamp
                          : av_rescale_q(stamp, m->decoder.stream->time_base, AV_TIME_BASE_Q));
}

static int seek_media(pf_source *source, int64_t time)
{
    media *m = source->state;
    const int error = connect_input(source);
    if (error < 0)
        return pf_source_stopped(source) ? 0 : report(source, error);
    start_timeline(source);
    /* Where the clock may restart or is made up, only decoding from the start finds a time. */
    AVFormatContext *format = m->decoder.format;
    const bool can_seek = !(format->iformat->flags & (AVFMT_TS_DISCONT | AVFMT_NOTIMESTAMPS)) &&
                          !m->timeline.unanchored && format->pb && format->pb->seekable &&
                          m->decoder.stream->start_time != AV_NOPTS_VALUE;
    m->sought = can_seek ? time : 0;
    const int64_t stamp = time - m->timeline.offset;
    if (m->sought && avformat_seek_file(format, -1, INT64_MIN, stamp, stamp, 0) < 0)
        return seek_media(source, 0);
    return 0;
}

static int read_media(pf_source *source, AVFrame *frame)
{
    media *m = source->state;
    for (;;) {
        const int error = m->decoder.packet ? pf_decoder_read(&m->decoder, frame) : AVERROR_EOF;
        if (!error)
            frame->pts = time_of(source, frame);
        /* An index can be wrong, and a part must not lose its first frames. */
        if (m->sought && (error || frame->pts > m->sought)) {
            if (seek_media(source, 0) < 0)
                return -1;
            continue;
        }
        m->sought = 0;
        if (!error)
            return 1;
        if (pf_source_stopped(source))
            return 0;
        if (source->keeps_time && !m->bytes && m->last_arrival)
            reconnect(source, error);
        else if (error == AVERROR_EOF || error == AVERROR_INVALIDDATA)
            return 0;
        else
            return pf_fail("%s: cannot read: %s", source->label, av_err2str(error));
    }
}

static void close_media(pf_source *source)
{
    media *m = source->state;
    pf_decoder_close(&m->decoder);
    pf_byte_input_close(m->bytes);
    av_free(m);
}

const pf_source_kind pf_media_source = {open_media, read_media, seek_media, close_media, false};
