/* Encodes sound that browsers do not play, such as a camera's G.711, as AAC into a packet ring. */
#ifndef PF_IO_CLIPS_SOUND_ENCODER_H
#define PF_IO_CLIPS_SOUND_ENCODER_H

#include <libavfilter/avfilter.h>

#include "io/clips/packet_ring.h"

/* Starts zeroed. */
typedef struct pf_sound_encoder {
    AVBufferRef *from, *info; /* the stream that it is set up for, and the one that it makes */
    AVCodecContext *decoder, *encoder;
    AVFilterGraph *graph;
    AVFilterContext *source, *sink;
    bool has_failed; /* with that stream */
} pf_sound_encoder;

/* Does nothing with sound that browsers play. If it cannot encode a stream, it warns once. */
void pf_encode_sound(pf_sound_encoder *encoder, pf_packet_ring *ring, const AVPacket *packet);
void pf_sound_encoder_close(pf_sound_encoder *encoder);

#endif
