/* Reads a video file, pipe, URL or camera as a source, with seeking and reconnection. */
#include "io/input/video/media_source.h"

#include <libavutil/parseutils.h>
#include <unistd.h>

#include "io/complaints.h"
#include "io/input/transport/byte_input.h"
#include "io/input/v4l2/camera.h"
#include "io/input/video/decoder.h"
#include "io/input/video/join_index.h"
#include "io/log.h"

enum { FIRST_BACK_OFF = 250000, LONGEST_BACK_OFF = 8000000, NAP = 20000 };
/* Microseconds for which a connection must give frames, for the waits to start afresh. */
enum { HEALTHY = AV_TIME_BASE };
/* Microseconds: the longest pause in a recording whose clock may restart, and how much further
 * than the wall clock a camera's may step. */
enum { LONGEST_PAUSE = 10 * AV_TIME_BASE, CLOCK_SLACK = 2 * AV_TIME_BASE };

typedef struct media {
    pf_byte_input *bytes; /* NULL for a URL or a camera */
    pf_demuxer demuxer;
    pf_decoder decoder;
    pf_timeline timeline;
    bool counts_frames; /* --rate gives the times */
    int64_t frames;
    int64_t first_arrival, last_arrival; /* of a frame, on av_gettime_relative's clock, or 0 */
    int64_t back_off;                    /* the last wait before a reconnection */
    int64_t first_since;                 /* the arrival of this connection's first frame, or 0 */
    int64_t sought;                      /* the time that the next frame must not be after, or 0 */
    pf_join_index joins;
    bool indexes_joins;
    const pf_entry_point *entering; /* the point whose frame must come next, or NULL */
} media;

static AVFormatContext *format_of(const media *m)
{
    return m->demuxer.connection.format;
}

/* Returns 0 or an FFmpeg error. */
static int connect_input(pf_source *source)
{
    media *m = source->state;
    pf_decoder_close(&m->decoder);
    pf_demuxer_close(&m->demuxer);
    AVIOContext *io = m->bytes ? pf_byte_input_start(m->bytes) : NULL;
    const int error = m->bytes && !io ? AVERROR(ENOMEM) : pf_demuxer_open(&m->demuxer, source, io);
    return error < 0 ? error : pf_decoder_open(&m->decoder, &m->demuxer);
}

static int report(const pf_source *source, int error)
{
    const media *m = source->state;
    const char *label = source->label;
    char detail[160];
    pf_take_ffmpeg_complaint(detail, sizeof detail);
    if (pf_source_stopped(source))
        return pf_fail("%s: stopped before the first frame", label);
    if (error == AVERROR(ERANGE))
        return pf_fail("%s: it has no video track %d", label, source->settings.track);
    if (pf_is_camera(source->settings.name))
        return pf_fail("%s: %s", label, pf_camera_trouble(error));
    if (error == AVERROR_STREAM_NOT_FOUND)
        return pf_fail("%s: it has no video stream", label);
    if (error == AVERROR_DECODER_NOT_FOUND)
        return pf_fail("%s: FFmpeg has no decoder for its video", label);
    if (error == AVERROR(EFBIG))
        return pf_fail("%s: its frames are beyond the limits of %d pixels a side and %d in all",
                       label, PF_MAX_SIDE, PF_MAX_PIXELS);
    if (!m->bytes && strstr(detail, "certificate"))
        return pf_fail("%s: its certificate is not trusted, has expired, or is for another name; "
                       "give a camera's own with --ca-file, or add --insecure",
                       label);
    if (strstr(detail, "moov atom"))
        return pf_fail("%s: its index (moov atom) is missing; the recording was cut short", label);
    /* What FFmpeg says of a server could quote any piece of the URL. */
    if (!m->bytes || (error != AVERROR_INVALIDDATA && !*detail))
        return pf_fail("%s: %s", label, av_err2str(error));
    return pf_fail("%s: not a video that FFmpeg can read (%s)", label,
                   *detail ? detail : "unknown format");
}

static bool has_flag(const media *m, int flag)
{
    return format_of(m)->iformat && (format_of(m)->iformat->flags & flag);
}

static void start_timeline(pf_source *source)
{
    media *m = source->state;
    const int64_t period = pf_frame_time(source, 1), start = format_of(m)->start_time;
    const bool may_jump = has_flag(m, AVFMT_TS_DISCONT) && !source->keeps_time;
    m->timeline = (pf_timeline){
        .period = period,
        .may_jump = may_jump,
        .longest_step = may_jump ? FFMAX(LONGEST_PAUSE, 3 * period) : INT64_MAX,
        .unanchored = source->live || start == AV_NOPTS_VALUE || m->counts_frames,
    };
    m->timeline.offset = m->timeline.unanchored ? 0 : -start;
    m->frames = 0;
}

/* Packets are skimmed by their stamps, which must tell their times without any decoding. A clock
 * that may restart does so only from the beginning. */
