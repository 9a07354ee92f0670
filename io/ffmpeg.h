/* FFmpeg's headers, and every difference between its versions. */
#ifndef PF_IO_FFMPEG_H
#define PF_IO_FFMPEG_H

#include <assert.h>
#include <libavcodec/avcodec.h>
#include <libavformat/avformat.h>
#include <libavutil/avstring.h>
#include <libavutil/time.h>
#include <proxflow/separator.h>
#include <stdbool.h>

#if LIBAVFORMAT_VERSION_MAJOR >= 61
typedef const uint8_t pf_avio_bytes;
#else
typedef uint8_t pf_avio_bytes;
#endif

static inline const uint8_t *pf_stream_display_matrix(const AVStream *stream)
{
#if LIBAVCODEC_VERSION_INT >= AV_VERSION_INT(60, 31, 100)
    const AVCodecParameters *codec = stream->codecpar;
    const AVPacketSideData *data = av_packet_side_data_get(
        codec->coded_side_data, codec->nb_coded_side_data, AV_PKT_DATA_DISPLAYMATRIX);
    return data ? data->data : NULL;
#else
    return av_stream_get_side_data(stream, AV_PKT_DATA_DISPLAYMATRIX, NULL);
#endif
}

static inline int pf_stream_set_display_matrix(AVStream *stream, const int32_t matrix[9])
{
    const size_t size = 9 * sizeof *matrix;
#if LIBAVCODEC_VERSION_INT >= AV_VERSION_INT(60, 31, 100)
    AVCodecParameters *codec = stream->codecpar;
    const AVPacketSideData *side = av_packet_side_data_new(
        &codec->coded_side_data, &codec->nb_coded_side_data, AV_PKT_DATA_DISPLAYMATRIX, size, 0);
    uint8_t *data = side ? side->data : NULL;
#else
    uint8_t *data = av_stream_new_side_data(stream, AV_PKT_DATA_DISPLAYMATRIX, size);
#endif
    if (data)
        memcpy(data, matrix, size);
    return data ? 0 : AVERROR(ENOMEM);
}

static inline bool pf_is_interlaced(const AVFrame *frame)
{
#ifdef AV_FRAME_FLAG_INTERLACED
    return frame->flags & AV_FRAME_FLAG_INTERLACED;
#else
    return frame->interlaced_frame;
#endif
}

static inline bool pf_is_key_frame(const AVFrame *frame)
{
#ifdef AV_FRAME_FLAG_KEY
    return frame->flags & AV_FRAME_FLAG_KEY;
#else
    return frame->key_frame;
#endif
}

/* These three carry a packet's byte position through a decoder, to the frame that it gives. */
#ifdef AV_CODEC_FLAG_COPY_OPAQUE
static inline void pf_carry_positions(AVCodecContext *decoder)
{
    decoder->flags |= AV_CODEC_FLAG_COPY_OPAQUE;
}

static inline void pf_attach_position(AVPacket *packet)
{
    packet->opaque = (void *)(intptr_t)(packet->pos <= INTPTR_MAX ? packet->pos : -1);
}

static inline int64_t pf_take_position(AVFrame *frame)
{
    const int64_t position = (intptr_t)frame->opaque;
    frame->opaque = NULL;
    return position;
}
#else
static inline void pf_carry_positions(AVCodecContext *decoder)
{
    (void)decoder;
}

static inline void pf_attach_position(AVPacket *packet)
{
    (void)packet;
}

static inline int64_t pf_take_position(AVFrame *frame)
{
    return frame->pkt_pos;
}
#endif

static inline bool pf_is_damaged(const AVFrame *frame)
{
    return frame->flags & AV_FRAME_FLAG_CORRUPT;
}

/* From this version on, a filter graph converts colours, and must be told what it is given. */
#define PF_GRAPHS_KNOW_COLOUR (LIBAVFORMAT_VERSION_MAJOR >= 61)

/* For a context from avio_alloc_context, whose buffer FFmpeg may have replaced. */
static inline void pf_avio_free(AVIOContext **io)
{
    if (*io)
        av_freep(&(*io)->buffer);
    avio_context_free(io);
}

typedef struct pf_size {
    int width, height;
} pf_size;

static inline bool pf_is_too_large(int64_t width, int64_t height)
{
    return FFMAX(width, height) > PF_MAX_SIDE || width * height > PF_MAX_PIXELS;
}

static inline uint8_t *pf_row(const AVFrame *frame, int y)
{
    assert(y >= 0 && y < frame->height);
    return frame->data[0] + (ptrdiff_t)y * frame->linesize[0];
}

/* Times are microseconds from the start of the input. */
static inline double pf_seconds(int64_t time)
{
    return (double)time / AV_TIME_BASE;
}

#endif
