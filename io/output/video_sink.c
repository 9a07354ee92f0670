/* Encodes frames, and writes them as a video or as images. */
#include "io/output/video_sink.h"

#include <sys/stat.h>

#include "io/listing.h"
#include "io/log.h"
#include "io/output/muxer.h"
#include "io/output/video_format.h"
#include "io/scaler.h"

/* Holds the times of all usual rates exactly, and is within what MPEG-4 allows. */
static const AVRational CLOCK = {1, 60000};
/* The most frames that FFmpeg's AVI muxer leaves empty in a row. */
enum { LONGEST_AVI_GAP = 50000 };
/* Above this, the usual settings would not keep up with a camera. */
enum { LARGE_PIXELS = 1280 * 720 };

struct pf_video_sink {
    pf_video_settings settings;
    const pf_video_format *format;
    pf_numbered_name numbered; /* zeroed unless the name is a pattern */
    pf_file file;
    AVFormatContext *muxer;
    AVCodecContext *encoder;
    AVPacket *packet;
    AVFrame *padded, *stored;
    pf_scaler scaler;
    int64_t frames, last_pts;
    int64_t next_slot; /* the earliest time of the next packet, on the muxer's clock */
    bool started, failed;
};

/* The file has already said what went wrong with it. */
static int check(pf_video_sink *s, int error)
{
    if (error < 0 && !s->failed && !s->file.failed)
        pf_say("%s: cannot encode: %s", s->settings.target.path, av_err2str(error));
    s->failed |= error < 0 || s->file.failed;
    return s->failed ? -1 : 0;
}

bool pf_video_sink_takes_yuv(const char *path, pf_size size)
{
    const pf_video_format *format = pf_video_format_for(path);
    return format && format->colour == AV_PIX_FMT_YUV420P && size.width % 2 == 0 &&
           size.height % 2 == 0;
}

enum AVColorSpace pf_stored_matrix(const pf_video_settings *settings)
{
    if (settings->primaries == AVCOL_PRI_BT2020)
        return AVCOL_SPC_BT2020_NCL;
    const bool is_kept =
        settings->pixels == AV_PIX_FMT_YUV420P && settings->matrix == AVCOL_SPC_BT709;
    return is_kept ? AVCOL_SPC_BT709 : AVCOL_SPC_SMPTE170M;
}

static int make_frames(pf_video_sink *s)
{
    const pf_video_settings *settings = &s->settings;
    pf_size size = settings->size;
    if (s->format->even_size && (size.width | size.height) & 1) {
        size = (pf_size){FFALIGN(size.width, 2), FFALIGN(size.height, 2)};
        pf_say("%s: padded to %dx%d, as players need even sizes in this format",
               settings->target.path, size.width, size.height);
        if (!(s->padded = pf_frame_create(size, settings->pixels)))
            return AVERROR(ENOMEM);
    }
    const enum AVPixelFormat pixels = settings->pixels == AV_PIX_FMT_GRAY8  ? s->format->grey
                                      : settings->pixels == AV_PIX_FMT_RGBA ? s->format->alpha
                                                                            : s->format->colour;
    s->packet = av_packet_alloc();
    s->stored = pf_frame_create(size, pixels);
    if (!s->packet || !s->stored)
        return AVERROR(ENOMEM);
    const bool limited = pixels == AV_PIX_FMT_YUV420P || pixels == AV_PIX_FMT_YUVA420P ||
                         pixels == AV_PIX_FMT_YUV444P;
    s->stored->color_range = limited ? AVCOL_RANGE_MPEG : AVCOL_RANGE_JPEG;
    s->stored->colorspace = limited ? pf_stored_matrix(settings) : AVCOL_SPC_UNSPECIFIED;
    if (settings->primaries && settings->transfer && settings->pixels != AV_PIX_FMT_GRAY8) {
        s->stored->color_primaries = settings->primaries;
        s->stored->color_trc = settings->transfer;
    }
    return 0;
}

