/* Finds the videos or images that folders and lists of names stand for. */
#include "io/input/open/file_list.h"

#include <sys/stat.h>
#include <unistd.h>

#include "io/clip_names.h"
#include "io/ffmpeg.h"
#include "io/log.h"

/* A camera may put this many stills and thumbnails beside each clip. */
enum { STILLS_PER_CLIP = 4, STILLS_OF_LONE_CLIP = 2 };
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

/* What a folder holds that could be an input. */
typedef struct contents {
    pf_listing frames; /* the like-named images */
    int image_count;   /* those and the others */
    pf_listing videos;
    bool videos_are_below;
    int own_clips, images_below; /* found below, and left out */
} contents;

static int add_videos(contents *c, const pf_listing *files, const char *folder)
{
    for (int i = 0; i < files->count; i++) {
        const char *path = files->file[i].path;
        if (c->videos_are_below && pf_is_image_name(path) && !has_page(folder))
            c->images_below++;
        if (!pf_is_video_name(path))
            continue;
        if (c->videos_are_below && is_own_clip(path, folder))
            c->own_clips++;
        else if (pf_listing_add(&c->videos, path) < 0)
            return -1;
    }
    return 0;
}

/* A folder that cannot be read, such as a card's lost+found, has been named and is passed over. */
static int add_videos_below(contents *c, const char *folder, int depth)
{
    pf_listing below = {0};
    int result = depth < MAX_DEPTH ? pf_list_subfolders(&below, folder) : 0;
    for (int i = 0; !result && i < below.count; i++) {
        const char *inner = below.file[i].path;
        pf_listing files = {0};
        if (!pf_list_files(&files, inner) &&
            (add_videos(c, &files, inner) < 0 || add_videos_below(c, inner, depth + 1) < 0))
            result = -1;
        pf_listing_free(&files);
    }
    pf_listing_free(&below);
    return result;
}

static int survey(contents *c, const char *folder)
{
    pf_listing files = {0};
    int result = pf_list_files(&files, folder);
    for (int i = 0; !result && i < files.count; i++)
        if (pf_is_image_name(files.file[i].path))
            result = pf_listing_add(&c->frames, files.file[i].path);
    if (!result)
        result = add_videos(c, &files, folder);
    pf_listing_free(&files);
    c->image_count = c->frames.count;
    pf_keep_main_family(&c->frames);
    /* A folder of frames may have results or labels below it, which are not its video. */
    if (result < 0 || c->videos.count || c->frames.count > STILLS_PER_CLIP)
        return result;
    c->videos_are_below = true;
    return add_videos_below(c, folder, 0);
}

static void say_what_is_left_out(const char *folder, int taken, const char *kind, int left_out,
                                 const char *other_kind)
{
    if (left_out)
        pf_say("%s: reading its %d %s%s, and leaving out %d %s%s", folder, taken, kind,
               pf_plural(taken), left_out, other_kind, pf_plural(left_out));
}

static int take_images_or_videos(pf_listing *files, const contents *c, const char *folder)
{
    const int frames = c->frames.count, videos = c->videos.count;
    if (c->own_clips)
        pf_say("%s: leaving out %d clip%s that proxflow wrote", folder, c->own_clips,
               pf_plural(c->own_clips));
    const int most_stills = videos == 1 ? STILLS_OF_LONE_CLIP : STILLS_PER_CLIP * videos;
    if (frames > most_stills) {
        say_what_is_left_out(folder, frames, "image", videos, "video");
        say_what_is_left_out(folder, frames, "like-named image", c->image_count - frames,
                             "other image");
        return add_all(files, &c->frames);
    }
    if (!videos)
        return pf_fail("%s: no images or videos are there", folder);
    if (c->videos_are_below)
        pf_say("%s: reading %d video%s from the folders within it", folder, videos,
               pf_plural(videos));
    say_what_is_left_out(folder, videos, "video", c->image_count + c->images_below, "image");
    return add_all(files, &c->videos);
}

int pf_list_input_folder(pf_listing *files, const char *folder)
{
    contents c = {0};
    const int result = survey(&c, folder) < 0 ? -1 : take_images_or_videos(files, &c, folder);
    pf_listing_free(&c.frames);
    pf_listing_free(&c.videos);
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
        const int result = S_ISDIR(status.st_mode) ? pf_list_input_folder(files, names[i])
                                                   : pf_listing_add(files, names[i]);
        if (result < 0)
            return -1;
    }
    files->is_ordered = !pf_is_alphabetical(names, count);
    if (!files->is_ordered)
        pf_listing_sort(files);
    return 0;
}
