/* Relays RTSP between a loopback port and a verified TLS connection. */
#include "io/input/transport/tls_relay.h"

#include <netinet/in.h>
#include <poll.h>
#include <pthread.h>
#include <unistd.h>

#include "io/input/transport/certificate.h"

enum { POLL_MS = 2, CHUNK = 1 << 14 };

struct pf_tls_relay {
    const pf_source *source;
    AVIOContext *server;
    int listener;
    pthread_t thread;
    bool connected, running;
    atomic_bool closing;
};

/* Once connected, it must still be able to pass on a TEARDOWN. */
static int should_give_up(void *opaque)
{
    const pf_tls_relay *r = opaque;
    return !r->connected && pf_source_stopped(r->source);
}

static bool is_readable(int descriptor, int wait)
{
    return poll(&(struct pollfd){.fd = descriptor, .events = POLLIN}, 1, wait) > 0;
}

/* FFmpeg does not show the server's socket, so that side is polled. */
static void pump(const pf_tls_relay *r, int client)
{
    uint8_t bytes[CHUNK];
    for (int got = 0; !r->server->error;) {
        if (is_readable(client, got > 0 ? 0 : POLL_MS)) {
            if ((got = (int)read(client, bytes, sizeof bytes)) <= 0)
                return;
            avio_write(r->server, bytes, got);
            avio_flush(r->server);
        }
        got = avio_read_partial(r->server, bytes, sizeof bytes);
        if (got != AVERROR(EAGAIN) &&
            (got <= 0 || send(client, bytes, (size_t)got, MSG_NOSIGNAL) != got))
            return;
    }
}

static void *serve(void *argument)
{
    const pf_tls_relay *r = argument;
    while (!r->closing && !is_readable(r->listener, POLL_MS))
        continue;
    const int client = r->closing ? -1 : accept(r->listener, NULL, NULL);
    shutdown(r->listener, SHUT_RDWR);
    if (client >= 0) {
        pump(r, client);
        close(client);
    }
    return NULL;
}

/* Returns the port, or an FFmpeg error. */
static int listen_on_loopback(pf_tls_relay *r)
{
    struct sockaddr_in address = {.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
    socklen_t size = sizeof address;
    r->listener = socket(AF_INET, SOCK_STREAM, 0);
    if (r->listener < 0 || bind(r->listener, (struct sockaddr *)&address, size) ||
        listen(r->listener, 1) || getsockname(r->listener, (struct sockaddr *)&address, &size))
        return AVERROR(errno);
    return ntohs(address.sin_port);
}

int pf_tls_relay_open(pf_tls_relay **relay, const pf_source *source, AVDictionary **options,
                      char **local_url)
{
    pf_tls_relay *r = *relay = av_mallocz(sizeof *r);
    if (!r)
        return AVERROR(ENOMEM);
    r->source = source;
    r->listener = -1;
    char login[1024], path[4096];
    av_url_split(NULL, 0, login, sizeof login, NULL, 0, NULL, path, sizeof path,
                 source->settings.name);
    pf_tls_server server;
    pf_tls_server_of(source->settings.name, &server);
    char *url = pf_tls_server_url(&server, "tls");
    if (!url)
        return AVERROR(ENOMEM);
    const int error = avio_open2(&r->server, url, AVIO_FLAG_READ_WRITE | AVIO_FLAG_NONBLOCK,
                                 &(AVIOInterruptCB){should_give_up, r}, options);
    av_free(url);
    r->connected = error >= 0;
    const int port = r->connected ? listen_on_loopback(r) : error;
    if (port < 0)
        return port;
    *local_url = av_asprintf("rtsp://%s%s127.0.0.1:%d%s", login, *login ? "@" : "", port, path);
    r->running = *local_url && !pthread_create(&r->thread, NULL, serve, r);
    return r->running ? 0 : AVERROR(ENOMEM);
}

void pf_tls_relay_close(pf_tls_relay *r)
{
    if (!r)
        return;
    r->closing = true;
    if (r->running)
        pthread_join(r->thread, NULL);
    if (r->listener >= 0)
        close(r->listener);
    avio_closep(&r->server);
    av_free(r);
}
