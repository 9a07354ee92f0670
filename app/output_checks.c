/* Refuses outputs that collide, would overwrite something, or cannot be written. */
#include "app/output_checks.h"

#include <sys/stat.h>
#include <unistd.h>

#include "io/clip_names.h"
#include "io/input/open/playlist.h"
#include "io/log.h"
#include "io/output/records.h"
#include "io/output/video_format.h"
#include "io/paths.h"

enum { MASK, OVERLAY, CUTOUT, BACKGROUND, EVENTS, OBJECTS, ALERTS, STATS, MODEL, OUTPUTS };
/* Any file of the folder of clips. */
enum { CLIP = OUTPUTS };

typedef struct output_paths {
    const char *of[OUTPUTS];
} output_paths;

static output_paths paths_in(const pf_options *o)
{
    return (output_paths){{o->mask, o->overlay, o->cutout, o->background, o->events, o->objects,
                           o->alerts, o->stats, o->save_model}};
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

/* Whether some frame of the pattern `a` would go where `b` does, or one of its frames. Numbers of
 * each length stand for the rest. */
static bool pattern_meets(const char *a, const char *b, bool b_is_pattern)
{
    pf_numbered_name own, other;
    pf_parse_numbered_name(a, &own);
    if (!b_is_pattern || !pf_parse_numbered_name(b, &other))
        return pf_is_numbered_by(&own, b);
    bool meets = false;
    for (int64_t number = 1; number < INT_MAX && !meets; number = 10 * number + 1) {
        char *path = pf_numbered_path(&other, number);
        meets = path && pf_is_numbered_by(&own, path);
        av_free(path);
    }
    return meets;
}

static bool same_place(const output_paths *paths, int first, int second)
{
    const char *a = paths->of[first], *b = paths->of[second];
    struct stat status;
    char buffers[2][PATH_MAX];
    if (pf_is_stdio(a) || pf_is_stdio(b))
        return !strcmp(a, b);
    if (!stat(a, &status) && (!S_ISREG(status.st_mode) || is_file(b, &status)))
        return S_ISREG(status.st_mode);
    a = pf_resolve(a, buffers[0]);
    b = pf_resolve(b, buffers[1]);
    return !strcmp(a, b) || (is_pattern(first, a) && pattern_meets(a, b, is_pattern(second, b))) ||
           (is_pattern(second, b) && pattern_meets(b, a, is_pattern(first, a)));
}

static int check_name(int output, const char *path)
{
    if (output > BACKGROUND)
        return output < ALERTS ? pf_table_check_name(path) : 0;
    const pf_video_format *format = pf_video_format_for(path);
    if (format && !format->muxer && output != BACKGROUND && !is_pattern(output, path))
        return pf_fail("%s: one image cannot hold every frame; put %%05d in the name", path);
    return format ? 0 : -1;
}

/* For a pattern of images, one number stands for all. */
static bool is_named_as_clips_are(const char *name)
{
    pf_numbered_name pattern;
    if (!pf_parse_numbered_name(name, &pattern))
        return !strcmp(name, PF_PAGE_NAME) || pf_event_number_in(name);
    char *example = pf_numbered_path(&pattern, 1000);
    const bool matches = example && pf_event_number_in(example);
    av_free(example);
    return matches;
}

static bool is_among_clips(const char *path, const char *folder)
{
    char a[PATH_MAX], b[PATH_MAX], parent[PATH_MAX];
    pf_resolve(folder, b);
    return !strcmp(pf_resolve(path, a), b) ||
           (is_named_as_clips_are(av_basename(a)) && !strcmp(pf_folder_of(a, parent), b));
}

int pf_check_output_names(const pf_options *options)
{
    const output_paths paths = paths_in(options);
    if (options->clips && pf_is_stdio(options->clips))
        return pf_fail("--clips takes a folder, not stdout");
    if (options->clips_limit && !options->clips)
        return pf_fail("--clips-limit needs --clips");
    for (int i = 0; i < OUTPUTS; i++) {
        if (paths.of[i] && options->clips && is_among_clips(paths.of[i], options->clips))
            return pf_fail("%s: two outputs cannot both go there", paths.of[i]);
        if (paths.of[i] && check_name(i, paths.of[i]) < 0)
            return -1;
        for (int j = 0; paths.of[i] && j < i; j++)
            if (paths.of[j] && same_place(&paths, i, j))
                return pf_fail("%s: two outputs cannot both go there", paths.of[i]);
    }
    return 0;
}

/* The files that the run reads, whatever their paths. */
typedef struct read_files {
    struct file_id {
        dev_t device;
        ino_t inode;
    } * id; /* sorted */
    size_t count;
} read_files;

static int compare_ids(const void *first, const void *second)
{
    const struct file_id *a = first, *b = second;
    return a->device != b->device ? FFDIFFSIGN(a->device, b->device)
                                  : FFDIFFSIGN(a->inode, b->inode);
}

static void add_read_file(read_files *files, const char *path)
{
    struct stat status;
    if (path && !(pf_is_stdio(path) ? fstat(STDIN_FILENO, &status) : stat(path, &status)))
        files->id[files->count++] = (struct file_id){status.st_dev, status.st_ino};
}

static int find_read_files(read_files *files, const pf_options *o, const pf_listing *listed)
{
    const char *const named[] = {o->ca_file, o->input_file, o->background_from};
    pf_listing all = {0};
    int result = 0;
    for (int i = 0; i < o->operand_count && !result; i++) {
        const char *input = o->operands[i];
        av_strstart(input, "file://", &input);
        result = pf_listing_add(&all, input) | pf_list_playlist(&all, input);
    }
    for (int i = 0; listed && i < listed->count && !result; i++)
        result = pf_listing_add(&all, listed->file[i].path);
    *files = (read_files){
        av_calloc((size_t)all.count + PF_MAX_REPEATS + FF_ARRAY_ELEMS(named), sizeof *files->id),
        0};
    if (files->id) {
        for (int i = 0; i < o->roi.count; i++)
            add_read_file(files, o->roi.of[i]);
        for (size_t i = 0; i < FF_ARRAY_ELEMS(named); i++)
            add_read_file(files, named[i]);
        for (int i = 0; i < all.count; i++)
            add_read_file(files, all.file[i].path);
        qsort(files->id, files->count, sizeof *files->id, compare_ids);
    }
    pf_listing_free(&all);
    return files->id ? result : pf_out_of_memory();
}

static bool is_read(const read_files *files, const struct stat *file)
{
    const struct file_id id = {file->st_dev, file->st_ino};
    return bsearch(&id, files->id, files->count, sizeof id, compare_ids);
}

/* Returns 1 if the file is there and may be replaced, 0 if it is not there, or -1. */
static int check_existing(const pf_options *o, const read_files *inputs, int output,
                          const char *path)
{
    struct stat status;
    if (pf_is_stdio(path) ? fstat(STDOUT_FILENO, &status) : stat(path, &status))
        return errno == ENOENT ? 0 : pf_fail("%s: cannot write: %s", path, strerror(errno));
    const bool regular = S_ISREG(status.st_mode), is_loaded = is_file(o->load_model, &status);
    if ((regular || S_ISFIFO(status.st_mode)) &&
        (is_read(inputs, &status) || (is_loaded && output != MODEL)))
        return pf_fail("%s: it is an input of this run, and will not be overwritten", path);
    if (pf_is_stdio(path))
        return (output < EVENTS || output > STATS) && isatty(STDOUT_FILENO)
                   ? pf_fail("stdout: it is a terminal; pipe it into a program or a file")
                   : 1;
    const bool can_append =
        output == EVENTS || output == OBJECTS || output == ALERTS || output == CLIP;
    if (regular && !o->force && !is_loaded && !(can_append && o->append))
        return pf_fail("%s: it exists; --force overwrites it%s", path,
                       can_append && o->command == PF_RUN ? ", and --append adds to it" : "");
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
static int check_pattern(const pf_options *o, const read_files *inputs, int output,
                         const char *path)
{
    char buffers[2][PATH_MAX];
    const char *folder = pf_folder_of(path, buffers[0]);
    if (access(folder, F_OK) && errno == ENOENT)
        return check_folder(pf_folder_of(folder, buffers[1]), path);
    pf_listing existing = {0};
    int result = check_folder(folder, path) || pf_list_pattern(&existing, path) ? -1 : 0;
    for (int i = 0; i < existing.count && result >= 0; i++)
        result = check_existing(o, inputs, output, existing.file[i].path);
    pf_listing_free(&existing);
    return result;
}

static bool is_new_clips_folder(const pf_options *o, const char *folder)
{
    char a[PATH_MAX], b[PATH_MAX];
    return o->clips && access(o->clips, F_OK) &&
           !strcmp(pf_resolve(folder, a), pf_resolve(o->clips, b));
}

static int check_file(const pf_options *o, const read_files *inputs, int output, const char *path)
{
    if (is_pattern(output, path))
        return check_pattern(o, inputs, output, path);
    char buffer[PATH_MAX];
    const char *folder = pf_folder_of(path, buffer);
    const int result = check_existing(o, inputs, output, path);
    return result || is_new_clips_folder(o, folder) ? result : check_folder(folder, path);
}

static int check_clips_in(const pf_options *o, const read_files *inputs, const char *folder)
{
    pf_listing existing = {0};
    int result = check_folder(folder, folder) || pf_list_files(&existing, folder) ? -1 : 0;
    for (int i = 0; i < existing.count && result >= 0; i++)
        if (is_named_as_clips_are(av_basename(existing.file[i].path)))
            result = check_existing(o, inputs, CLIP, existing.file[i].path);
    pf_listing_free(&existing);
    return result;
}

static int check_clips(const pf_options *o, const read_files *inputs)
{
    char resolved[PATH_MAX], folder[PATH_MAX];
    if (access(o->clips, F_OK))
        return check_folder(pf_folder_of(pf_resolve(o->clips, resolved), folder), o->clips);
    snprintf(folder, sizeof folder, "%s/" PF_PREVIEW_FOLDER, o->clips);
    const int result = check_clips_in(o, inputs, o->clips);
    return result < 0 || access(folder, F_OK) ? result : check_clips_in(o, inputs, folder);
}

int pf_check_output_files(const pf_options *options, const pf_listing *listed)
{
    const output_paths paths = paths_in(options);
    read_files inputs;
    int result = find_read_files(&inputs, options, listed);
    for (int i = 0; i < OUTPUTS && result >= 0; i++)
        if (paths.of[i])
            result = check_file(options, &inputs, i, paths.of[i]);
    if (options->clips && result >= 0)
        result = check_clips(options, &inputs);
    av_free(inputs.id);
    return FFMIN(result, 0);
}
