/* Decodes packets, and marks frames as damaged until the next sound key frame. */
#include "io/input/video/decoder.h"

enum { MAX_BAD_FRAMES = 1000 };

int pf_decoder_open(pf_decoder *d, pf_demuxer *demuxer)
{
    pf_decoder_close(d);
    const AVCodecParameters *stream = demuxer->stream->codecpar;
    const AVCodec *codec = avcodec_find_decoder(stream->codec_id);
    if (!codec)
        return AVERROR_DECODER_NOT_FOUND;
    if (pf_is_too_large(stream->width, stream->height))
        return AVERROR(EFBIG);
    d->demuxer = demuxer;
    d->awaits_key_frame = demuxer->is_endless;
    d->codec = avcodec_alloc_context3(codec);
    d->packet = av_packet_alloc();
    if (!d->codec || !d->packet || avcodec_parameters_to_context(d->codec, stream) < 0)
        return AVERROR(ENOMEM);
    d->codec->opaque = &d->complained;
    pf_carry_positions(d->codec);
    d->codec->pkt_timebase = AV_TIME_BASE_Q;
    d->codec->max_pixels = 2 * (int64_t)PF_MAX_PIXELS;
    d->codec->thread_count = FFMAX(demuxer->source->settings.threads, 1);
    const AVFormatContext *format = demuxer->connection.format;
    const int error = pf_packet_tee_describe(demuxer->source->settings.tee, PF_TRACK_VIDEO, format,
                                             demuxer->stream, !pf_has_no_times(format));
    return error < 0 ? error : avcodec_open2(d->codec, codec, NULL);
}

static void note_damage(pf_decoder *d)
{
    pf_source_note_damage(d->demuxer->source, d->demuxer->source->label);
    d->damaged = true;
    d->mending = false;
}

/* Gives the decoder a packet, or tells it to drain. Returns whether that went well. */
static bool feed_codec(pf_decoder *d)
{
    /* Some cameras refresh the picture in strips, and never send a key frame. */
    const int64_t patience = av_gettime_relative() + d->demuxer->source->settings.timeout;
    while (!(d->failure = pf_skimmer_read(&d->skimmer, d->demuxer, d->packet)) &&
           d->awaits_key_frame && !(d->packet->flags & AV_PKT_FLAG_KEY) &&
           av_gettime_relative() < patience)
        av_packet_unref(d->packet);
    d->awaits_key_frame = false;
    if (!d->failure)
        d->failure = pf_packet_tee_add(d->demuxer->source->settings.tee, PF_TRACK_VIDEO, d->packet);
    d->mending |= d->packet->flags & AV_PKT_FLAG_KEY;
    pf_attach_position(d->packet);
    d->codec->skip_frame =
        pf_skimmer_is_leading_up(&d->skimmer) ? AVDISCARD_NONREF : AVDISCARD_DEFAULT;
    const int error = avcodec_send_packet(d->codec, d->failure ? NULL : d->packet);
    const bool sound = d->failure || (error >= 0 && !(d->packet->flags & AV_PKT_FLAG_CORRUPT));
    av_packet_unref(d->packet);
    return sound;
}

/* Puts what is known about display on the frame itself. H.264's orientation comes with one picture,
 * and holds for those that follow. */
static int annotate(pf_decoder *d, AVFrame *frame)
{
    AVStream *stream = d->demuxer->stream;
    frame->sample_aspect_ratio =
        av_guess_sample_aspect_ratio(d->demuxer->connection.format, stream, frame);
    AVFrameSideData *data = av_frame_get_side_data(frame, AV_FRAME_DATA_DISPLAYMATRIX);
    if (data && data->size >= sizeof d->matrix && d->codec->codec_id != AV_CODEC_ID_MJPEG)
        memcpy(d->matrix, data->data, sizeof d->matrix);
    const void *matrix = d->matrix[8] ? (const void *)d->matrix : pf_stream_display_matrix(stream);
    if (data || !matrix)
        return 0;
    if (!(data = av_frame_new_side_data(frame, AV_FRAME_DATA_DISPLAYMATRIX, sizeof d->matrix)))
        return AVERROR(ENOMEM);
    memcpy(data->data, matrix, sizeof d->matrix);
    return 0;
}

static void judge(pf_decoder *d, AVFrame *frame)
{
    const bool flagged = frame->decode_error_flags || pf_is_damaged(frame);
    if (pf_is_key_frame(frame) && d->mending && !flagged)
        d->damaged = false;
    else if (flagged && (!d->damaged || pf_is_key_frame(frame)))
        note_damage(d);
    frame->flags |= d->damaged ? AV_FRAME_FLAG_CORRUPT : 0;
}

int pf_decoder_read(pf_decoder *d, AVFrame *frame)
{
    for (int bad = 0; bad < MAX_BAD_FRAMES;) {
        const int error = d->codec ? avcodec_receive_frame(d->codec, frame) : AVERROR_EOF;
        if (error == AVERROR_EOF && d->failure == PF_SKIMMED) {
            avcodec_flush_buffers(d->codec);
            d->failure = 0;
            continue;
        }
        if (error == AVERROR_EOF)
            return d->failure ? d->failure : error;
        const bool sound = error == AVERROR(EAGAIN) ? feed_codec(d) : error >= 0;
        if (atomic_exchange(&d->complained, false) || !sound)
            note_damage(d);
        if (error >= 0) {
            d->position = pf_take_position(frame);
            judge(d, frame);
            const int noted = pf_packet_tee_note_frame(d->demuxer->source->settings.tee, frame);
            return noted < 0 ? noted : annotate(d, frame);
        }
        bad = error == AVERROR(EAGAIN) ? 0 : bad + 1;
    }
    return AVERROR_INVALIDDATA;
}

void pf_decoder_close(pf_decoder *d)
{
    avcodec_free_context(&d->codec);
    av_packet_free(&d->packet);
    pf_skimmer_clear(&d->skimmer);
    d->failure = 0;
    d->complained = d->damaged = d->mending = false;
}