static void start_skimming(pf_source *source)
{
    media *m = source->state;
    const pf_skim skim = source->settings.skim;
    pf_timeline *t = &m->timeline;
    if (!skim.step || t->unanchored || pf_has_no_times(format_of(m)) ||
        (t->may_jump && skim.from > 0))
        return;
    m->decoder.skimmer.skim = (pf_skim){skim.from - t->offset, skim.step};
    if (t->may_jump)
        t->longest_step += (PF_SKIM_PATIENCE + 1) * skim.step;
    m->sought = 0;
}

static void choose_rate(pf_source *source)
{
    media *m = source->state;
    const AVFormatContext *format = format_of(m);
    const bool given = source->settings.rate.num, timed = m->demuxer.times_arrival;
    const bool is_raw = pf_has_no_times(format) ||
                        (format->iformat && !strcmp(format->iformat->name, "yuv4mpegpipe"));
    m->counts_frames = given && is_raw && !timed;
    if (!(given && is_raw) && m->demuxer.rate.num)
        source->rate = m->demuxer.rate;
    if (given && !is_raw && format->iformat)
        pf_say_once("%s: it has times of its own, so --rate is not used", source->label);
    if (!given && !timed && format->iformat && av_match_name(format->iformat->name, "mpjpeg,mjpeg"))
        pf_say_once(
            "%s: it has no times, and is taken for 25 frames a second; --rate gives another",
            source->label);
}

static void describe(pf_source *source)
{
    const media *m = source->state;
    const AVFormatContext *format = format_of(m);
    const bool endless = m->demuxer.is_endless, segmented = pf_is_segmented(format);
    source->live |= endless;
    source->keeps_time = endless || (source->live && source->is_pipe);
    source->comes_in_bursts = endless && segmented;
    /* A server that names no length may be making the video as it goes, for one client. */
    source->is_one_way = !m->bytes && !endless && !segmented && avio_size(format->pb) <= 0;
    source->duration = source->live || m->counts_frames ? 0 : FFMAX(format->duration, 0);
    const AVDictionaryEntry *date = av_dict_get(format->metadata, "creation_time", NULL, 0);
    if (date && av_parse_time(&source->filmed, date->value, 0) < 0)
        source->filmed = 0;
    choose_rate(source);
}

static bool may_be_joined(const pf_source *source)
{
    const media *m = source->state;
    return m->bytes && pf_source_can_seek(source) &&
           av_match_name(format_of(m)->iformat->name, "mpegts,mpeg");
}

/* Most MP4 files keep their index at the end, which a server without ranges cannot go back from. */
static bool needs_copy(const media *m)
{
    const AVFormatContext *format = format_of(m);
    return !m->bytes && format && format->pb && !format->pb->seekable &&
           av_match_name("mp4", format->iformat->name) && avio_size(format->pb) > 0;
}

static int open_media(pf_source *source)
{
    const char *name = source->settings.name;
    media *m = source->state = av_mallocz(sizeof *m);
    if (!m)
        return pf_out_of_memory();
    const bool is_url = strstr(name, "://") && access(name, F_OK);
    if (!is_url && !pf_is_camera(name) && !(m->bytes = pf_byte_input_open(source)))
        return -1;
    int error = connect_input(source);
    if (needs_copy(m)) {
        pf_demuxer_close(&m->demuxer);
        if (!(m->bytes = pf_byte_input_download(source)))
            return -1;
        error = connect_input(source);
    }
    if (error < 0)
        return report(source, error);
    describe(source);
    m->indexes_joins = may_be_joined(source);
    start_timeline(source);
    start_skimming(source);
    return 0;
}

/* The waits double until frames have flowed again: a camera may accept a session and send nothing.
 */
static void back_off(const pf_source *source)
{
    media *m = source->state;
    const bool was_healthy = m->first_since && m->last_arrival - m->first_since >= HEALTHY;
    m->back_off =
        was_healthy || !m->back_off ? FIRST_BACK_OFF : FFMIN(2 * m->back_off, LONGEST_BACK_OFF);
    m->first_since = 0;
    for (int64_t slept = 0; slept < m->back_off && !pf_source_stopped(source); slept += NAP)
        av_usleep(NAP);
}

/* Tries until it works or the program is stopped. Returns whether there is more to read. An answer
 * that has a length, such as a still that says "offline", is not the camera. */
static bool reconnect(pf_source *source, int cause)
{
    media *m = source->state;
    if (m->first_since)
        pf_say("%s: lost (%s); reconnecting", source->label, av_err2str(cause));
    do {
        back_off(source);
        if (pf_source_stopped(source))
            return false;
    } while (connect_input(source) || !(m->demuxer.is_endless || source->comes_in_bursts));
    if (!m->demuxer.is_endless) {
        pf_say("%s: its playlist has ended", source->label);
        return false;
    }
    m->timeline.unanchored = true;
    return true;
}

