#include "io/feed.h"

#include <fcntl.h>
#include <libavutil/intreadwrite.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include "io/file.h"
#include "io/log.h"

enum { BUFFER_SIZE = 1 << 16, POLL_MS = 50, STALL_MS = 1000 };

struct pf_feed {
    const pf_source *source;
    int pipe; /* or -1 */
    int file; /* the input, or the copy of the pipe so far, or -1 */
    int64_t position, size;
    bool copying;
    AVIOContext *io;
};

/* A pipe that stalls while it is read ahead ends that reading, so that what came gets its masks. */
static int read_pipe(const pf_feed *feed, uint8_t *bytes, int size)
{
    const bool impatient = feed->copying && feed->source->size.width;
    for (int waited = 0; !pf_source_stopped(feed->source); waited += POLL_MS) {
        if (impatient && waited >= STALL_MS)
            break;
        if (poll(&(struct pollfd){.fd = feed->pipe, .events = POLLIN}, 1, POLL_MS) <= 0)
            continue;
        const ssize_t got = read(feed->pipe, bytes, (size_t)size);
        if (got >= 0)
            return (int)got;
        if (errno != EAGAIN && errno != EINTR)
            return AVERROR(errno);
    }
    return 0;
}

static int append(pf_feed *feed, const uint8_t *bytes, int size)
{
    const ssize_t written = pwrite(feed->file, bytes, (size_t)size, feed->size);
    if (written != size)
        return AVERROR(written < 0 ? errno : ENOSPC);
    feed->size += size;
    return size;
}

static int read_bytes(void *opaque, uint8_t *bytes, int size)
{
    pf_feed *feed = opaque;
    int got;
    if (feed->pipe < 0 || feed->position < feed->size) {
        got = (int)pread(feed->file, bytes, (size_t)size, feed->position);
        got = got < 0 ? AVERROR(errno) : got;
    } else if ((got = read_pipe(feed, bytes, size)) > 0 && feed->copying) {
        got = append(feed, bytes, got);
    }
    feed->position += FFMAX(got, 0);
    return got ? got : AVERROR_EOF;
}

static int64_t seek_bytes(void *opaque, int64_t offset, int whence)
{
    pf_feed *feed = opaque;
    if (whence & AVSEEK_SIZE)
        return feed->size;
    whence &= ~AVSEEK_FORCE;
    offset += whence == SEEK_END ? feed->size : whence == SEEK_CUR ? feed->position : 0;
    return offset < 0 ? AVERROR(EINVAL) : (feed->position = offset);
}

/* Copies the pipe until `size` bytes are there or it ends. Returns 0 or an FFmpeg error. */
static int copy_until(pf_feed *feed, int64_t size)
{
    uint8_t bytes[BUFFER_SIZE];
    int got = 0;
    for (feed->position = feed->size; feed->size < size && got >= 0;)
        got = read_bytes(feed, bytes, sizeof bytes);
    return got < 0 && got != AVERROR_EOF ? got : 0;
}

/* Most MP4 files keep their index after their frames, and can only be read once they are whole. */
static bool needs_seeking(pf_feed *feed)
{
    uint8_t box[8];
    for (int64_t at = 0; !copy_until(feed, at + 8) && pread(feed->file, box, 8, at) == 8;) {
        if (!memcmp(box + 4, "mdat", 4))
            return true;
        if ((!at && memcmp(box + 4, "ftyp", 4) != 0) || !memcmp(box + 4, "moov", 4) ||
            AV_RB32(box) < 8)
            break;
        at += AV_RB32(box);
    }
    return false;
}

static int start_copy(pf_feed *feed)
{
    const char *folder = getenv("TMPDIR");
    char *path = av_asprintf("%s/proxflow-XXXXXX", folder && *folder ? folder : "/tmp");
    if (!path)
        return pf_out_of_memory();
    feed->file = mkstemp(path);
    int error = feed->file < 0 || unlink(path) ? AVERROR(errno) : 0;
    feed->copying = true;
    if (!error && needs_seeking(feed)) {
        error = copy_until(feed, INT64_MAX);
        close(feed->pipe);
        feed->pipe = -1;
    }
    if (error)
        pf_say("%s: cannot keep a copy in %s: %s", feed->source->label, path, av_err2str(error));
    av_free(path);
    return error ? -1 : 0;
}

static int open_input(pf_feed *feed)
{
    const pf_source *source = feed->source;
    const char *name = source->settings.name;
    struct stat status;
    feed->pipe =
        pf_is_stdio(name) ? dup(STDIN_FILENO) : open(name, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (feed->pipe < 0 || fstat(feed->pipe, &status))
        return pf_fail("%s: %s", source->label, strerror(errno));
    if (isatty(feed->pipe))
        return pf_fail("%s: it is a terminal; pipe a video into it", source->label);
    if (S_ISREG(status.st_mode)) {
        FFSWAP(int, feed->file, feed->pipe);
        feed->size = status.st_size;
    } else if (source->live) {
        return 0;
    } else if (start_copy(feed) < 0) {
        return -1;
    }
    if (feed->size)
        return 0;
    return pf_fail(pf_source_stopped(source) ? "%s: stopped before the first frame"
                                             : "%s: it is empty",
                   source->label);
}

pf_feed *pf_feed_open(pf_source *source)
{
    pf_feed *feed = av_malloc(sizeof *feed);
    if (feed)
        *feed = (pf_feed){.source = source, .pipe = -1, .file = -1};
    if (!(feed ? open_input(feed) : pf_out_of_memory())) {
        source->is_pipe = feed->pipe >= 0;
        return feed;
    }
    pf_feed_close(feed);
    return NULL;
}

AVIOContext *pf_feed_start(pf_feed *feed)
{
    feed->copying &= !feed->io;
    feed->position = 0;
    pf_avio_free(&feed->io);
    uint8_t *buffer = av_malloc(BUFFER_SIZE);
    if (buffer)
        feed->io = avio_alloc_context(buffer, BUFFER_SIZE, 0, feed, read_bytes, NULL,
                                      feed->pipe < 0 ? seek_bytes : NULL);
    if (!feed->io)
        av_free(buffer);
    return feed->io;
}

void pf_feed_close(pf_feed *feed)
{
    if (!feed)
        return;
    pf_avio_free(&feed->io);
    if (feed->pipe >= 0)
        close(feed->pipe);
    if (feed->file >= 0)
        close(feed->file);
    av_free(feed);
}
