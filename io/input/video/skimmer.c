/* Leaves out the packets that a sparse sample of frames does not need. */
#include "io/input/video/skimmer.h"

/* So many are decoded whatever their times, which bounds the memory. */
enum { MAX_HELD = 2000 };

static bool is_wanted(pf_skimmer *s, const AVPacket *packet)
{
    const int64_t time = packet->pts != AV_NOPTS_VALUE ? packet->pts : packet->dts;
    if (time == AV_NOPTS_VALUE)
        return true;
    if (!s->started && time < s->skim.from)
        return false;
    const int64_t window = pf_skim_window(&s->skim, time);
    const int64_t due = packet->flags & AV_PKT_FLAG_KEY ? 1 : PF_SKIM_PATIENCE + 1;
    if (s->started && llabs(window - s->window) < due)
        return false;
    s->started = true;
    s->window = window;
    return true;
}

/* The last packets are always wanted: the next file of a recording starts where they end. */
static void hold_until_wanted(pf_skimmer *s, pf_demuxer *demuxer, AVPacket *packet)
{
    bool wanted = false;
    while (!wanted && !s->failure && !(s->failure = pf_demuxer_read(demuxer, packet))) {
        if ((packet->flags & AV_PKT_FLAG_KEY) && s->held.count) {
            pf_packets_clear(&s->held);
            s->skipped = true;
        }
        /* A decoder that is drained after one frame cannot tell its time from those that follow. */
        if ((packet->flags & AV_PKT_FLAG_KEY) && packet->pts == AV_NOPTS_VALUE)
            packet->pts = packet->dts;
        wanted = is_wanted(s, packet) || s->held.count >= MAX_HELD;
        s->failure = pf_packets_push(&s->held, packet);
    }
}

int pf_skimmer_read(pf_skimmer *s, pf_demuxer *demuxer, AVPacket *packet)
{
    if (!s->skim.step)
        return pf_demuxer_read(demuxer, packet);
    if (!s->held.count)
        hold_until_wanted(s, demuxer, packet);
    if (s->skipped) {
        s->skipped = false;
        return PF_SKIMMED;
    }
    if (pf_packets_pop(&s->held, packet))
        return 0;
    const int failure = s->failure;
    s->failure = 0;
    return failure;
}

bool pf_skimmer_is_leading_up(const pf_skimmer *s)
{
    return s->held.count && !s->failure;
}

void pf_skimmer_clear(pf_skimmer *s)
{
    pf_packets_clear(&s->held);
    *s = (pf_skimmer){0};
}
