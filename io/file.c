/* Creates, writes, replaces and reads files, and names each failure. */
#include "io/file.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include "io/ffmpeg.h"
#include "io/log.h"

enum { PATIENCE_MS = 300, RETRY_MS = 10 };

bool pf_is_stdio(const char *path)
{
    return !strcmp(path, "-");
}

static int fail(pf_file *file, int error)
{
    if (!file->failed)
        pf_say("%s: cannot write: %s",
               pf_is_stdio(file->target.path) ? "stdout" : file->target.path,
               error == EEXIST  ? "it exists; --force overwrites it"
               : error == ENXIO ? "nothing has opened the pipe to read it"
                                : strerror(error));
    file->failed = true;
    return -1;
}

static bool is_stopped(const pf_target *target)
{
    return target->stop && *target->stop;
}

/* A blocking open of a pipe with no reader could not be given up on. */
static int open_patiently(const pf_target *target, int flags, bool is_pipe)
{
    for (;;) {
        const int descriptor = open(target->path, flags | (is_pipe ? O_NONBLOCK : 0), 0666);
        if (descriptor >= 0 || !is_pipe || errno != ENXIO || is_stopped(target))
            return descriptor;
        poll(NULL, 0, RETRY_MS);
    }
}

int pf_file_create(pf_file *file, const pf_target *target)
{
    struct stat status;
    const bool special = !stat(target->path, &status) && !S_ISREG(status.st_mode);
    const int if_there = target->append                 ? O_APPEND
                         : target->overwrite || special ? O_TRUNC
                                                        : O_EXCL;
    const int flags = O_WRONLY | O_CLOEXEC | O_CREAT | if_there;
    *file = (pf_file){.target = *target};
    file->descriptor = pf_is_stdio(target->path)
                           ? dup(STDOUT_FILENO)
                           : open_patiently(target, flags, special && S_ISFIFO(status.st_mode));
    if (file->descriptor < 0 || fstat(file->descriptor, &status))
        return fail(file, errno);
    file->regular = S_ISREG(status.st_mode);
    return 0;
}

/* A pipe that polls as ready takes PIPE_BUF bytes without blocking. */
static bool wait_for_room(const pf_file *file)
{
    struct pollfd room = {.fd = file->descriptor, .events = POLLOUT};
    while (!poll(&room, 1, PATIENCE_MS))
        if (is_stopped(&file->target))
            return false;
    return true;
}

int pf_file_write(pf_file *file, const void *bytes, size_t size)
{
    for (size_t done = 0; done < size && !file->failed;) {
        if (!file->regular && !wait_for_room(file))
            return fail(file, ETIMEDOUT);
        const ssize_t written = write(file->descriptor, (const char *)bytes + done,
                                      file->regular ? size - done : FFMIN(size - done, PIPE_BUF));
        if (written >= 0)
            done += (size_t)written;
        else if (errno != EINTR && errno != EAGAIN)
            return fail(file, errno);
    }
    return file->failed ? -1 : 0;
}

int pf_file_close(pf_file *file)
{
    if (file->target.path && file->descriptor >= 0 && close(file->descriptor))
        fail(file, errno);
    file->descriptor = -1;
    return file->failed ? -1 : 0;
}

int pf_make_folder(const char *path)
{
    return mkdir(path, 0777) && errno != EEXIST
               ? pf_fail("%s: cannot make the folder: %s", path, strerror(errno))
               : 0;
}

/* If the group cannot be kept, its rights must not pass to another. */
static int copy_permissions(int descriptor, const struct stat *old)
{
    const bool same_group = !fchown(descriptor, old->st_uid, old->st_gid) ||
                            !fchown(descriptor, (uid_t)-1, old->st_gid);
    return fchmod(descriptor, old->st_mode & (same_group ? 0777 : 0707));
}

static int write_and_rename(pf_file *file, const char *path, const void *bytes, size_t size)
{
    char *temporary = av_asprintf("%s.%ld.part", path, (long)getpid());
    if (!temporary)
        return pf_out_of_memory();
    struct stat old;
    const bool replaces = !stat(path, &old);
    file->descriptor = open(temporary, O_WRONLY | O_CLOEXEC | O_CREAT | O_TRUNC | O_NOFOLLOW,
                            replaces ? 0600 : 0666);
    /* Some file systems have no permissions to keep. */
    if (file->descriptor < 0 ||
        (replaces && copy_permissions(file->descriptor, &old) && errno != EPERM &&
         errno != ENOTSUP) ||
        (!pf_file_write(file, bytes, size) && fsync(file->descriptor)))
        fail(file, errno);
    if (!pf_file_close(file) && rename(temporary, path))
        fail(file, errno);
    if (file->failed)
        unlink(temporary);
    av_free(temporary);
    return file->failed ? -1 : 0;
}

int pf_replace_file(const pf_target *target, const void *bytes, size_t size)
{
    const char *path = target->path;
    pf_file file = {.target = *target, .regular = true};
    struct stat status;
    if (pf_is_stdio(path) || (!stat(path, &status) && !S_ISREG(status.st_mode))) {
        if (!pf_file_create(&file, target))
            pf_file_write(&file, bytes, size);
        return pf_file_close(&file);
    }
    /* Through a link, it is the file that is replaced. */
    char *real = realpath(path, NULL);
    const int result = write_and_rename(&file, real ? real : path, bytes, size);
    free(real);
    return result;
}

static int read_all(int descriptor, size_t max_size, uint8_t **bytes, size_t *size)
{
    struct stat status;
    if (fstat(descriptor, &status))
        return AVERROR(errno);
    if (S_ISDIR(status.st_mode))
        return AVERROR(EISDIR);
    const size_t expected = (size_t)status.st_size;
    if (expected > max_size)
        return AVERROR(EFBIG);
    *bytes = av_malloc(expected + AV_INPUT_BUFFER_PADDING_SIZE);
    if (!*bytes)
        return AVERROR(ENOMEM);
    for (ssize_t got = 1; got && *size < expected; *size += (size_t)got)
        if ((got = read(descriptor, *bytes + *size, expected - *size)) < 0)
            return AVERROR(errno);
    memset(*bytes + *size, 0, AV_INPUT_BUFFER_PADDING_SIZE);
    return 0;
}

int pf_read_file(const char *path, size_t max_size, uint8_t **bytes, size_t *size)
{
    *bytes = NULL;
    *size = 0;
    const int descriptor = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (descriptor < 0)
        return AVERROR(errno);
    const int error = read_all(descriptor, max_size, bytes, size);
    close(descriptor);
    if (error < 0)
        av_freep(bytes);
    return error;
}
