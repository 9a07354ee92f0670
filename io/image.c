/* Decodes and encodes single image files. */
#include "io/image.h"

#include <proxflow/separator.h>

#include "io/file.h"
#include "io/log.h"
#include "io/output/video_sink.h"

enum { MAX_IMAGE_BYTES = 1 << 30 };

/* Asks FFmpeg what the file holds, since its name may say otherwise. */
static int open_decoder(pf_image_reader *reader, const char *path)
{
    AVFormatContext *format = NULL;
    AVDictionary *options = NULL;
    char *url = av_asprintf("file:%s", path);
    av_dict_set(&options, "pattern_type", "none", 0);
    const int error = url ? avformat_open_input(&format, url, NULL, &options) : AVERROR(ENOMEM);
    av_dict_free(&options);
    av_free(url);
    if (error < 0)
        return error;
    const AVCodec *codec =
        format->nb_streams ? avcodec_find_decoder(format->streams[0]->codecpar->codec_id) : NULL;
    avformat_close_input(&format);
    if (!codec || codec->type != AVMEDIA_TYPE_VIDEO)
        return AVERROR_INVALIDDATA;
    avcodec_free_context(&reader->decoder);
    reader->decoder = avcodec_alloc_context3(codec);
    if (!reader->decoder)
        return AVERROR(ENOMEM);
    reader->decoder->opaque = &reader->complained;
    reader->decoder->max_pixels = 2 * (int64_t)PF_MAX_PIXELS;
    return avcodec_open2(reader->decoder, codec, NULL);
}

static int decode(pf_image_reader *reader, AVFrame *frame)
{
    reader->complained = false;
    const int error = avcodec_send_packet(reader->decoder, reader->packet);
    const int result = error < 0 ? error : avcodec_receive_frame(reader->decoder, frame);
    frame->flags |= reader->complained ? AV_FRAME_FLAG_CORRUPT : 0;
    return result == AVERROR(EAGAIN) ? AVERROR_INVALIDDATA : result;
}

int pf_image_decode(pf_image_reader *reader, const char *path, AVFrame *frame)
{
    if (!reader->packet && !(reader->packet = av_packet_alloc()))
        return AVERROR(ENOMEM);
    uint8_t *bytes;
    size_t size;
    int error = pf_read_file(path, MAX_IMAGE_BYTES, &bytes, &size);
    if (error < 0)
        return error;
    error = size ? av_packet_from_data(reader->packet, bytes, (int)size) : AVERROR_INVALIDDATA;
    if (error < 0) {
        av_free(bytes);
        return error;
    }
    /* Or the PNG decoder would add the last image to this one. */
    reader->packet->flags |= AV_PKT_FLAG_KEY;
    if (!reader->decoder || decode(reader, frame) < 0) {
        error = open_decoder(reader, path);
        error = error < 0 ? error : decode(reader, frame);
    }
    av_packet_unref(reader->packet);
    return error;
}

AVFrame *pf_image_read(pf_image_reader *reader, const char *path)
{
    if (!reader->decoded)
        reader->decoded = av_frame_alloc();
    AVFrame *decoded = reader->decoded, *frame = NULL;
    const int error = decoded ? pf_image_decode(reader, path, decoded) : AVERROR(ENOMEM);
    if (error < 0)
        pf_say("%s: cannot read the image: %s", path, av_err2str(error));
    else if (!(frame =
                   pf_frame_create((pf_size){decoded->width, decoded->height}, AV_PIX_FMT_RGB24)))
        (void)pf_out_of_memory();
    else if (pf_scale(&reader->scaler, frame, decoded) < 0)
        av_frame_free(&frame);
    return frame;
}

void pf_image_reader_free(pf_image_reader *reader)
{
    avcodec_free_context(&reader->decoder);
    av_packet_free(&reader->packet);
    av_frame_free(&reader->decoded);
    pf_scaler_free(&reader->scaler);
}

static int encode(const char *path, const AVFrame *frame, bool overwrite, AVPacket *image)
{
    pf_video_sink *sink = pf_video_sink_open(&(pf_video_settings){
        .target = {.path = path, .overwrite = overwrite},
        .literal = true,
        .image = image,
        .size = {frame->width, frame->height},
        .pixels = AV_PIX_FMT_RGB24,
        .rate = {1, 1},
    });
    if (!sink)
        return -1;
    const int result = pf_video_sink_write(sink, frame, 0);
    return pf_video_sink_close(sink) | result;
}

int pf_image_write(const char *path, const AVFrame *frame, bool overwrite)
{
    return encode(path, frame, overwrite, NULL);
}

AVPacket *pf_image_encode_jpeg(const AVFrame *frame)
{
    AVPacket *jpeg = av_packet_alloc();
    if ((jpeg ? encode(".jpg", frame, false, jpeg) : pf_out_of_memory()) < 0)
        av_packet_free(&jpeg);
    return jpeg;
}
