/* Encodes video for clips that cannot be copied, and for previews. */
#include "io/clips/encoder.h"

#include "io/output/video_format.h"

enum { KEY_INTERVAL = AV_TIME_BASE };
static const AVRational CLOCK = {1, 60000};

int pf_clip_encoder_open(pf_clip_encoder *e, pf_size size, AVRational rate, bool is_preview)
{
    const pf_video_format *format = pf_video_format_for(".mp4");
    if (!format)
        return AVERROR_ENCODER_NOT_FOUND;
    e->codec = avcodec_alloc_context3(pf_video_encoder(format, false));
    e->info = pf_track_info_create();
    e->frame = pf_frame_create((pf_size){FFALIGN(size.width, 2), FFALIGN(size.height, 2)},
                               AV_PIX_FMT_YUV420P);
    if (!e->codec || !e->info || !e->frame)
        return AVERROR(ENOMEM);
    e->codec->width = e->frame->width;
    e->codec->height = e->frame->height;
    e->codec->pix_fmt = e->frame->format;
    e->codec->color_range = e->frame->color_range = AVCOL_RANGE_MPEG;
    e->codec->colorspace = e->frame->colorspace = AVCOL_SPC_SMPTE170M;
    e->codec->framerate = rate;
    e->codec->time_base = CLOCK;
    e->codec->thread_count = 1;
    e->codec->flags |= AV_CODEC_FLAG_GLOBAL_HEADER;
    e->last_key = e->frame->pts = INT64_MIN / 2;
    AVDictionary *options = NULL;
    av_dict_parse_string(&options, format->options, "=", ":", 0);
    av_dict_parse_string(&options,
                         is_preview ? "forced-idr=1:preset=superfast:crf=26" : "forced-idr=1", "=",
                         ":", 0);
    const int error = avcodec_open2(e->codec, NULL, &options);
    av_dict_free(&options);
    pf_track_info *info = (pf_track_info *)e->info->data;
    info->can_copy = info->as_mp4 = true;
    return error < 0 ? error : avcodec_parameters_from_context(info->codec, e->codec);
}

/* The encoder holds no frame back, so each gives its own packet. */
int pf_clip_encode(pf_clip_encoder *e, pf_packet_ring *ring, const AVFrame *frame, int64_t period,
                   bool restart)
{
    if (av_frame_make_writable(e->frame) < 0 || pf_scale(&e->scaler, e->frame, frame) < 0)
        return AVERROR(ENOMEM);
    const bool is_key = restart || frame->pts - e->last_key >= KEY_INTERVAL;
    const int64_t pts = av_rescale_q(frame->pts, AV_TIME_BASE_Q, CLOCK);
    e->last_key = is_key ? frame->pts : e->last_key;
    e->frame->pict_type = is_key ? AV_PICTURE_TYPE_I : AV_PICTURE_TYPE_NONE;
    e->frame->pts = FFMAX(pts, e->frame->pts + 1);
    AVPacket *packet = av_packet_alloc();
    int error = packet ? avcodec_send_frame(e->codec, e->frame) : AVERROR(ENOMEM);
    if (!error && !(error = avcodec_receive_packet(e->codec, packet)) &&
        !(error = av_buffer_replace(&packet->opaque_ref, e->info))) {
        packet->stream_index = PF_TRACK_ENCODED;
        packet->pts = packet->dts = frame->pts;
        packet->duration = period;
        error = pf_packet_ring_push(ring, packet);
    }
    av_packet_free(&packet);
    return error;
}

void pf_clip_encoder_close(pf_clip_encoder *e)
{
    avcodec_free_context(&e->codec);
    av_buffer_unref(&e->info);
    av_frame_free(&e->frame);
    pf_scaler_free(&e->scaler);
}
