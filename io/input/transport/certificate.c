/* Finds whether a server presents a pinned certificate, and the name that it bears. */
#include "io/input/transport/certificate.h"

#include <arpa/inet.h>
#include <gnutls/x509.h>

#include "io/file.h"
#include "io/log.h"

enum { HTTPS_PORT = 443, RTSPS_PORT = 322, MAX_FILE_SIZE = 16 << 20 };

typedef struct certificates {
    gnutls_x509_crt_t *of;
    unsigned count;
} certificates;

bool pf_tls_server_of(const char *url, pf_tls_server *server)
{
    char scheme[16];
    av_url_split(scheme, sizeof scheme, NULL, 0, server->host, sizeof server->host, &server->port,
                 NULL, 0, url);
    if (server->port < 0)
        server->port = av_match_name(scheme, "https") ? HTTPS_PORT : RTSPS_PORT;
    return av_match_name(scheme, "https,rtsps");
}

char *pf_tls_server_url(const pf_tls_server *server, const char *scheme)
{
    const bool is_ipv6 = strchr(server->host, ':');
    return av_asprintf(is_ipv6 ? "%s://[%s]:%d" : "%s://%s:%d", scheme, server->host, server->port);
}

/* Returns 0 or an FFmpeg error. */
static int read_certificates(certificates *list, const char *path)
{
    uint8_t *bytes;
    size_t size;
    *list = (certificates){0};
    const int error = pf_read_file(path, MAX_FILE_SIZE, &bytes, &size);
    if (error < 0)
        return error;
    const gnutls_datum_t text = {bytes, (unsigned)size};
    if (gnutls_x509_crt_list_import2(&list->of, &list->count, &text, GNUTLS_X509_FMT_PEM, 0) < 0)
        *list = (certificates){0};
    av_free(bytes);
    return list->count ? 0 : AVERROR_INVALIDDATA;
}

static void free_certificates(certificates *list)
{
    for (unsigned i = 0; i < list->count; i++)
        gnutls_x509_crt_deinit(list->of[i]);
    gnutls_free(list->of);
}

int pf_check_ca_file(const char *path)
{
    certificates list;
    const int error = read_certificates(&list, path);
    free_certificates(&list);
    if (error == AVERROR_INVALIDDATA)
        return pf_fail("%s: it holds no certificate in PEM form; 'openssl x509 -inform der' "
                       "converts a binary one",
                       path);
    return error < 0 ? pf_fail("%s: %s", path, av_err2str(error)) : 0;
}

static ssize_t receive_bytes(gnutls_transport_ptr_t io, void *bytes, size_t size)
{
    const int got = avio_read_partial(io, bytes, (int)FFMIN(size, INT_MAX));
    return FFMAX(got, 0);
}

static ssize_t send_bytes(gnutls_transport_ptr_t transport, const void *bytes, size_t size)
{
    AVIOContext *io = transport;
    avio_write(io, bytes, (int)size);
    avio_flush(io);
    errno = EIO;
    return io->error ? -1 : (ssize_t)size;
}

static bool is_numeric(const char *host)
{
    struct in6_addr address;
    return inet_pton(AF_INET, host, &address) > 0 || inet_pton(AF_INET6, host, &address) > 0;
}

static bool shake_hands(gnutls_session_t session, AVIOContext *io, const char *host)
{
    gnutls_transport_set_ptr(session, io);
    gnutls_transport_set_pull_function(session, receive_bytes);
    gnutls_transport_set_push_function(session, send_bytes);
    /* The connection has its own timeout. */
    gnutls_handshake_set_timeout(session, 0);
    if (!is_numeric(host) && gnutls_server_name_set(session, GNUTLS_NAME_DNS, host, strlen(host)))
        return false;
    return !gnutls_set_default_priority(session) && !gnutls_handshake(session);
}

/* The one of the list that the server presents as its own, or NULL. */
static gnutls_x509_crt_t find_presented(const certificates *list, AVIOContext *io, const char *host)
{
    gnutls_session_t session = NULL;
    gnutls_certificate_credentials_t credentials = NULL;
    gnutls_x509_crt_t found = NULL;
    if (!gnutls_init(&session, GNUTLS_CLIENT) &&
        !gnutls_certificate_allocate_credentials(&credentials) &&
        !gnutls_credentials_set(session, GNUTLS_CRD_CERTIFICATE, credentials) &&
        shake_hands(session, io, host)) {
        unsigned length = 0;
        const gnutls_datum_t *chain = gnutls_certificate_get_peers(session, &length);
        for (unsigned i = 0; length && i < list->count; i++)
            if (gnutls_x509_crt_equals2(list->of[i], &chain[0]))
                found = list->of[i];
        gnutls_bye(session, GNUTLS_SHUT_WR);
    }
    if (session)
        gnutls_deinit(session);
    if (credentials)
        gnutls_certificate_free_credentials(credentials);
    return found;
}

/* Finds a name with which the certificate passes the check that FFmpeg makes. */
static bool find_name(gnutls_x509_crt_t certificate, char name[PF_MAX_HOST])
{
    for (unsigned i = 0;; i++) {
        char value[PF_MAX_HOST] = "";
        size_t size = sizeof value - 1;
        const int type = gnutls_x509_crt_get_subject_alt_name(certificate, i, value, &size, NULL);
        if (type < 0)
            break;
        av_strlcpy(name, value, PF_MAX_HOST);
        if (type == GNUTLS_SAN_IPADDRESS)
            inet_ntop(size == sizeof(struct in_addr) ? AF_INET : AF_INET6, value, name,
                      PF_MAX_HOST);
        if (gnutls_x509_crt_check_hostname(certificate, name))
            return true;
    }
    size_t size = PF_MAX_HOST;
    return !gnutls_x509_crt_get_dn_by_oid(certificate, GNUTLS_OID_X520_COMMON_NAME, 0, 0, name,
                                          &size) &&
           gnutls_x509_crt_check_hostname(certificate, name);
}

void pf_find_pinned_name(const pf_tls_server *server, const char *ca_file, int64_t timeout,
                         const AVIOInterruptCB *interrupt, char name[PF_MAX_HOST])
{
    certificates list = {0};
    AVDictionary *options = NULL;
    AVIOContext *io = NULL;
    gnutls_x509_crt_t pinned = NULL;
    char *url = pf_tls_server_url(server, "tcp");
    av_dict_set_int(&options, "timeout", FFMIN(timeout, INT_MAX), 0);
    /* FFmpeg's own connection comes next, and reports whatever fails here. */
    if (url && !read_certificates(&list, ca_file) &&
        avio_open2(&io, url, AVIO_FLAG_READ_WRITE, interrupt, &options) >= 0)
        pinned = find_presented(&list, io, server->host);
    const bool is_named = pinned && find_name(pinned, name);
    if (!is_named)
        name[0] = 0;
    if (pinned && !is_named)
        pf_say_once("%s: FFmpeg cannot accept this certificate, as it bears no name", ca_file);
    avio_closep(&io);
    av_dict_free(&options);
    av_free(url);
    free_certificates(&list);
}

void pf_warn_if_names_are_unchecked(void)
{
    if (!strstr(avformat_configuration(), "--enable-gnutls"))
        pf_say_once("warning: the server is not verified: without GnuTLS, FFmpeg may accept a "
                    "trusted certificate that is for another host");
}
