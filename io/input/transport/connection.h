/* One opening of a file, a server or a camera, with its waits bounded and its peer verified. These
 * return 0 or an FFmpeg error, and say nothing. */
#ifndef PF_IO_INPUT_TRANSPORT_CONNECTION_H
#define PF_IO_INPUT_TRANSPORT_CONNECTION_H

#include "io/input/transport/certificate.h"
#include "io/input/transport/tls_relay.h"
#include "io/input/v4l2/capture.h"

typedef struct pf_connection {
    atomic_bool lost_data; /* first, as the format's `opaque` points at both */
    const pf_source *source;
    AVFormatContext *format;
    pf_capture *capture;           /* or NULL */
    pf_tls_relay *relay;           /* or NULL */
    pf_tls_server server;          /* the last whose certificate was looked at */
    char pinned_name[PF_MAX_HOST]; /* that it bears, if --ca-file holds it; or "" */
    bool is_local, closing;
    /* Of the wait in progress, on av_gettime_relative's clock. Bytes put the deadline off. */
    int64_t began, deadline, limit;
    const AVIOContext *watched;
    int64_t bytes;
    int (*open_io)(AVFormatContext *format, AVIOContext **io, const char *url, int flags,
                   AVDictionary **options);
} pf_connection;

/* Reads the header, from `io` if it is not NULL. Close the connection even if this fails. */
int pf_connection_open(pf_connection *connection, const pf_source *source, AVIOContext *io);
/* Reads on until the streams are known. */
int pf_connection_probe(pf_connection *connection);
/* Starts the wait that pf_connection_read is bounded by. */
void pf_connection_expect(pf_connection *connection);
int pf_connection_read(pf_connection *connection, AVPacket *packet);
/* Accepts a zeroed one. */
void pf_connection_close(pf_connection *connection);

/* Copies the source's URL into an open file. Returns its size in place of 0. */
int64_t pf_download(const pf_source *source, int file);

/* Whether it is a playlist of segments, which come whole and seconds apart. */
static inline bool pf_is_segmented(const AVFormatContext *format)
{
    return format->iformat && av_match_name(format->iformat->name, "hls,dash");
}

#endif
