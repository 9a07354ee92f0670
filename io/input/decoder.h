/* One connection to a file, server or camera: its best video stream, demuxed and decoded. */
#ifndef PF_IO_INPUT_DECODER_H
#define PF_IO_INPUT_DECODER_H

#include "io/input/source.h"

typedef struct pf_decoder {
    pf_source *source;
    AVFormatContext *format;
    AVCodecContext *codec;
    AVStream *stream;
    AVPacket *packet;
    int64_t deadline; /* of the wait in progress, on av_gettime_relative's clock */
    int failure;      /* what ended the packets, given once the frames have drained */
    bool interruptible, awaits_key_frame;
    int doubt; /* packets left in which a key frame would excuse a mark of corruption */
} pf_decoder;

/* These return 0 or an FFmpeg error, and say nothing. */

/* Reads from `io` if it is not NULL. `demuxer` may be NULL. Uses up the options. */
int pf_decoder_open(pf_decoder *decoder, pf_source *source, const char *url, AVIOContext *io,
                    const AVInputFormat *demuxer, AVDictionary **options);
/* The end is AVERROR_EOF. */
int pf_decoder_read(pf_decoder *decoder, AVFrame *frame);
void pf_decoder_close(pf_decoder *decoder);

#endif
