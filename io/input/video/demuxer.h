/* The packets of one video track, timed in microseconds, and marked corrupt where data was lost.
 * These return 0 or an FFmpeg error. */
#ifndef PF_IO_INPUT_VIDEO_DEMUXER_H
#define PF_IO_INPUT_VIDEO_DEMUXER_H

#include "io/input/transport/connection.h"
#include "io/packets.h"

typedef struct pf_demuxer {
    pf_source *source;
    pf_connection connection;
    AVStream *stream;
    AVStream *sound;     /* for the tee, or NULL */
    bool is_endless;     /* a camera, or a server that acts as one */
    bool times_arrival;  /* as the stream has no times of its own */
    AVRational rate;     /* or 0 if nothing tells */
    pf_packets ahead;    /* read, and not yet handed out */
    pf_packets other;    /* of another video stream, since the last of this one */
    int64_t position;    /* in bytes, of this stream's last packet */
    int64_t end;         /* the time at which its packets so far end */
    bool next_is_marked; /* the parser has put a later packet's mark on the last one */
} pf_demuxer;

/* Reads from `io` if it is not NULL. Close the demuxer even if this fails. */
int pf_demuxer_open(pf_demuxer *demuxer, pf_source *source, AVIOContext *io);
/* The end is AVERROR_EOF. After AVERROR_INPUT_CHANGED, packets come from a new `stream`. */
int pf_demuxer_read(pf_demuxer *demuxer, AVPacket *packet);
/* Goes on from a packet that it has given before, of the stream with that id. */
int pf_demuxer_return_to(pf_demuxer *demuxer, int stream_id, int64_t position);
/* Accepts a zeroed one. */
void pf_demuxer_close(pf_demuxer *demuxer);

/* Whether FFmpeg makes up its times, from a rate that it assumes or that a header states. */
bool pf_has_no_times(const AVFormatContext *format);

#endif
