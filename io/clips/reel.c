#include "io/clips/reel.h"

int pf_reel_push(pf_reel *reel, AVPacket *packet)
{
    const int error = av_buffer_replace(&reel->info[packet->stream_index], packet->opaque_ref);
    return error ? error : pf_packets_push(&reel->packets, packet);
}

int64_t pf_reel_key_frame(const pf_reel *reel, int track, int64_t time)
{
    int64_t found = pf_reel_end(reel);
    for (int64_t n = reel->first; n < pf_reel_end(reel); n++) {
        const AVPacket *p = pf_reel_at(reel, n);
        if (p->stream_index != track || !(p->flags & AV_PKT_FLAG_KEY))
            continue;
        if (p->pts > time)
            return FFMIN(found, n);
        found = n;
    }
    return found;
}

static void drop_until(pf_reel *reel, int64_t kept)
{
    const int needless = (int)av_clip64(kept - reel->first, 0, reel->packets.count);
    const int count = FFMAX(needless, pf_packets_beyond(&reel->packets, PF_KEPT_BYTES));
    pf_packets_drop(&reel->packets, count);
    reel->first += count;
}

void pf_reel_trim(pf_reel *reel, int64_t time)
{
    const int64_t copied = pf_reel_key_frame(reel, PF_TRACK_VIDEO, time),
                  encoded = pf_reel_key_frame(reel, PF_TRACK_ENCODED, time);
    drop_until(reel, FFMIN(copied, encoded));
}

void pf_reel_empty(pf_reel *reel)
{
    drop_until(reel, INT64_MAX);
}

void pf_reel_free(pf_reel *reel)
{
    pf_packets_clear(&reel->packets);
    for (int i = 0; i < PF_TRACKS; i++)
        av_buffer_unref(&reel->info[i]);
}
