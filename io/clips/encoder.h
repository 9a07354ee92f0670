/* Encodes frames into a packet ring, where the input's own packets cannot be copied or played. */
#ifndef PF_IO_CLIPS_ENCODER_H
#define PF_IO_CLIPS_ENCODER_H

#include "io/clips/packet_ring.h"
#include "io/scaler.h"

/* Starts zeroed. These return 0 or an FFmpeg error. */
typedef struct pf_clip_encoder {
    AVCodecContext *codec;
    AVBufferRef *info;
    AVFrame *frame;
    pf_scaler scaler;
    int64_t last_key; /* its time */
} pf_clip_encoder;

int pf_clip_encoder_open(pf_clip_encoder *encoder, pf_size size, AVRational rate, bool is_preview);
int pf_clip_encode(pf_clip_encoder *encoder, pf_packet_ring *ring, const AVFrame *frame,
                   int64_t period, bool restart);
void pf_clip_encoder_close(pf_clip_encoder *encoder);

#endif
