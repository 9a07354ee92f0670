/* RTSP over TLS, verified. FFmpeg's RTSP demuxer hands no option to its TLS, and so accepts any
 * certificate. The relay makes that connection itself, and lets the demuxer in through a loopback
 * port that takes one client. */
#ifndef PF_IO_INPUT_TRANSPORT_TLS_RELAY_H
#define PF_IO_INPUT_TRANSPORT_TLS_RELAY_H

#include "io/input/source.h"

typedef struct pf_tls_relay pf_tls_relay;

/* `options` are for FFmpeg's TLS. Sets `local_url`, to be freed with av_free. Returns 0 or an
 * FFmpeg error; close the relay either way. */
int pf_tls_relay_open(pf_tls_relay **relay, const pf_source *source, AVDictionary **options,
                      char **local_url);
/* Accepts NULL. Close the demuxer first. */
void pf_tls_relay_close(pf_tls_relay *relay);

#endif