/* A camera's clock may step as far as the wall clock has, or as it has fallen behind that. */
static void follow_wall_clock(media *m)
{
    pf_timeline *t = &m->timeline;
    const int64_t now = av_gettime_relative();
    if (m->last_arrival) {
        const int64_t elapsed = now - m->last_arrival, behind = now - m->first_arrival - t->last;
        t->resume = t->last + FFMAX(elapsed, t->period);
        t->longest_step = FFMAX(elapsed, behind) + CLOCK_SLACK + 2 * t->period;
    } else {
        m->first_arrival = now;
    }
    m->last_arrival = now;
}

/* Gives the frame its time. Returns 0 or an FFmpeg error. */
static int place(pf_source *source, AVFrame *frame)
{
    media *m = source->state;
    if (!m->first_since && m->back_off) {
        pf_say("%s: reconnected", source->label);
        source->reconnections++;
    }
    if (source->keeps_time)
        follow_wall_clock(m);
    m->first_since = m->first_since ? m->first_since : m->last_arrival;
    const pf_entry_point point = {m->decoder.position, m->demuxer.stream->id,
                                  frame->best_effort_timestamp, m->timeline};
    frame->pts =
        pf_timeline_place(&m->timeline, m->counts_frames ? pf_frame_time(source, m->frames++)
                                                         : frame->best_effort_timestamp);
    if (m->timeline.restarted)
        pf_mark_join(frame);
    /* Skimming may miss the last frames before a join, and so mistime what follows. */
    if (!m->indexes_joins || m->decoder.skimmer.skim.step)
        return 0;
    return pf_join_index_add(&m->joins, frame, pf_is_marked(frame), &point);
}

/* Goes to the last known join up to that time, if there is one. The file is not opened again, as
 * probing reads megabytes. */
static bool enter_at_join(media *m, int64_t time)
{
    const pf_entry_point *point = pf_join_index_find(&m->joins, time);
    if (!point || !format_of(m) ||
        pf_demuxer_return_to(&m->demuxer, point->stream_id, point->position) < 0 ||
        pf_decoder_open(&m->decoder, &m->demuxer) < 0)
        return false;
    m->decoder.awaits_key_frame = true;
    m->timeline = point->timeline;
    m->entering = point;
    return true;
}

static int seek_media(pf_source *source, int64_t time)
{
    media *m = source->state;
    m->entering = NULL;
    if (time > 0 && enter_at_join(m, time))
        return 0;
    const int error = connect_input(source);
    if (error < 0)
        return pf_source_stopped(source) ? 0 : report(source, error);
    start_timeline(source);
    /* Where the clock may restart or is made up, only decoding from the start finds a time. */
    AVFormatContext *format = format_of(m);
    const bool can_seek = !has_flag(m, AVFMT_TS_DISCONT) && !pf_has_no_times(format) &&
                          !m->timeline.unanchored && format->pb && format->pb->seekable &&
                          m->demuxer.stream->start_time != AV_NOPTS_VALUE;
    /* The first frames after a key frame may refer to those before it. */
    m->sought = can_seek ? FFMAX(time - AV_TIME_BASE, 0) : 0;
    const int64_t stamp = m->sought - m->timeline.offset;
    if (m->sought && avformat_seek_file(format, -1, INT64_MIN, stamp, stamp, 0) < 0)
        return seek_media(source, 0);
    start_skimming(source);
    return 0;
}

static int decode(media *m, AVFrame *frame)
{
    int error = pf_decoder_read(&m->decoder, frame);
    while (error == AVERROR_INPUT_CHANGED) {
        error = pf_decoder_open(&m->decoder, &m->demuxer);
        if (!error)
            error = pf_decoder_read(&m->decoder, frame);
        if (!error)
            pf_mark_join(frame);
    }
    return error;
}

static int read_media(pf_source *source, AVFrame *frame)
{
    media *m = source->state;
    for (;;) {
        int error = decode(m, frame);
        const bool missed_entry =
            m->entering && (error || frame->best_effort_timestamp != m->entering->stamp);
        m->entering = NULL;
        if (!error && !missed_entry)
            error = place(source, frame);
        /* An index can be wrong, and a part must not lose its first frames. */
        if (missed_entry || (m->sought && (error || frame->pts > m->sought))) {
            if (seek_media(source, 0) < 0)
                return -1;
            continue;
        }
        m->sought = 0;
        if (!error || pf_source_stopped(source))
            return !error;
        if (m->demuxer.is_endless && m->last_arrival) {
            if (!reconnect(source, error))
                return 0;
        } else if (error == AVERROR(ETIMEDOUT) && m->bytes) {
            pf_say_once("warning: %s: the playlist has no end, and has stopped growing",
                        source->label);
            return 0;
        } else if (error == AVERROR_EOF || error == AVERROR_INVALIDDATA) {
            return 0;
        } else {
            return pf_fail("%s: cannot read: %s", source->label, av_err2str(error));
        }
    }
}

static void close_media(pf_source *source)
{
    media *m = source->state;
    pf_decoder_close(&m->decoder);
    pf_demuxer_close(&m->demuxer);
    pf_join_index_free(&m->joins);
    pf_byte_input_close(m->bytes);
    av_free(m);
}

const pf_source_kind pf_media_source = {open_media, read_media, seek_media, close_media, false};
