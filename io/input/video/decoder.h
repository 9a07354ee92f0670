/* Decodes a demuxer's packets. From any damage until the next sound key frame, frames have
 * AV_FRAME_FLAG_CORRUPT. These return 0 or an FFmpeg error. */
#ifndef PF_IO_INPUT_VIDEO_DECODER_H
#define PF_IO_INPUT_VIDEO_DECODER_H

#include "io/input/video/skimmer.h"

/* Starts zeroed. */
typedef struct pf_decoder {
    pf_demuxer *demuxer;
    pf_skimmer skimmer;
    AVCodecContext *codec;
    AVPacket *packet;
    int64_t position; /* in bytes, of the last frame's packet; or -1 */
    int failure;      /* what ended the packets, given once the frames have drained */
    atomic_bool complained;
    bool awaits_key_frame, damaged;
    bool mending;      /* a key frame has gone in since the last damage */
    int32_t matrix[9]; /* the last that the pictures themselves gave; it outlasts a reopening */
} pf_decoder;

/* Closes it first. */
int pf_decoder_open(pf_decoder *decoder, pf_demuxer *demuxer);
/* Ends with the error that ended the packets. */
int pf_decoder_read(pf_decoder *decoder, AVFrame *frame);
void pf_decoder_close(pf_decoder *decoder);

#endif