static int open_encoder(pf_video_sink *s, AVDictionary **options)
{
    AVCodecContext *encoder = s->encoder =
        avcodec_alloc_context3(pf_video_encoder(s->format, s->settings.pixels == AV_PIX_FMT_GRAY8));
    if (!encoder)
        return AVERROR(ENOMEM);
    encoder->width = s->stored->width;
    encoder->height = s->stored->height;
    encoder->pix_fmt = s->stored->format;
    encoder->color_range = s->stored->color_range;
    encoder->colorspace = s->stored->colorspace;
    encoder->color_primaries = s->stored->color_primaries;
    encoder->color_trc = s->stored->color_trc;
    encoder->sample_aspect_ratio = (AVRational){1, 1};
    encoder->framerate = s->settings.rate;
    encoder->time_base = s->format->steady_rate ? av_inv_q(s->settings.rate) : CLOCK;
    encoder->thread_count = 1;
    if (s->muxer && s->muxer->oformat->flags & AVFMT_GLOBALHEADER)
        encoder->flags |= AV_CODEC_FLAG_GLOBAL_HEADER;
    return avcodec_open2(encoder, NULL, options);
}

static bool is_muxer(const pf_video_sink *s, const char *names)
{
    return s->muxer && av_match_name(s->format->muxer, names);
}

/* MP4 holds the step from one frame to the next in 31 bits, so its clock is as slow as holds the
 * rate exactly and milliseconds too. At most rates a gap may then last for weeks. */
static int mp4_timescale(AVRational rate)
{
    return rate.num > CLOCK.den ? CLOCK.den : (1000 + rate.num - 1) / rate.num * rate.num;
}

static int write_header(pf_video_sink *s, AVDictionary **options)
{
    AVStream *stream = avformat_new_stream(s->muxer, NULL);
    if (!stream || avcodec_parameters_from_context(stream->codecpar, s->encoder) < 0)
        return AVERROR(ENOMEM);
    stream->time_base = s->encoder->time_base;
    stream->avg_frame_rate = s->settings.rate;
    s->muxer->flush_packets = 1;
    av_dict_set_int(options, "video_track_timescale", mp4_timescale(s->settings.rate), 0);
    const int error = pf_muxer_start(s->muxer, &s->file, &s->settings.target, options);
    s->started = error >= 0;
    return error;
}

static int start(pf_video_sink *s)
{
    AVDictionary *options = NULL;
    int error = av_dict_parse_string(&options, s->format->options, "=", ":", 0);
    if (error >= 0 && s->settings.size.width * s->settings.size.height > LARGE_PIXELS)
        error = av_dict_parse_string(&options, s->format->large_options, "=", ":", 0);
    if (error >= 0)
        error = make_frames(s);
    if (error >= 0 && s->format->muxer)
        error = avformat_alloc_output_context2(&s->muxer, NULL, s->format->muxer, NULL);
    if (error >= 0)
        error = open_encoder(s, &options);
    if (error >= 0 && s->muxer)
        error = write_header(s, &options);
    av_dict_free(&options);
    return check(s, error);
}

pf_video_sink *pf_video_sink_open(const pf_video_settings *settings)
{
    const pf_video_format *format = pf_video_format_for(settings->target.path);
    pf_video_sink *s = format ? av_mallocz(sizeof *s) : NULL;
    if (!s) {
        if (format)
            (void)pf_out_of_memory();
        return NULL;
    }
    s->settings = *settings;
    s->format = format;
    s->last_pts = -1;
    if (!format->muxer && !settings->literal)
        pf_parse_numbered_name(settings->target.path, &s->numbered);
    if (!start(s))
        return s;
    pf_video_sink_close(s);
    return NULL;
}

/* If this fails for a reason that matters, so will the image. */
static void make_folder_for(char *path)
{
    char *slash = strrchr(path, '/');
    if (!slash)
        return;
    *slash = 0;
    mkdir(path, 0777);
    *slash = '/';
}

