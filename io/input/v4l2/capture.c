/* Copies packets out of a V4L2 camera's mapped buffers. */
#include "io/input/v4l2/capture.h"

#ifdef __linux__

#include <fcntl.h>
#include <libavutil/imgutils.h>
#include <linux/videodev2.h>
#include <poll.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <unistd.h>

#include "io/input/v4l2/camera.h"

enum { WANTED_BUFFERS = 8, MAX_BUFFERS = VIDEO_MAX_FRAME, MAX_PLANES = 3, POLL_MS = 50 };

struct pf_capture {
    int device;
    struct v4l2_format format;
    const AVCodecParameters *stream;
    AVCodecParserContext *parser; /* finds the key frames, which not every driver marks */
    AVCodecContext *parsed;
    struct mapping {
        uint8_t *bytes;
        size_t size;
    } mapping[MAX_BUFFERS][MAX_PLANES];
};

/* A buffer as the multi-planar interface describes it, whichever the camera has. */
typedef struct buffer {
    struct v4l2_buffer head;
    struct v4l2_plane plane[VIDEO_MAX_PLANES];
} buffer;

static int ask(const pf_capture *c, unsigned long request, void *argument)
{
    return !ioctl(c->device, request, argument) ? 0 : AVERROR(errno == EINTR ? EAGAIN : errno);
}

static bool is_multiplanar(const pf_capture *c)
{
    return V4L2_TYPE_IS_MULTIPLANAR(c->format.type);
}

static int plane_count(const pf_capture *c)
{
    return is_multiplanar(c) ? FFMIN(c->format.fmt.pix_mp.num_planes, MAX_PLANES) : 1;
}

static int ask_about(const pf_capture *c, unsigned long request, buffer *b, uint32_t index)
{
    *b = (buffer){.head = {.index = index, .type = c->format.type, .memory = V4L2_MEMORY_MMAP}};
    if (is_multiplanar(c)) {
        b->head.m.planes = b->plane;
        b->head.length = VIDEO_MAX_PLANES;
    }
    const int error = ask(c, request, &b->head);
    if (!is_multiplanar(c))
        b->plane[0] = (struct v4l2_plane){.bytesused = b->head.bytesused,
                                          .length = b->head.length,
                                          .m.mem_offset = b->head.m.offset};
    return error;
}

static int set_mode(pf_capture *c, const pf_camera_mode *mode, AVStream *stream)
{
    c->format = (struct v4l2_format){.type = mode->buffer_type};
    /* Both layouts begin with the size, the format and the field. */
    struct v4l2_pix_format *pix = &c->format.fmt.pix;
    pix->width = (uint32_t)mode->size.width;
    pix->height = (uint32_t)mode->size.height;
    pix->pixelformat = mode->code;
    const int error = ask(c, VIDIOC_S_FMT, &c->format);
    const pf_camera_format *format = pf_camera_format_for(pix->pixelformat);
    if (error < 0 || !format)
        return error < 0 ? error : AVERROR_DECODER_NOT_FOUND;
    struct v4l2_streamparm timing = {.type = mode->buffer_type};
    struct v4l2_fract *interval = &timing.parm.capture.timeperframe;
    *interval = (struct v4l2_fract){(uint32_t)mode->rate.den, (uint32_t)mode->rate.num};
    if (!ask(c, mode->rate.num ? VIDIOC_S_PARM : VIDIOC_G_PARM, &timing) && interval->numerator)
        stream->avg_frame_rate = (AVRational){(int)interval->denominator, (int)interval->numerator};
    stream->time_base = AV_TIME_BASE_Q;
    stream->codecpar->codec_type = AVMEDIA_TYPE_VIDEO;
    stream->codecpar->codec_id = format->codec;
    stream->codecpar->format = format->pixels;
    stream->codecpar->width = (int)pix->width;
    stream->codecpar->height = (int)pix->height;
    c->stream = stream->codecpar;
    if (format->codec == AV_CODEC_ID_RAWVIDEO || format->codec == AV_CODEC_ID_MJPEG)
        return 0;
    if (!(c->parser = av_parser_init((int)format->codec)) ||
        !(c->parsed = avcodec_alloc_context3(NULL)))
        return AVERROR(ENOMEM);
    c->parser->flags |= PARSER_FLAG_COMPLETE_FRAMES;
    c->parsed->codec_id = format->codec;
    return 0;
}

static int start_streaming(pf_capture *c)
{
    struct v4l2_requestbuffers request = {
        .count = WANTED_BUFFERS, .type = c->format.type, .memory = V4L2_MEMORY_MMAP};
    int error = ask(c, VIDIOC_REQBUFS, &request);
    for (uint32_t i = 0; !error && i < FFMIN(request.count, MAX_BUFFERS); i++) {
        buffer b;
        error = ask_about(c, VIDIOC_QUERYBUF, &b, i);
        for (int p = 0; !error && p < plane_count(c); p++) {
            void *bytes = mmap(NULL, b.plane[p].length, PROT_READ | PROT_WRITE, MAP_SHARED,
                               c->device, b.plane[p].m.mem_offset);
            if (bytes == MAP_FAILED)
                return AVERROR(errno);
            c->mapping[i][p] = (struct mapping){bytes, b.plane[p].length};
        }
        error = error ? error : ask_about(c, VIDIOC_QBUF, &b, i);
    }
    return error ? error : ask(c, VIDIOC_STREAMON, &c->format.type);
}

