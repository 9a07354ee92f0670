#include "io/input/decoder.h"

#include <proxflow/separator.h>

/* Packets by which a mark of corruption can come before the place that it means. */
enum { PARSER_DELAY = 2 };
enum { RETRY_MICROSECONDS = 2000, MAX_BAD_PACKETS = 1000, MATRIX_SIZE = 9 * sizeof(int32_t) };

static int should_give_up(void *opaque)
{
    const pf_decoder *d = opaque;
    return pf_source_stopped(d->source) || av_gettime_relative() > d->deadline;
}

static void start_waiting(pf_decoder *d)
{
    d->deadline = av_gettime_relative() + d->source->settings.timeout;
}

/* A wait that was interrupted can end in any error. */
static int name_cause(const pf_decoder *d, int error)
{
    return error < 0 && d->interruptible && av_gettime_relative() > d->deadline ? AVERROR(ETIMEDOUT)
                                                                                : error;
}

static int open_codec(pf_decoder *d)
{
    const AVCodec *codec;
    const int index = av_find_best_stream(d->format, AVMEDIA_TYPE_VIDEO, -1, -1, &codec, 0);
    if (index < 0)
        return index;
    d->stream = d->format->streams[index];
    if (d->stream->disposition & AV_DISPOSITION_ATTACHED_PIC)
        return AVERROR_STREAM_NOT_FOUND;
    for (unsigned i = 0; i < d->format->nb_streams; i++)
        if (d->format->streams[i] != d->stream)
            d->format->streams[i]->discard = AVDISCARD_ALL;
    const AVCodecParameters *stream = d->stream->codecpar;
    if (pf_is_too_large(stream->width, stream->height))
        return AVERROR(EFBIG);
    d->codec = avcodec_alloc_context3(codec);
    d->packet = av_packet_alloc();
    if (!d->codec || !d->packet || avcodec_parameters_to_context(d->codec, stream) < 0)
        return AVERROR(ENOMEM);
    d->codec->pkt_timebase = d->stream->time_base;
    d->codec->max_pixels = 2 * (int64_t)PF_MAX_PIXELS;
    /* Frame threads delay live pictures, and hide damage differently from run to run. The pipeline
     * already decodes beside its other work. */
    d->codec->thread_count = 1;
    return avcodec_open2(d->codec, codec, NULL);
}

int pf_decoder_open(pf_decoder *d, pf_source *source, const char *url, AVIOContext *io,
                    const AVInputFormat *demuxer, AVDictionary **options)
{
    *d = (pf_decoder){.source = source, .format = avformat_alloc_context(), .interruptible = !io};
    int error = AVERROR(ENOMEM);
    start_waiting(d);
    if (d->format) {
        d->format->pb = io;
        if (!io)
            d->format->interrupt_callback = (AVIOInterruptCB){should_give_up, d};
        /* A camera is polled, since nothing could interrupt its driver. */
        if (demuxer)
            d->format->flags |= AVFMT_FLAG_NONBLOCK;
        error = avformat_open_input(&d->format, url, demuxer, options);
    }
    av_dict_free(options);
    if (error < 0)
        return name_cause(d, error);
    start_waiting(d);
    if (!demuxer)
        error = name_cause(d, avformat_find_stream_info(d->format, NULL));
    return error < 0 ? error : open_codec(d);
}

static int read_packet(pf_decoder *d)
{
    start_waiting(d);
    for (int bad = 0;; av_packet_unref(d->packet)) {
        const int error = av_read_frame(d->format, d->packet);
        if (error == AVERROR(EAGAIN) && !should_give_up(d)) {
            av_usleep(RETRY_MICROSECONDS);
        } else if (error == AVERROR_INVALIDDATA && bad < MAX_BAD_PACKETS) {
            if (!bad++)
                pf_source_note_damage(d->source, d->source->label);
        } else if (error < 0) {
            return name_cause(d, error);
        } else if (d->packet->stream_index == d->stream->index && d->packet->size) {
            d->awaits_key_frame &= !(d->packet->flags & AV_PKT_FLAG_KEY);
            /* A connection that breaks inside a picture leaves half of it. */
            const AVIOContext *io = d->format->pb;
            const bool broken =
                d->source->live && io &&
                (io->error || (io->eof_reached && !d->source->is_pipe && d->source->keeps_time));
            if (!d->awaits_key_frame && !broken)
                return 0;
        }
    }
}

/* Gives the decoder a packet, or tells it to drain. */
static void feed_codec(pf_decoder *d)
{
    d->failure = read_packet(d);
    const int error = avcodec_send_packet(d->codec, d->failure ? NULL : d->packet);
    /* Where two recordings were joined, the container alone objects, and a key frame follows. */
    if (d->packet->flags & AV_PKT_FLAG_KEY)
        d->doubt = 0;
    const bool lost_data = d->doubt && !--d->doubt;
    if (!d->failure && (error < 0 || lost_data))
        pf_source_note_damage(d->source, d->source->label);
    if (d->packet->flags & AV_PKT_FLAG_CORRUPT && !d->doubt)
        d->doubt = PARSER_DELAY + 1;
    av_packet_unref(d->packet);
}

/* Puts what the container says about display on the frame itself. */
static int annotate(const pf_decoder *d, AVFrame *frame)
{
    frame->sample_aspect_ratio = av_guess_sample_aspect_ratio(d->format, d->stream, frame);
    const uint8_t *matrix = pf_stream_display_matrix(d->stream);
    if (!matrix || av_frame_get_side_data(frame, AV_FRAME_DATA_DISPLAYMATRIX))
        return 0;
    AVFrameSideData *data = av_frame_new_side_data(frame, AV_FRAME_DATA_DISPLAYMATRIX, MATRIX_SIZE);
    if (!data)
        return AVERROR(ENOMEM);
    memcpy(data->data, matrix, MATRIX_SIZE);
    return 0;
}

int pf_decoder_read(pf_decoder *d, AVFrame *frame)
{
    for (int bad = 0; bad < MAX_BAD_PACKETS;) {
        const int error = avcodec_receive_frame(d->codec, frame);
        if (error == AVERROR_EOF)
            return d->failure ? d->failure : error;
        if (error == AVERROR(EAGAIN)) {
            feed_codec(d);
            bad = 0;
            continue;
        }
        const bool damaged =
            error < 0 || frame->decode_error_flags || (frame->flags & AV_FRAME_FLAG_CORRUPT);
        if (damaged)
            pf_source_note_damage(d->source, d->source->label);
        /* A recording owes a mask for each frame, but a camera would only raise a false alarm. */
        if (error >= 0 && !(damaged && d->source->live))
            return annotate(d, frame);
        bad++;
    }
    return AVERROR_INVALIDDATA;
}

void pf_decoder_close(pf_decoder *d)
{
    avcodec_free_context(&d->codec);
    av_packet_free(&d->packet);
    avformat_close_input(&d->format);
}
