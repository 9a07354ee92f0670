/* Thins a demuxer's packets to those that one frame in each window of time needs.
 *
 * That is the window's first key frame where it has one. Only where key frames are several windows
 * apart are the frames between them decoded too. The choice rests on the packets alone, so it does
 * not depend on how far ahead a decoder's threads have read. */
#ifndef PF_IO_INPUT_VIDEO_SKIMMER_H
#define PF_IO_INPUT_VIDEO_SKIMMER_H

#include "io/input/video/demuxer.h"

/* Packets have been left out, so the decoder must be drained and reset before the next. */
#define PF_SKIMMED FFERRTAG('S', 'K', 'I', 'M')

/* Windows in a row with no key frame, after which their packets are decoded. */
enum { PF_SKIM_PATIENCE = 3 };

/* Starts zeroed, and then lets every packet through. */
typedef struct pf_skimmer {
    pf_skim skim;    /* on the packets' clock */
    pf_packets held; /* since the last key frame, less those handed out */
    bool started, skipped;
    int64_t window; /* of the last packet that was wanted */
    int failure;    /* what ended the packets */
} pf_skimmer;

/* Returns as pf_demuxer_read does, or PF_SKIMMED. */
int pf_skimmer_read(pf_skimmer *skimmer, pf_demuxer *demuxer, AVPacket *packet);
/* Whether the packet read last is there only for the sake of a later one. */
bool pf_skimmer_is_leading_up(const pf_skimmer *skimmer);
void pf_skimmer_clear(pf_skimmer *skimmer);

#endif
