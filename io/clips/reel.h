/* The recent packets of a tap, from which clips are cut. Starts zeroed. */
#ifndef PF_IO_CLIPS_REEL_H
#define PF_IO_CLIPS_REEL_H

#include "io/input/tap.h"

typedef struct pf_reel {
    pf_packets packets;
    int64_t first;                /* the number of the oldest; each packet keeps its number */
    AVBufferRef *info[PF_TRACKS]; /* of each track's last packet, or NULL */
} pf_reel;

static inline int64_t pf_reel_end(const pf_reel *reel)
{
    return reel->first + reel->packets.count;
}

static inline const AVPacket *pf_reel_at(const pf_reel *reel, int64_t number)
{
    return reel->packets.packet[number - reel->first];
}

static inline bool pf_reel_is_crowded(const pf_reel *reel)
{
    return reel->packets.bytes > PF_KEPT_BYTES / 2;
}

/* Takes the packet's contents. Returns 0 or an FFmpeg error. */
int pf_reel_push(pf_reel *reel, AVPacket *packet);
/* The number of the track's last key frame at or before a time, or else of its first, or else the
 * end. */
int64_t pf_reel_key_frame(const pf_reel *reel, int track, int64_t time);
/* Drops what a clip from that time on would not need, and more if it is over PF_KEPT_BYTES. */
void pf_reel_trim(pf_reel *reel, int64_t time);
void pf_reel_empty(pf_reel *reel);
void pf_reel_free(pf_reel *reel);

#endif
