#include "io/input/open/file_list.h"

#include <sys/stat.h>
#include <unistd.h>

#include "io/clip_names.h"
#include "io/ffmpeg.h"
#include "io/log.h"

/* A camera may put this many stills and thumbnails beside each clip. */
enum { STILLS_PER_CLIP = 4 };
/* Folders within folders. A camcorder's clips lie four down. */
enum { MAX_DEPTH = 8 };

static int add_all(pf_listing *files, const pf_listing *more)
{
    for (int i = 0; i < more->count; i++)
        if (pf_listing_add(files, more->file[i].path) < 0)
            return -1;
    return 0;
}

/* Whether --clips wrote to this folder: its page is there, or beside it for the previews. */
static bool has_page(const char *folder)
{
    const bool is_previews = !strcmp(av_basename(folder), PF_PREVIEW_FOLDER);
    char *page = av_asprintf("%s/%s" PF_PAGE_NAME, folder, is_previews ? "../" : "");
    const bool exists = page && !access(page, F_OK);
    av_free(page);
    return exists;
}

/* The name alone does not tell, as some recorders use it too. */
static bool is_own_clip(const char *path, const char *folder)
{
    return pf_event_number_in(av_basename(path)) && has_page(folder);
}

/* A folder that cannot be read, such as a card's lost+found, has been named and is passed over. */
static int add_videos_below(pf_listing *files, const char *folder, int depth, int *own_clips)
{
    pf_listing below = {0};
    int result = depth < MAX_DEPTH ? pf_list_subfolders(&below, folder) : 0;
    for (int i = 0; !result && i < below.count; i++) {
        pf_listing videos = {0};
        const bool is_readable = !pf_list_videos(&videos, below.file[i].path);
        for (int k = 0; is_readable && !result && k < videos.count; k++) {
            if (is_own_clip(videos.file[k].path, below.file[i].path))
                ++*own_clips;
            else
                result = pf_listing_add(files, videos.file[k].path);
        }
        pf_listing_free(&videos);
        if (is_readable && !result)
            result = add_videos_below(files, below.file[i].path, depth + 1, own_clips);
    }
    pf_listing_free(&below);
    return result;
}

static int find_videos(pf_listing *videos, const char *folder, int image_count)
{
    if (pf_list_videos(videos, folder) < 0)
        return -1;
    /* A folder of frames may have results or labels below it, which are not its video. */
    if (videos->count || image_count > STILLS_PER_CLIP)
        return 0;
    int own_clips = 0;
    if (add_videos_below(videos, folder, 0, &own_clips) < 0)
        return -1;
    if (videos->count)
        pf_say("%s: reading %d video%s from the folders within it", folder, videos->count,
               pf_plural(videos->count));
    if (own_clips)
        pf_say("%s: leaving out %d clip%s that proxflow wrote", folder, own_clips,
               pf_plural(own_clips));
    return 0;
}

static void say_what_is_left_out(const char *folder, int taken, const char *kind, int left_out,
                                 const char *other_kind)
{
    if (left_out)
        pf_say("%s: reading its %d %s%s, and leaving out %d %s%s", folder, taken, kind,
               pf_plural(taken), left_out, other_kind, pf_plural(left_out));
}

int pf_list_input_folder(pf_listing *files, const char *folder)
{
    pf_listing images = {0}, frames = {0}, videos = {0};
    int result = pf_list_images(&images, folder) || pf_list_folder(&frames, folder, NULL) ||
                         find_videos(&videos, folder, frames.count)
                     ? -1
                     : 0;
    const bool as_images = frames.count > (videos.count == 1 ? 2 : STILLS_PER_CLIP * videos.count);
    if (!result && as_images) {
        say_what_is_left_out(folder, frames.count, "image", videos.count, "video");
        say_what_is_left_out(folder, frames.count, "like-named image", images.count - frames.count,
                             "other image");
        result = add_all(files, &frames);
    } else if (!result && videos.count) {
        say_what_is_left_out(folder, videos.count, "video", images.count, "image");
        result = add_all(files, &videos);
    } else if (!result) {
        result = pf_fail("%s: no images or videos are there", folder);
    }
    pf_listing_free(&images);
    pf_listing_free(&frames);
    pf_listing_free(&videos);
    return result;
}

int pf_list_input_names(pf_listing *files, char *const *names, int count)
{
    for (int i = 0; i < count; i++) {
        struct stat status;
        if (stat(names[i], &status))
            return pf_fail("%s: %s", names[i],
                           strstr(names[i], "://") ? "a URL cannot be one of several inputs"
                                                   : strerror(errno));
        if (!S_ISDIR(status.st_mode) && !S_ISREG(status.st_mode))
            return pf_fail("%s: only files and folders can be one of several inputs", names[i]);
        if ((S_ISDIR(status.st_mode) ? pf_list_input_folder : pf_listing_add)(files, names[i]) < 0)
            return -1;
    }
    files->is_ordered = !pf_is_alphabetical(names, count);
    if (!files->is_ordered)
        pf_listing_sort(files);
    return 0;
}
