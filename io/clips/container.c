/* Chooses a container for a clip's streams, and carries changed headers in band. */
#include "io/clips/container.h"

#include <libavcodec/bsf.h>
#include <libavutil/intreadwrite.h>

/* A codec's tag may be all that tells its variants apart, so it is kept where the container knows
 * it. Apple's players refuse H.265 under the tag that FFmpeg would choose. */
static uint32_t tag_for(const AVOutputFormat *format, const AVCodecParameters *codec)
{
    if (codec->codec_id == AV_CODEC_ID_HEVC && strcmp(format->name, "matroska") != 0)
        return MKTAG('h', 'v', 'c', '1');
    const bool is_known = codec->codec_type == AVMEDIA_TYPE_VIDEO &&
                          codec->codec_id != AV_CODEC_ID_H264 && format->codec_tag &&
                          av_codec_get_id(format->codec_tag, codec->codec_tag) == codec->codec_id;
    return is_known ? codec->codec_tag : 0;
}

int pf_add_clip_stream(AVFormatContext *muxer, const pf_track_info *info)
{
    AVStream *stream = avformat_new_stream(muxer, NULL);
    if (!stream || avcodec_parameters_copy(stream->codecpar, info->codec) < 0)
        return AVERROR(ENOMEM);
    muxer->strict_std_compliance = FF_COMPLIANCE_EXPERIMENTAL;
    stream->codecpar->codec_tag = tag_for(muxer->oformat, info->codec);
    stream->sample_aspect_ratio = info->codec->sample_aspect_ratio;
    stream->time_base =
        (AVRational){1, info->codec->sample_rate ? info->codec->sample_rate : 30000};
    return info->matrix[8] ? pf_stream_set_display_matrix(stream, info->matrix) : 0;
}

/* Matroska claims every codec, and fails only when it writes the header. So that is tried. */
static bool holds(const char *name, const pf_track_info *track)
{
    if (!track)
        return true;
    AVFormatContext *muxer = NULL;
    const bool held = avformat_alloc_output_context2(&muxer, NULL, name, NULL) >= 0 &&
                      avformat_query_codec(muxer->oformat, track->codec->codec_id,
                                           FF_COMPLIANCE_EXPERIMENTAL) == 1 &&
                      !pf_add_clip_stream(muxer, track) && avio_open_dyn_buf(&muxer->pb) >= 0 &&
                      avformat_write_header(muxer, NULL) >= 0;
    uint8_t *bytes = NULL;
    if (muxer && muxer->pb)
        avio_close_dyn_buf(muxer->pb, &bytes);
    av_free(bytes);
    avformat_free_context(muxer);
    return held;
}

static bool plays(const AVCodecParameters *codec)
{
    const bool is_8_bit_420 =
        codec->format == AV_PIX_FMT_YUV420P || codec->format == AV_PIX_FMT_YUVJ420P;
    return (codec->codec_id == AV_CODEC_ID_H264 && is_8_bit_420) ||
           codec->codec_id == AV_CODEC_ID_VP9 || codec->codec_id == AV_CODEC_ID_AV1;
}

pf_container pf_container_for(const pf_track_info *video, const pf_track_info *sound)
{
    const enum AVCodecID id = video->codec->codec_id;
    const bool suits_mp4 =
        video->as_mp4 || id == AV_CODEC_ID_H264 || id == AV_CODEC_ID_HEVC || plays(video->codec);
    if (!video->can_copy)
        return (pf_container){0};
    if (suits_mp4 && holds("mp4", video) && holds("mp4", sound))
        return (pf_container){"mp4", "mp4", true, plays(video->codec)};
    if (video->from_mov && holds("mov", video) && holds("mov", sound))
        return (pf_container){"mov", video->as_mp4 ? "mp4" : "mov", true, false};
    if (holds("matroska", video) && holds("matroska", sound))
        return (pf_container){"matroska", "mkv", true, false};
    pf_container silent = sound ? pf_container_for(video, NULL) : (pf_container){0};
    silent.holds_sound = false;
    return silent;
}

/* The bytes that give each unit's length in H.264 or H.265, 0 with start codes, or -1 in others. */
static int length_size(const AVCodecParameters *c)
{
    enum { AVCC_OFFSET = 4, HVCC_OFFSET = 21 };
    if (c->codec_id != AV_CODEC_ID_H264 && c->codec_id != AV_CODEC_ID_HEVC)
        return -1;
    const int at = c->codec_id == AV_CODEC_ID_H264 ? AVCC_OFFSET : HVCC_OFFSET;
    const bool has_lengths = c->extradata_size > at && c->extradata[0] == 1;
    return has_lengths ? 1 + (c->extradata[at] & 3) : 0;
}

bool pf_same_headers(const pf_track_info *first, const pf_track_info *next)
{
    const AVCodecParameters *a = first->codec, *b = next->codec;
    return a->extradata_size == b->extradata_size &&
           (!a->extradata_size || !memcmp(a->extradata, b->extradata, (size_t)a->extradata_size));
}

bool pf_can_follow(const pf_track_info *first, const pf_track_info *next)
{
    const AVCodecParameters *a = first->codec, *b = next->codec;
    const int size = length_size(a);
    return a->codec_id == b->codec_id && a->width == b->width && a->height == b->height &&
           a->sample_rate == b->sample_rate &&
           a->ch_layout.nb_channels == b->ch_layout.nb_channels &&
           (pf_same_headers(first, next) || (size == length_size(b) && (size == 0 || size == 4)));
}

/* The size of the start code at `at`, or 0. */
static int start_code(const AVPacket *p, int at)
{
    const int left = p->size - at;
    return left > 4 && AV_RB32(p->data + at) == 1   ? 4
           : left > 3 && AV_RB24(p->data + at) == 1 ? 3
                                                    : 0;
}

static int start_codes_to_lengths(AVPacket *packet)
{
    uint8_t *bytes = av_mallocz((size_t)packet->size * 4 / 3 + AV_INPUT_BUFFER_PADDING_SIZE);
    int size = 0;
    for (int at = 0, end; bytes && start_code(packet, at); at = end, size += 4) {
        at += start_code(packet, at);
        for (end = at; end < packet->size && !start_code(packet, end);)
            end++;
        AV_WB32(bytes + size, (uint32_t)(end - at));
        memcpy(bytes + size + 4, packet->data + at, (size_t)(end - at));
        size += end - at;
    }
    av_buffer_unref(&packet->buf);
    const int error = bytes ? av_packet_from_data(packet, bytes, size) : AVERROR(ENOMEM);
    if (error < 0)
        av_free(bytes);
    return error;
}

/* FFmpeg's filter to start codes inserts them. Streams with start codes carry their own. */
int pf_prepend_headers(AVPacket *packet, const pf_track_info *info)
{
    if (length_size(info->codec) != 4)
        return 0;
    AVBSFContext *filter = NULL;
    int error = av_bsf_list_parse_str(
        info->codec->codec_id == AV_CODEC_ID_H264 ? "h264_mp4toannexb" : "hevc_mp4toannexb",
        &filter);
    error = error ? error : avcodec_parameters_copy(filter->par_in, info->codec);
    error = error ? error : av_bsf_init(filter);
    error = error ? error : av_bsf_send_packet(filter, packet);
    error = error ? error : av_bsf_receive_packet(filter, packet);
    av_bsf_free(&filter);
    return error ? error : start_codes_to_lengths(packet);
}
