#include "io/packets.h"

int pf_packets_push(pf_packets *queue, AVPacket *packet)
{
    AVPacket *kept = av_packet_alloc();
    if (!kept || av_dynarray_add_nofree(&queue->packet, &queue->count, kept) < 0) {
        av_packet_free(&kept);
        return AVERROR(ENOMEM);
    }
    av_packet_move_ref(kept, packet);
    return 0;
}

bool pf_packets_pop(pf_packets *queue, AVPacket *packet)
{
    if (!queue->count)
        return false;
    av_packet_move_ref(packet, queue->packet[0]);
    av_packet_free(&queue->packet[0]);
    memmove(queue->packet, queue->packet + 1, (size_t)--queue->count * sizeof(AVPacket *));
    return true;
}

void pf_packets_clear(pf_packets *queue)
{
    while (queue->count)
        av_packet_free(&queue->packet[--queue->count]);
    av_freep(&queue->packet);
}
