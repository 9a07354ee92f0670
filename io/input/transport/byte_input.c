/* Feeds FFmpeg from a file, or from a pipe that is copied so that it can be rewound. */
#include "io/input/transport/byte_input.h"

#include <fcntl.h>
#include <libavutil/intreadwrite.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include "io/file.h"
#include "io/input/transport/connection.h"
#include "io/log.h"

enum { BUFFER_SIZE = 1 << 16, POLL_MS = 50 };

struct pf_byte_input {
    pf_source *source;
    int pipe; /* or -1 */
    int file; /* the input, or the copy of the pipe so far, or -1 */
    int64_t position, size;
    bool copying;
    AVIOContext *io;
};

/* A pipe that stalls while it is read ahead ends that reading, so that what came gets its masks. */
static int read_pipe(const pf_byte_input *input, uint8_t *bytes, int size)
{
    const bool impatient = input->copying && input->source->size.width;
    for (int waited = 0; !pf_source_stopped(input->source); waited += POLL_MS) {
        if (impatient && waited >= input->source->settings.timeout / 10 / 1000) {
            input->source->has_stalled = true;
            break;
        }
        if (poll(&(struct pollfd){.fd = input->pipe, .events = POLLIN}, 1, POLL_MS) <= 0)
            continue;
        const ssize_t got = read(input->pipe, bytes, (size_t)size);
        if (got >= 0)
            return (int)got;
        if (errno != EAGAIN && errno != EINTR)
            return AVERROR(errno);
    }
    return 0;
}

static int append(pf_byte_input *input, const uint8_t *bytes, int size)
{
    const ssize_t written = pwrite(input->file, bytes, (size_t)size, input->size);
    if (written != size)
        return AVERROR(written < 0 ? errno : ENOSPC);
    input->size += size;
    return size;
}

static int read_bytes(void *opaque, uint8_t *bytes, int size)
{
    pf_byte_input *input = opaque;
    int got;
    if (input->pipe < 0 || input->position < input->size) {
        got = (int)pread(input->file, bytes, (size_t)size, input->position);
        got = got < 0 ? AVERROR(errno) : got;
    } else if ((got = read_pipe(input, bytes, size)) > 0 && input->copying) {
        got = append(input, bytes, got);
    }
    input->position += FFMAX(got, 0);
    return got ? got : AVERROR_EOF;
}

static int64_t seek_bytes(void *opaque, int64_t offset, int whence)
{
    pf_byte_input *input = opaque;
    if (whence & AVSEEK_SIZE)
        return input->size;
    whence &= ~AVSEEK_FORCE;
    offset += whence == SEEK_END ? input->size : whence == SEEK_CUR ? input->position : 0;
    return offset < 0 ? AVERROR(EINVAL) : (input->position = offset);
}

/* Copies the pipe until `size` bytes are there or it ends. Returns 0 or an FFmpeg error. */
static int copy_until(pf_byte_input *input, int64_t size)
{
    uint8_t bytes[BUFFER_SIZE];
    int got = 0;
    for (input->position = input->size; input->size < size && got >= 0;)
        got = read_bytes(input, bytes, sizeof bytes);
    return got < 0 && got != AVERROR_EOF ? got : 0;
}

/* Most MP4 files keep their index after their frames, and can only be read once they are whole. */
static bool needs_seeking(pf_byte_input *input)
{
    uint8_t box[8];
    for (int64_t at = 0; !copy_until(input, at + 8) && pread(input->file, box, 8, at) == 8;) {
        if (!memcmp(box + 4, "mdat", 4))
            return true;
        if ((!at && memcmp(box + 4, "ftyp", 4) != 0) || !memcmp(box + 4, "moov", 4) ||
            AV_RB32(box) < 8)
            break;
        at += AV_RB32(box);
    }
    return false;
}

static int copy_pipe(pf_byte_input *input)
{
    input->copying = true;
    if (!needs_seeking(input))
        return 0;
    const int error = copy_until(input, INT64_MAX);
    close(input->pipe);
    input->pipe = -1;
    return error;
}

static int start_copy(pf_byte_input *input)
{
    const char *folder = getenv("TMPDIR");
    char *path = av_asprintf("%s/proxflow-XXXXXX", folder && *folder ? folder : "/tmp");
    if (!path)
        return pf_out_of_memory();
    input->file = mkstemp(path);
    int error = input->file < 0 || unlink(path) ? AVERROR(errno) : 0;
    if (!error && input->pipe >= 0)
        error = copy_pipe(input);
    else if (!error && (input->size = pf_download(input->source, input->file)) < 0)
        error = (int)input->size;
    if (error)
        pf_say("%s: cannot keep a copy in %s: %s", input->source->label, path, av_err2str(error));
    av_free(path);
    return error ? -1 : 0;
}

static int open_input(pf_byte_input *input)
{
    const pf_source *source = input->source;
    const char *name = source->settings.name;
    struct stat status;
    input->pipe =
        pf_is_stdio(name) ? dup(STDIN_FILENO) : open(name, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (input->pipe < 0 || fstat(input->pipe, &status))
        return pf_fail("%s: %s", source->label, strerror(errno));
    if (isatty(input->pipe))
        return pf_fail("%s: it is a terminal; pipe a video into it", source->label);
    if (S_ISREG(status.st_mode)) {
        FFSWAP(int, input->file, input->pipe);
        input->size = status.st_size;
    } else if (source->live) {
        return 0;
    } else if (start_copy(input) < 0) {
        return -1;
    }
    if (input->size)
        return 0;
    return pf_fail(pf_source_stopped(source) ? "%s: stopped before the first frame"
                                             : "%s: it is empty",
                   source->label);
}

static pf_byte_input *create(pf_source *source, int (*start)(pf_byte_input *input))
{
    pf_byte_input *input = av_malloc(sizeof *input);
    if (input)
        *input = (pf_byte_input){.source = source, .pipe = -1, .file = -1};
    if (!(input ? start(input) : pf_out_of_memory())) {
        source->is_pipe = input->pipe >= 0;
        return input;
    }
    pf_byte_input_close(input);
    return NULL;
}

pf_byte_input *pf_byte_input_open(pf_source *source)
{
    return create(source, open_input);
}

pf_byte_input *pf_byte_input_download(pf_source *source)
{
    return create(source, start_copy);
}

AVIOContext *pf_byte_input_start(pf_byte_input *input)
{
    input->copying &= !input->io;
    input->source->has_stalled = false;
    input->position = 0;
    pf_avio_free(&input->io);
    uint8_t *buffer = av_malloc(BUFFER_SIZE);
    if (buffer)
        input->io = avio_alloc_context(buffer, BUFFER_SIZE, 0, input, read_bytes, NULL,
                                       input->pipe < 0 ? seek_bytes : NULL);
    if (!input->io)
        av_free(buffer);
    return input->io;
}

void pf_byte_input_close(pf_byte_input *input)
{
    if (!input)
        return;
    pf_avio_free(&input->io);
    if (input->pipe >= 0)
        close(input->pipe);
    if (input->file >= 0)
        close(input->file);
    av_free(input);
}
