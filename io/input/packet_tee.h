/* Hands a source's packets, sound included, to another thread, with their times on the source's
 * own timeline. Those are known only once a frame has been decoded, so packets wait here until
 * then. Every call accepts a NULL tee, and does nothing. */
#ifndef PF_IO_INPUT_PACKET_TEE_H
#define PF_IO_INPUT_PACKET_TEE_H

#include <assert.h>

#include "io/packets.h"

/* What a packet's `stream_index` holds. The last two are for clips to make. */
enum { PF_TRACK_VIDEO, PF_TRACK_SOUND, PF_TRACK_ENCODED, PF_TRACK_ENCODED_SOUND, PF_TRACKS };

/* The most that a queue of packets for clips holds. */
enum { PF_KEPT_BYTES = 128 << 20 };

/* What its `opaque_ref` holds. */
typedef struct pf_track_info {
    AVCodecParameters *codec;
    int32_t matrix[9];     /* all 0 if there is none */
    bool can_copy;         /* it is compressed, and the order of display is known */
    bool from_mov, as_mp4; /* the input is of that family; and is not named .mov */
} pf_track_info;

static inline pf_track_info *pf_info_of(const AVPacket *packet)
{
    assert(packet->opaque_ref);
    return (pf_track_info *)packet->opaque_ref->data;
}

/* Holds a pf_track_info with empty parameters; or NULL. */
AVBufferRef *pf_track_info_create(void);

typedef struct pf_packet_tee pf_packet_tee;

pf_packet_tee *pf_packet_tee_create(void);
void pf_packet_tee_destroy(pf_packet_tee *tee);

/* For the reading thread. These return 0 or an FFmpeg error. */

/* Packets of that track now come from this stream. */
int pf_packet_tee_describe(pf_packet_tee *tee, int track, const AVFormatContext *format,
                           const AVStream *stream, bool has_times);
int pf_packet_tee_add(pf_packet_tee *tee, int track, const AVPacket *packet);
/* Takes each frame as it leaves the decoder, to learn of a change of size. */
int pf_packet_tee_note_frame(pf_packet_tee *tee, const AVFrame *frame);
/* Times the packets up to that of a decoded frame. While frames are not `wanted`, keeps only what
 * a later one may need. */
int pf_packet_tee_place(pf_packet_tee *tee, const AVFrame *frame, int64_t period, bool wanted);
void pf_packet_tee_clear(pf_packet_tee *tee);

/* For the writing thread: the next packet that came with a frame up to that time. */
bool pf_packet_tee_take(pf_packet_tee *tee, int64_t time, AVPacket *packet);

#endif