static int write_image(pf_video_sink *s)
{
    if (s->settings.image)
        return av_packet_ref(s->settings.image, s->packet);
    pf_target target = s->settings.target;
    char *path = s->numbered.text ? pf_numbered_path(&s->numbered, s->frames) : NULL;
    if (s->numbered.text && !(target.path = path))
        return AVERROR(ENOMEM);
    if (path && s->frames == 1)
        make_folder_for(path);
    if (!pf_file_create(&s->file, &target))
        pf_file_write(&s->file, s->packet->data, (size_t)s->packet->size);
    const int result = pf_file_close(&s->file);
    av_free(path);
    return result ? AVERROR(EIO) : 0;
}

/* AVI has no times, only a slot for each period from 0 on, and an empty one repeats the last. */
static int leave_slots_empty(pf_video_sink *s, int64_t until)
{
    AVPacket *empty = av_packet_alloc();
    int error = empty ? 0 : AVERROR(ENOMEM);
    for (int64_t slot = s->next_slot; !error && slot < until; slot += LONGEST_AVI_GAP) {
        empty->pts = empty->dts = slot;
        error = av_write_frame(s->muxer, empty);
    }
    av_packet_free(&empty);
    return error;
}

static int write_packet(pf_video_sink *s)
{
    const AVRational clock = s->muxer->streams[0]->time_base;
    av_packet_rescale_ts(s->packet, s->encoder->time_base, clock);
    s->packet->duration = av_rescale_q(1, av_inv_q(s->settings.rate), clock);
    /* Rounding to a slow clock must not give two frames one time. */
    s->packet->pts = s->packet->dts = FFMAX(s->packet->pts, s->next_slot);
    const int error = is_muxer(s, "avi") ? leave_slots_empty(s, s->packet->pts) : 0;
    s->next_slot = s->packet->pts + 1;
    return error < 0 ? error : av_write_frame(s->muxer, s->packet);
}

/* A NULL frame drains the encoder. */
static int encode(pf_video_sink *s, const AVFrame *frame)
{
    int error = avcodec_send_frame(s->encoder, frame);
    while (error >= 0 && (error = avcodec_receive_packet(s->encoder, s->packet)) >= 0) {
        error = s->muxer ? write_packet(s) : write_image(s);
        av_packet_unref(s->packet);
    }
    return check(s, error == AVERROR(EAGAIN) || error == AVERROR_EOF ? 0 : error);
}

static int bridge_gap(pf_video_sink *s, int64_t pts)
{
    if (!s->frames || !is_muxer(s, "mp4,mov"))
        return 0;
    const int64_t longest =
        av_rescale_q(INT_MAX - INT_MAX / 64, s->muxer->streams[0]->time_base, CLOCK);
    while (pts - s->last_pts > longest) {
        pf_say_once("%s: a frame is repeated to bridge a gap longer than this format holds",
                    s->settings.target.path);
        s->stored->pts = s->last_pts += longest;
        if (encode(s, s->stored) < 0)
            return -1;
    }
    return 0;
}

int pf_video_sink_write(pf_video_sink *s, const AVFrame *frame, int64_t time)
{
    const int64_t pts = av_rescale_q(time, AV_TIME_BASE_Q, s->encoder->time_base);
    if (bridge_gap(s, pts) || check(s, av_frame_make_writable(s->stored)) ||
        (s->padded && check(s, av_frame_copy(s->padded, frame))) ||
        pf_scale(&s->scaler, s->stored, s->padded ? s->padded : frame))
        return -1;
    s->stored->pts = s->last_pts = FFMAX(pts, s->last_pts + 1);
    s->frames++;
    return s->muxer || s->numbered.text ? encode(s, s->stored) : 0;
}

int pf_video_sink_close(pf_video_sink *s)
{
    if (!s)
        return 0;
    if (s->frames && !s->failed)
        encode(s, s->muxer || s->numbered.text ? NULL : s->stored);
    if (s->started)
        check(s, av_write_trailer(s->muxer));
    const int result = pf_file_close(&s->file) || s->failed ? -1 : 0;
    pf_muxer_free(&s->muxer);
    avcodec_free_context(&s->encoder);
    av_packet_free(&s->packet);
    av_frame_free(&s->padded);
    av_frame_free(&s->stored);
    pf_scaler_free(&s->scaler);
    av_free(s);
    return result;
}
