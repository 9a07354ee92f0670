#include "app/output_checks.h"

#include <sys/stat.h>
#include <unistd.h>

#include "io/events.h"
#include "io/log.h"
#include "io/video_format.h"

enum { MASK, OVERLAY, CUTOUT, BACKGROUND, EVENTS, STATS, MODEL, OUTPUTS };

typedef struct output_paths {
    const char *of[OUTPUTS];
} output_paths;

static output_paths paths_in(const pf_options *o)
{
    return (output_paths){
        {o->mask, o->overlay, o->cutout, o->background, o->events, o->stats, o->save_model}};
}

static bool is_pattern(int output, const char *path)
{
    return output <= BACKGROUND && pf_is_image_name(path) &&
           pf_parse_numbered_name(path, &(pf_numbered_name){0});
}

static bool same_inode(const struct stat *a, const struct stat *b)
{
    return a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

static bool is_file(const char *path, const struct stat *file)
{
    struct stat status;
    return path && !stat(path, &status) && same_inode(&status, file);
}

/* Writes the folder that holds `path`. */
static const char *folder_of(const char *path, char folder[PATH_MAX])
{
    av_strlcpy(folder, path, PATH_MAX);
    const char *parent = av_dirname(folder);
    return *parent ? parent : "/";
}

static bool same_place(const char *a, const char *b)
{
    struct stat status;
    char folders[2][PATH_MAX];
    if (!pf_is_stdio(a) && !stat(a, &status))
        return S_ISREG(status.st_mode) && is_file(b, &status);
    return !strcmp(a, b) ||
           (!strcmp(av_basename(a), av_basename(b)) && !stat(folder_of(a, folders[0]), &status) &&
            is_file(folder_of(b, folders[1]), &status));
}

static int check_name(int output, const char *path)
{
    if (output > BACKGROUND)
        return output == EVENTS ? pf_events_check_name(path) : 0;
    const pf_video_format *format = pf_video_format_for(path);
    if (format && !format->muxer && output != BACKGROUND && !is_pattern(output, path))
        return pf_fail("%s: one image cannot hold every frame; put %%05d in the name", path);
    return format ? 0 : -1;
}

int pf_check_output_names(const pf_options *options)
{
    const output_paths paths = paths_in(options);
    for (int i = 0; i < OUTPUTS; i++) {
        if (paths.of[i] && check_name(i, paths.of[i]) < 0)
            return -1;
        for (int j = 0; paths.of[i] && j < i; j++)
            if (paths.of[j] && same_place(paths.of[i], paths.of[j]))
                return pf_fail("%s: two outputs cannot both go there", paths.of[i]);
    }
    return 0;
}

static bool is_read(const pf_options *o, const pf_listing *images, const struct stat *file)
{
    const char *input = o->operands[0];
    struct stat standard_input;
    if (pf_is_stdio(input) && !fstat(STDIN_FILENO, &standard_input) &&
        same_inode(&standard_input, file))
        return true;
    av_strstart(input, "file://", &input);
    bool found = is_file(input, file) || is_file(o->roi, file);
    for (int i = 0; images && i < images->count && !found; i++)
        found = is_file(images->image[i].path, file);
    return found;
}

/* Returns 1 if the file is there and may be replaced, 0 if it is not there, or -1. */
static int check_existing(const pf_options *o, const pf_listing *images, int output,
                          const char *path)
{
    struct stat status;
    if (pf_is_stdio(path) ? fstat(STDOUT_FILENO, &status) : stat(path, &status))
        return errno == ENOENT ? 0 : pf_fail("%s: cannot write: %s", path, strerror(errno));
    const bool regular = S_ISREG(status.st_mode), is_loaded = is_file(o->load_model, &status);
    if ((regular || S_ISFIFO(status.st_mode)) &&
        (is_read(o, images, &status) || (is_loaded && output != MODEL)))
        return pf_fail("%s: it is an input of this run, and will not be overwritten", path);
    if (pf_is_stdio(path))
        return output != EVENTS && output != STATS && isatty(STDOUT_FILENO)
                   ? pf_fail("stdout: it is a terminal; pipe it into a program or a file")
                   : 1;
    if (regular && !o->force && !is_loaded)
        return pf_fail("%s: it exists; --force overwrites it", path);
    if (S_ISDIR(status.st_mode) || access(path, W_OK))
        return pf_fail("%s: cannot write: %s", path,
                       strerror(S_ISDIR(status.st_mode) ? EISDIR : errno));
    /* A model is replaced through a new file beside it. */
    return !(regular && output == MODEL);
}

static int check_folder(const char *folder, const char *path)
{
    return access(folder, W_OK | X_OK) ? pf_fail("%s: cannot write: %s", path, strerror(errno)) : 0;
}

/* A pattern's own folder may be missing: it is made with the first image. */
static int check_pattern(const pf_options *o, const pf_listing *images, int output,
                         const char *path)
{
    char buffers[2][PATH_MAX];
    const char *folder = folder_of(path, buffers[0]);
    if (access(folder, F_OK) && errno == ENOENT)
        return check_folder(folder_of(folder, buffers[1]), path);
    pf_listing existing = {0};
    int result = check_folder(folder, path) || pf_list_pattern(&existing, path) ? -1 : 0;
    for (int i = 0; i < existing.count && result >= 0; i++) {
        /* Comparing every pair is slow, and only a shared folder or a link can make one match. */
        struct stat file, place;
        const char *old = existing.image[i].path;
        const bool may_be_shared =
            images &&
            (lstat(old, &file) || S_ISLNK(file.st_mode) || file.st_nlink > 1 || !i ||
             stat(folder, &place) || is_file(folder_of(images->image[0].path, buffers[1]), &place));
        result = check_existing(o, may_be_shared ? images : NULL, output, old);
    }
    pf_listing_free(&existing);
    return result;
}

int pf_check_output_files(const pf_options *options, const pf_listing *images)
{
    const output_paths paths = paths_in(options);
    for (int i = 0; i < OUTPUTS; i++) {
        const char *path = paths.of[i];
        char folder[PATH_MAX];
        if (!path)
            continue;
        const bool pattern = is_pattern(i, path);
        const int result = (pattern ? check_pattern : check_existing)(options, images, i, path);
        if (result < 0 || (!result && !pattern && check_folder(folder_of(path, folder), path)))
            return -1;
    }
    return 0;
}
