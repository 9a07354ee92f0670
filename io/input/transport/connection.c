/* Opens a file, server or camera for FFmpeg, with timeouts and TLS options. */
#include "io/input/transport/connection.h"

#include <unistd.h>

#include "io/input/v4l2/camera.h"

enum { RETRY = 2000, FAREWELL = AV_TIME_BASE / 2, LONG_SEGMENT = 10 * AV_TIME_BASE };
/* In timeouts: for all the steps of an opening, and for a peer that sends bytes but no picture. */
enum { OPENING = 30, CHATTER = 6 };

_Static_assert(offsetof(pf_connection, lost_data) == 0, "the log takes `opaque` for this flag");

static int should_give_up(void *opaque)
{
    pf_connection *c = opaque;
    const int64_t now = av_gettime_relative();
    /* A local file has nothing to wait for, unless it is a playlist that may grow. */
    if (c->is_local && !c->deadline)
        return false;
    if (c->watched && c->watched->bytes_read != c->bytes) {
        c->bytes = c->watched->bytes_read;
        c->deadline = FFMIN(now + c->source->settings.timeout, c->limit);
    }
    return (!c->closing && pf_source_stopped(c->source)) || now > c->deadline;
}

static void start_waiting(pf_connection *c, int64_t silence, int64_t in_all)
{
    c->began = av_gettime_relative();
    c->deadline = c->began + silence;
    c->limit = c->began + in_all;
}

/* A wait that was cut short can end in any of these. */
static int name_cause(const pf_connection *c, int error)
{
    const bool vague = error == AVERROR_EXIT || error == AVERROR_EOF || error == AVERROR(EIO) ||
                       error == AVERROR_INVALIDDATA || error == AVERROR(EAGAIN);
    return vague && c->deadline && av_gettime_relative() - c->began >= c->source->settings.timeout
               ? AVERROR(ETIMEDOUT)
               : error;
}

/* The name that a server's certificate must bear in place of its host's, or NULL. */
static const char *pinned_name(pf_connection *c, const pf_tls_server *server)
{
    const pf_source_settings *settings = &c->source->settings;
    const bool is_new = server->port != c->server.port || strcmp(server->host, c->server.host) != 0;
    if (settings->ca_file && is_new)
        pf_find_pinned_name(server, settings->ca_file, settings->timeout,
                            &(AVIOInterruptCB){should_give_up, c}, c->pinned_name);
    c->server = *server;
    return *c->pinned_name ? c->pinned_name : NULL;
}

static void add_network_options(pf_connection *c, const char *url, AVDictionary **options)
{
    const pf_source_settings *settings = &c->source->settings;
    pf_tls_server server;
    if (!settings->insecure && pf_tls_server_of(url, &server)) {
        pf_warn_if_names_are_unchecked();
        av_dict_set(options, "verifyhost", pinned_name(c, &server), 0);
    }
    av_dict_set_int(options, "rw_timeout", settings->timeout, 0);
    av_dict_set_int(options, "tls_verify", !settings->insecure, 0);
    av_dict_set(options, "ca_file", settings->ca_file, 0);
}

/* HLS would open its playlists and segments without the options that it was opened with. */
static int open_verified(AVFormatContext *format, AVIOContext **io, const char *url, int flags,
                         AVDictionary **options)
{
    pf_connection *c = format->opaque;
    AVDictionary *own = NULL;
    options = options ? options : &own;
    add_network_options(c, url, options);
    const int error = c->open_io(format, io, url, flags, options);
    av_dict_free(&own);
    return error;
}

static int open_url(pf_connection *c, const char *url, AVDictionary **options)
{
    const pf_source_settings *settings = &c->source->settings;
    char scheme[16], *local = NULL;
    av_url_split(scheme, sizeof scheme, NULL, 0, NULL, 0, NULL, NULL, 0, url);
    /* FFmpeg's own limits on silence. To RTMP this option would mean "listen". */
    if (av_match_name(scheme, "rtsp,rtsps,http,https,tcp,udp,srt"))
        av_dict_set_int(options, "timeout", FFMIN(settings->timeout, INT_MAX), 0);
    av_dict_set(options, "rtsp_flags", "prefer_tcp", 0);
    av_dict_set(options, "allowed_media_types", settings->tee ? "video+audio" : "video", 0);
    /* Over TCP too, as only this queue tells of packets that the camera itself dropped. */
    av_dict_set(options, "reorder_queue_size", "16", 0);
    av_dict_set_int(options, "analyzeduration", AV_TIME_BASE / 2, 0);
    /* What has been seen must not come again. */
    if (c->source->size.width && c->source->live)
        av_dict_set(options, "live_start_index", "-1", 0);
    c->open_io = c->format->io_open;
    c->format->io_open = open_verified;
    start_waiting(c, OPENING * settings->timeout, OPENING * settings->timeout);
    int error = 0;
    if (av_match_name(scheme, "rtsp,rtsps") && !settings->insecure)
        av_dict_set(options, "protocol_blacklist", "tls", 0);
    if (av_match_name(scheme, "rtsps") && !settings->insecure) {
        AVDictionary *tls = NULL;
        add_network_options(c, url, &tls);
        error = pf_tls_relay_open(&c->relay, c->source, &tls, &local);
        av_dict_free(&tls);
        av_dict_set(options, "rtsp_transport", "tcp", 0);
    }
    if (!error)
        error = avformat_open_input(&c->format, local ? local : url, NULL, options);
    av_free(local);
    return error;
}

