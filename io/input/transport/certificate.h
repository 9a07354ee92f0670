/* Decides how FFmpeg is to check a server's certificate.
 *
 * A certificate that --ca-file holds is pinned: it is accepted whatever name it bears, as a
 * camera's seldom names its address. One that is only issued by a certificate in the file must name
 * the host. FFmpeg does not show what a server presents, so a handshake of our own tells the two
 * apart. It only chooses the name: FFmpeg still verifies each connection that carries data. */
#ifndef PF_IO_INPUT_TRANSPORT_CERTIFICATE_H
#define PF_IO_INPUT_TRANSPORT_CERTIFICATE_H

#include "io/ffmpeg.h"

enum { PF_MAX_HOST = 256 };

typedef struct pf_tls_server {
    char host[PF_MAX_HOST];
    int port;
} pf_tls_server;

/* Whether the URL is one of HTTPS or RTSPS. If so, sets `server`. */
bool pf_tls_server_of(const char *url, pf_tls_server *server);
/* As "tcp://host:port". Free it with av_free. NULL if memory ran out. */
char *pf_tls_server_url(const pf_tls_server *server, const char *scheme);

/* Says why the file cannot serve as --ca-file. */
int pf_check_ca_file(const char *path);

/* If the server presents one of the file's certificates, writes a name that it bears; or else "".
 */
void pf_find_pinned_name(const pf_tls_server *server, const char *ca_file, int64_t timeout,
                         const AVIOInterruptCB *interrupt, char name[PF_MAX_HOST]);

/* Warns once, unless FFmpeg is built with a TLS library under which it checks host names. */
void pf_warn_if_names_are_unchecked(void);

#endif
