/* Keeps recent packets, back to the key frame that a clip may need. */
#include "io/clips/packet_ring.h"

#include <assert.h>

int pf_packet_ring_push(pf_packet_ring *ring, AVPacket *packet)
{
    assert(packet->stream_index >= 0 && packet->stream_index < PF_TRACKS);
    assert(packet->opaque_ref);
    const int error = av_buffer_replace(&ring->info[packet->stream_index], packet->opaque_ref);
    return error ? error : pf_packets_push(&ring->packets, packet);
}

int64_t pf_packet_ring_key_frame(const pf_packet_ring *ring, int track, int64_t time)
{
    int64_t found = pf_packet_ring_end(ring);
    for (int64_t n = ring->first; n < pf_packet_ring_end(ring); n++) {
        const AVPacket *p = pf_packet_ring_at(ring, n);
        if (p->stream_index != track || !(p->flags & AV_PKT_FLAG_KEY))
            continue;
        if (p->pts > time)
            return FFMIN(found, n);
        found = n;
    }
    return found;
}

static void drop_until(pf_packet_ring *ring, int64_t kept)
{
    const int needless = (int)av_clip64(kept - ring->first, 0, ring->packets.count);
    const int count = FFMAX(needless, pf_packets_beyond(&ring->packets, PF_KEPT_BYTES));
    pf_packets_drop(&ring->packets, count);
    ring->first += count;
}

void pf_packet_ring_trim(pf_packet_ring *ring, int64_t time)
{
    const int64_t copied = pf_packet_ring_key_frame(ring, PF_TRACK_VIDEO, time),
                  encoded = pf_packet_ring_key_frame(ring, PF_TRACK_ENCODED, time);
    drop_until(ring, FFMIN(copied, encoded));
}

void pf_packet_ring_empty(pf_packet_ring *ring)
{
    drop_until(ring, INT64_MAX);
}

void pf_packet_ring_free(pf_packet_ring *ring)
{
    pf_packets_clear(&ring->packets);
    for (int i = 0; i < PF_TRACKS; i++)
        av_buffer_unref(&ring->info[i]);
}
