/* The recent packets of a tee, from which clips are cut. Starts zeroed. */
#ifndef PF_IO_CLIPS_PACKET_RING_H
#define PF_IO_CLIPS_PACKET_RING_H

#include <assert.h>

#include "io/input/packet_tee.h"

typedef struct pf_packet_ring {
    pf_packets packets;
    int64_t first;                /* the number of the oldest; each packet keeps its number */
    AVBufferRef *info[PF_TRACKS]; /* of each track's last packet, or NULL */
} pf_packet_ring;

static inline int64_t pf_packet_ring_end(const pf_packet_ring *ring)
{
    return ring->first + ring->packets.count;
}

static inline const AVPacket *pf_packet_ring_at(const pf_packet_ring *ring, int64_t number)
{
    assert(number >= ring->first && number < pf_packet_ring_end(ring));
    return ring->packets.packet[number - ring->first];
}

static inline bool pf_packet_ring_is_crowded(const pf_packet_ring *ring)
{
    return ring->packets.bytes > PF_KEPT_BYTES / 2;
}

/* Takes the packet's contents. Returns 0 or an FFmpeg error. */
int pf_packet_ring_push(pf_packet_ring *ring, AVPacket *packet);
/* The number of the track's last key frame at or before a time, or else of its first, or else the
 * end. */
int64_t pf_packet_ring_key_frame(const pf_packet_ring *ring, int track, int64_t time);
/* Drops what a clip from that time on would not need, and more if it is over PF_KEPT_BYTES. */
void pf_packet_ring_trim(pf_packet_ring *ring, int64_t time);
void pf_packet_ring_empty(pf_packet_ring *ring);
void pf_packet_ring_free(pf_packet_ring *ring);

#endif