int pf_capture_open(pf_capture **capture, const pf_source_settings *settings,
                    AVFormatContext *format)
{
    AVStream *stream = avformat_new_stream(format, NULL);
    pf_capture *c = *capture = stream ? av_mallocz(sizeof *c) : NULL;
    if (!c)
        return AVERROR(ENOMEM);
    if ((c->device = open(settings->name, O_RDWR | O_NONBLOCK | O_CLOEXEC)) < 0)
        return AVERROR(errno);
    pf_camera_mode mode;
    int error = pf_camera_choose(&mode, c->device, settings);
    error = error ? error : set_mode(c, &mode, stream);
    return error ? error : start_streaming(c);
}

/* What the driver has filled of one plane. */
static struct mapping filled(const pf_capture *c, const buffer *b, int plane)
{
    const struct mapping whole = c->mapping[b->head.index][plane];
    const size_t end = FFMIN(b->plane[plane].bytesused, whole.size);
    const size_t start = FFMIN(b->plane[plane].data_offset, end);
    return (struct mapping){whole.bytes + start, end - start};
}

/* Drivers may pad their rows, and keep each plane in a buffer of its own. */
static int copy_raw(const pf_capture *c, const buffer *b, AVPacket *packet)
{
    const AVCodecParameters *s = c->stream;
    int tight[4];
    ptrdiff_t padded[4];
    size_t sizes[4];
    if (av_image_fill_linesizes(tight, s->format, s->width) < 0)
        return AVERROR_INVALIDDATA;
    for (int p = 0; p < 4; p++) {
        const int own = p < plane_count(c) ? p : 0;
        const uint32_t stated = is_multiplanar(c) ? c->format.fmt.pix_mp.plane_fmt[own].bytesperline
                                                  : c->format.fmt.pix.bytesperline;
        padded[p] = FFMAX(tight[p], (ptrdiff_t)stated * tight[p] / FFMAX(tight[own], 1));
    }
    if (av_image_fill_plane_sizes(sizes, s->format, s->height, padded) < 0)
        return AVERROR_INVALIDDATA;
    const uint8_t *data[4] = {0};
    int strides[4] = {0};
    struct mapping rest = {0};
    for (int p = 0; p < 4 && tight[p]; p++) {
        rest = p < plane_count(c) ? filled(c, b, p) : rest;
        if (rest.size < sizes[p])
            return AVERROR_INVALIDDATA;
        data[p] = rest.bytes;
        strides[p] = (int)padded[p];
        rest = (struct mapping){rest.bytes + sizes[p], rest.size - sizes[p]};
    }
    const int error =
        av_new_packet(packet, av_image_get_buffer_size(s->format, s->width, s->height, 1));
    if (!error)
        av_image_copy_to_buffer(packet->data, packet->size, data, strides, s->format, s->width,
                                s->height, 1);
    return error;
}

static int copy_coded(const pf_capture *c, const buffer *b, AVPacket *packet)
{
    const struct mapping coded = filled(c, b, 0);
    const int error = av_new_packet(packet, (int)coded.size);
    if (!error)
        memcpy(packet->data, coded.bytes, coded.size);
    if (!error && c->parser && packet->size)
        av_parser_parse2(c->parser, c->parsed, &(uint8_t *){0}, &(int){0}, packet->data,
                         packet->size, 0, 0, 0);
    return error;
}

int pf_capture_read(pf_capture *c, AVPacket *packet)
{
    buffer b;
    poll(&(struct pollfd){.fd = c->device, .events = POLLIN}, 1, POLL_MS);
    int error = ask_about(c, VIDIOC_DQBUF, &b, 0);
    if (error < 0 || b.head.index >= MAX_BUFFERS)
        return error < 0 ? error : AVERROR(EIO);
    error = c->stream->codec_id == AV_CODEC_ID_RAWVIDEO ? copy_raw(c, &b, packet)
                                                        : copy_coded(c, &b, packet);
    const int64_t stamp =
        b.head.timestamp.tv_sec * (int64_t)AV_TIME_BASE + b.head.timestamp.tv_usec;
    packet->pts = packet->dts = stamp ? stamp : av_gettime_relative();
    packet->flags = (!c->parser || c->parser->key_frame == 1 ? AV_PKT_FLAG_KEY : 0) |
                    (b.head.flags & V4L2_BUF_FLAG_ERROR ? AV_PKT_FLAG_CORRUPT : 0);
    const int returned = ask_about(c, VIDIOC_QBUF, &b, b.head.index);
    if (error || returned)
        av_packet_unref(packet);
    return returned ? returned : error;
}

void pf_capture_close(pf_capture *c)
{
    if (!c)
        return;
    for (int i = 0; i < MAX_BUFFERS; i++)
        for (int p = 0; p < MAX_PLANES && c->mapping[i][p].bytes; p++)
            munmap(c->mapping[i][p].bytes, c->mapping[i][p].size);
    if (c->device >= 0)
        close(c->device);
    av_parser_close(c->parser);
    avcodec_free_context(&c->parsed);
    av_free(c);
}

#else

int pf_capture_open(pf_capture **capture, const pf_source_settings *settings,
                    AVFormatContext *format)
{
    (void)capture, (void)settings, (void)format;
    return AVERROR(ENOSYS);
}

int pf_capture_read(pf_capture *capture, AVPacket *packet)
{
    (void)capture, (void)packet;
    return AVERROR(ENOSYS);
}

void pf_capture_close(pf_capture *capture)
{
    (void)capture;
}

#endif
