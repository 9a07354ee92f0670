#include "io/input/choose.h"

#include <sys/stat.h>

#include "io/input/tiff.h"
#include "io/log.h"

/* A camera may put this many stills and thumbnails beside each clip. */
enum { STILLS_PER_CLIP = 4 };

static bool is_still(const char *path)
{
    return pf_is_image_name(path) && !pf_is_tiff_stack(path);
}

/* Adds a folder's clips, or its images. */
static int list_folder(pf_listing *files, const char *folder)
{
    pf_listing images = {0}, videos = {0};
    int result = pf_list_folder(&images, folder, NULL) || pf_list_videos(&videos, folder) ? -1 : 0;
    const bool as_images = images.count > (videos.count == 1 ? 2 : STILLS_PER_CLIP * videos.count);
    const pf_listing *taken = as_images ? &images : &videos;
    const int left_out = as_images ? videos.count : images.count;
    if (!result && !taken->count)
        result = pf_fail("%s: no images or videos are there", folder);
    if (!result && left_out)
        pf_say("%s: reading its %d %s%s, and leaving out %d %s%s", folder, taken->count,
               as_images ? "image" : "video", pf_plural(taken->count), left_out,
               as_images ? "video" : "image", pf_plural(left_out));
    for (int i = 0; !result && i < taken->count; i++)
        result = pf_listing_add(files, taken->file[i].path);
    pf_listing_free(&images);
    pf_listing_free(&videos);
    return result;
}

static int list_names(pf_listing *files, char *const *names, int count)
{
    for (int i = 0; i < count; i++) {
        struct stat status;
        if (stat(names[i], &status))
            return pf_fail("%s: %s", names[i],
                           strstr(names[i], "://") ? "a URL cannot be one of several inputs"
                                                   : strerror(errno));
        if (!S_ISDIR(status.st_mode) && !S_ISREG(status.st_mode))
            return pf_fail("%s: only files and folders can be one of several inputs", names[i]);
        if ((S_ISDIR(status.st_mode) ? list_folder : pf_listing_add)(files, names[i]) < 0)
            return -1;
    }
    pf_listing_sort(files);
    return 0;
}

static const pf_source_kind *kind_of_files(const pf_source *source)
{
    const pf_listing *files = source->files;
    if (!files->count) {
        pf_say("%s: no images are there", source->label);
        return NULL;
    }
    for (int i = 1; i < files->count; i++)
        if (!pf_is_image_name(files->file[i].path))
            return &pf_parts_source;
    return is_still(files->file[0].path) ? &pf_image_source : &pf_parts_source;
}

const pf_source_kind *pf_choose_kind(pf_source *source)
{
    const pf_source_settings *settings = &source->settings;
    const char *name = settings->name;
    struct stat status;
    const bool exists = !stat(name, &status);
    int result;
    if ((source->files = settings->images))
        return &pf_image_source;
    if (settings->name_count > 1)
        result = list_names(&source->listed, settings->names, settings->name_count);
    else if (!strcmp(name, "demo"))
        return &pf_demo_source;
    else if (exists && S_ISDIR(status.st_mode))
        result = list_folder(&source->listed, name);
    else if (!exists && !strstr(name, "://") && pf_is_image_pattern(name))
        result = pf_list_pattern(&source->listed, name);
    else
        return exists && S_ISREG(status.st_mode) && pf_is_tiff_stack(name) ? &pf_tiff_source
                                                                           : &pf_media_source;
    source->files = &source->listed;
    return result < 0 ? NULL : kind_of_files(source);
}