static int open_bytes(pf_connection *c, const char *url, AVIOContext *io, AVDictionary **options)
{
    c->format->pb = io;
    if (!io->seekable)
        av_dict_set_int(options, "analyzeduration", AV_TIME_BASE / 2, 0);
    av_dict_set(options, "pattern_type", "none", 0);
    av_dict_set(options, "protocol_whitelist", "file,crypto,data", 0);
    av_dict_set(options, "live_start_index", "0", 0);
    return avformat_open_input(&c->format, url, NULL, options);
}

int pf_connection_open(pf_connection *c, const pf_source *source, AVIOContext *io)
{
    const pf_source_settings *settings = &source->settings;
    *c = (pf_connection){.source = source, .format = avformat_alloc_context(), .is_local = io};
    if (!c->format)
        return AVERROR(ENOMEM);
    if (!io && pf_is_camera(settings->name))
        return pf_capture_open(&c->capture, settings, c->format);
    c->format->opaque = c;
    c->format->interrupt_callback = (AVIOInterruptCB){should_give_up, c};
    /* A file's name lends its extension to the probe, and its folder to playlists. */
    char *url = av_asprintf("%s%s", io ? "file:" : "", settings->name);
    AVDictionary *options = NULL;
    const int error = !url ? AVERROR(ENOMEM)
                      : io ? open_bytes(c, url, io, &options)
                           : open_url(c, url, &options);
    av_dict_free(&options);
    av_free(url);
    if (error >= 0 && !io && !pf_is_segmented(c->format))
        c->watched = c->format->pb;
    return name_cause(c, error);
}

int pf_connection_probe(pf_connection *c)
{
    const int64_t timeout = c->source->settings.timeout;
    if (!c->is_local)
        start_waiting(c, c->watched ? timeout : OPENING * timeout, OPENING * timeout);
    const int error = c->capture ? 0 : avformat_find_stream_info(c->format, NULL);
    return error < 0 ? name_cause(c, error) : 0;
}

void pf_connection_expect(pf_connection *c)
{
    const bool segmented = pf_is_segmented(c->format);
    const int64_t silence = c->source->settings.timeout + (segmented ? LONG_SEGMENT : 0);
    if (!c->is_local || segmented)
        start_waiting(c, silence, CHATTER * silence);
}

int pf_connection_read(pf_connection *c, AVPacket *packet)
{
    for (;;) {
        const int error =
            c->capture ? pf_capture_read(c->capture, packet) : av_read_frame(c->format, packet);
        if (error != AVERROR(EAGAIN) || should_give_up(c))
            return name_cause(c, error);
        av_usleep(RETRY);
    }
}

/* A camera that is not sent a TEARDOWN keeps the session, and many have only two or three. */
void pf_connection_close(pf_connection *c)
{
    c->closing = true;
    c->watched = NULL;
    start_waiting(c, FAREWELL, FAREWELL);
    avformat_close_input(&c->format);
    pf_tls_relay_close(c->relay);
    pf_capture_close(c->capture);
    *c = (pf_connection){0};
}

int64_t pf_download(const pf_source *source, int file)
{
    pf_connection c = {.source = source, .deadline = INT64_MAX};
    AVDictionary *options = NULL;
    AVIOContext *io = NULL;
    uint8_t bytes[1 << 16];
    int64_t size = 0;
    add_network_options(&c, source->settings.name, &options);
    int got = avio_open2(&io, source->settings.name, AVIO_FLAG_READ,
                         &(AVIOInterruptCB){should_give_up, &c}, &options);
    for (; got >= 0 && (got = avio_read(io, bytes, sizeof bytes)) > 0; size += got)
        if (write(file, bytes, (size_t)got) != got)
            got = AVERROR(ENOSPC);
    avio_closep(&io);
    av_dict_free(&options);
    return got == AVERROR_EOF ? size : got;
}
