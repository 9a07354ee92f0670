/* Transcodes sound to AAC, where it cannot be copied or played. */
#include "io/clips/sound_encoder.h"

#include <libavfilter/buffersink.h>
#include <libavfilter/buffersrc.h>

#include "io/log.h"

enum { RATE = 48000, BIT_RATE = 64000 };

static int open_codecs(pf_sound_encoder *e, const AVCodecParameters *from)
{
    const AVCodec *decoder = avcodec_find_decoder(from->codec_id);
    const AVCodec *encoder = avcodec_find_encoder(AV_CODEC_ID_AAC);
    if (!decoder || !encoder)
        return AVERROR_DECODER_NOT_FOUND;
    e->decoder = avcodec_alloc_context3(decoder);
    e->encoder = avcodec_alloc_context3(encoder);
    e->info = pf_track_info_create();
    if (!e->decoder || !e->encoder || !e->info ||
        avcodec_parameters_to_context(e->decoder, from) < 0)
        return AVERROR(ENOMEM);
    e->decoder->pkt_timebase = AV_TIME_BASE_Q;
    e->encoder->sample_fmt = AV_SAMPLE_FMT_FLTP;
    e->encoder->sample_rate = RATE;
    e->encoder->ch_layout = (AVChannelLayout)AV_CHANNEL_LAYOUT_MONO;
    e->encoder->bit_rate = BIT_RATE;
    e->encoder->time_base = (AVRational){1, RATE};
    e->encoder->flags |= AV_CODEC_FLAG_GLOBAL_HEADER;
    pf_track_info *info = (pf_track_info *)e->info->data;
    info->can_copy = true;
    int error = avcodec_open2(e->decoder, NULL, NULL);
    error = error ? error : avcodec_open2(e->encoder, NULL, NULL);
    return error ? error : avcodec_parameters_from_context(info->codec, e->encoder);
}

static int add_filter(pf_sound_encoder *e, AVFilterContext **last, const char *name,
                      const char *options)
{
    AVFilterContext *before = *last;
    const int error = avfilter_graph_create_filter(last, avfilter_get_by_name(name), name, options,
                                                   NULL, e->graph);
    return error < 0 || !before ? error : avfilter_link(before, 0, *last, 0);
}

/* It converts the samples, and cuts them into frames of the size that the encoder takes. */
static int open_graph(pf_sound_encoder *e, const AVFrame *frame)
{
    char layout[128], options[256];
    if (!(e->graph = avfilter_graph_alloc()))
        return AVERROR(ENOMEM);
    e->graph->nb_threads = 1;
    av_channel_layout_describe(&frame->ch_layout, layout, sizeof layout);
    snprintf(options, sizeof options,
             "time_base=1/%d:sample_rate=%d:sample_fmt=%d:channel_layout=%s", AV_TIME_BASE,
             frame->sample_rate, frame->format, layout);
    int error = add_filter(e, &e->source, "abuffer", options);
    e->sink = e->source;
    snprintf(options, sizeof options, "sample_fmts=fltp:sample_rates=%d:channel_layouts=mono",
             RATE);
    error = error < 0 ? error : add_filter(e, &e->sink, "aformat", options);
    error = error < 0 ? error : add_filter(e, &e->sink, "abuffersink", NULL);
    error = error < 0 ? error : avfilter_graph_config(e->graph, NULL);
    if (error >= 0)
        av_buffersink_set_frame_size(e->sink, (unsigned)e->encoder->frame_size);
    return error;
}

static int encode_frame(pf_sound_encoder *e, pf_packet_ring *ring, AVFrame *frame, AVPacket *packet)
{
    frame->pts =
        av_rescale_q(frame->pts, av_buffersink_get_time_base(e->sink), e->encoder->time_base);
    int error = avcodec_send_frame(e->encoder, frame);
    av_frame_unref(frame);
    while (error >= 0 && (error = avcodec_receive_packet(e->encoder, packet)) >= 0) {
        av_packet_rescale_ts(packet, e->encoder->time_base, AV_TIME_BASE_Q);
        packet->stream_index = PF_TRACK_ENCODED_SOUND;
        error = av_buffer_replace(&packet->opaque_ref, e->info);
        error = error ? error : pf_packet_ring_push(ring, packet);
    }
    return error == AVERROR(EAGAIN) ? 0 : error;
}

/* A packet that will not decode is passed over. */
static int transcode(pf_sound_encoder *e, pf_packet_ring *ring, const AVPacket *packet)
{
    AVFrame *frame = av_frame_alloc();
    AVPacket *encoded = av_packet_alloc();
    int error = frame && encoded ? 0 : AVERROR(ENOMEM);
    avcodec_send_packet(e->decoder, packet);
    while (error >= 0 && avcodec_receive_frame(e->decoder, frame) >= 0) {
        if (frame->ch_layout.order == AV_CHANNEL_ORDER_UNSPEC)
            av_channel_layout_default(&frame->ch_layout, frame->ch_layout.nb_channels);
        error = e->graph ? 0 : open_graph(e, frame);
        error = error < 0 ? error : av_buffersrc_add_frame(e->source, frame);
        while (error >= 0 && av_buffersink_get_frame(e->sink, frame) >= 0)
            error = encode_frame(e, ring, frame, encoded);
    }
    av_frame_free(&frame);
    av_packet_free(&encoded);
    return error;
}

void pf_encode_sound(pf_sound_encoder *e, pf_packet_ring *ring, const AVPacket *packet)
{
    const AVCodecParameters *codec = pf_info_of(packet)->codec;
    int error = 0;
    if (!e->from || e->from->data != packet->opaque_ref->data) {
        pf_sound_encoder_close(e);
        av_buffer_unref(&ring->info[PF_TRACK_ENCODED_SOUND]);
        error = av_buffer_replace(&e->from, packet->opaque_ref);
        if (!error && codec->codec_id != AV_CODEC_ID_AAC && codec->codec_id != AV_CODEC_ID_MP3)
            error = open_codecs(e, codec);
    }
    if (!error && e->encoder && !e->has_failed)
        error = transcode(e, ring, packet);
    if (error < 0)
        pf_say_once("warning: the page's clips have no sound, as %s cannot be converted: %s",
                    avcodec_get_name(codec->codec_id), av_err2str(error));
    e->has_failed |= error < 0;
}

void pf_sound_encoder_close(pf_sound_encoder *e)
{
    av_buffer_unref(&e->from);
    av_buffer_unref(&e->info);
    avcodec_free_context(&e->decoder);
    avcodec_free_context(&e->encoder);
    avfilter_graph_free(&e->graph);
    *e = (pf_sound_encoder){0};
}
