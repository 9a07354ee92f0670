/* A queue of packets, which it owns. Starts zeroed. */
#ifndef PF_IO_PACKETS_H
#define PF_IO_PACKETS_H

#include "io/ffmpeg.h"

typedef struct pf_packets {
    AVPacket **packet;
    int count;
    int64_t bytes;
} pf_packets;

/* Takes the packet's contents. Returns 0 or an FFmpeg error. */
int pf_packets_push(pf_packets *queue, AVPacket *packet);
/* Moves the oldest into `packet`, if there is one. */
bool pf_packets_pop(pf_packets *queue, AVPacket *packet);
/* How many of the oldest would have to go, for the rest to fit in that many bytes. */
int pf_packets_beyond(const pf_packets *queue, int64_t bytes);
/* Frees that many of the oldest. */
void pf_packets_drop(pf_packets *queue, int count);
void pf_packets_clear(pf_packets *queue);

#endif
