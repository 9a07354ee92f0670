/* Keeps packets in a queue, and counts their bytes. */
#include "io/packets.h"

#include <assert.h>

int pf_packets_push(pf_packets *queue, AVPacket *packet)
{
    AVPacket *kept = av_packet_alloc();
    if (!kept || av_dynarray_add_nofree(&queue->packet, &queue->count, kept) < 0) {
        av_packet_free(&kept);
        return AVERROR(ENOMEM);
    }
    queue->bytes += packet->size;
    av_packet_move_ref(kept, packet);
    return 0;
}

bool pf_packets_pop(pf_packets *queue, AVPacket *packet)
{
    if (!queue->count)
        return false;
    queue->bytes -= queue->packet[0]->size;
    av_packet_move_ref(packet, queue->packet[0]);
    pf_packets_drop(queue, 1);
    return true;
}

int pf_packets_beyond(const pf_packets *queue, int64_t bytes)
{
    int count = 0;
    for (int64_t excess = queue->bytes - bytes; excess > 0 && count < queue->count; count++)
        excess -= queue->packet[count]->size;
    return count;
}

void pf_packets_drop(pf_packets *queue, int count)
{
    assert(count >= 0 && count <= queue->count);
    for (int i = 0; i < count; i++) {
        queue->bytes -= queue->packet[i]->size;
        av_packet_free(&queue->packet[i]);
    }
    queue->count -= count;
    if (count)
        memmove(queue->packet, queue->packet + count, (size_t)queue->count * sizeof(AVPacket *));
}

void pf_packets_clear(pf_packets *queue)
{
    pf_packets_drop(queue, queue->count);
    av_freep(&queue->packet);
}
