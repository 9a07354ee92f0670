/* Chooses the kind of source for an input, and opens it. */
#include "io/input/open/open.h"

#include <sys/stat.h>

#include "io/input/demo/demo_source.h"
#include "io/input/images/image_source.h"
#include "io/input/images/tiff_file.h"
#include "io/input/images/tiff_source.h"
#include "io/input/open/file_list.h"
#include "io/input/parts/parts_source.h"
#include "io/input/video/media_source.h"
#include "io/log.h"

static bool is_still(const char *path)
{
    return pf_is_image_name(path) && !pf_is_tiff_stack(path);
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

/* Sets the source's `files` if it has several. Says why when it returns NULL. */
static const pf_source_kind *choose_kind(pf_source *source)
{
    const pf_source_settings *settings = &source->settings;
    const char *name = settings->name;
    struct stat status;
    const bool exists = !stat(name, &status);
    int result;
    if ((source->files = settings->images))
        return &pf_image_source;
    if (settings->name_count > 1)
        result = pf_list_input_names(&source->listed, settings->names, settings->name_count);
    else if (!strcmp(name, "demo"))
        return &pf_demo_source;
    else if (exists && S_ISDIR(status.st_mode))
        result = pf_list_input_folder(&source->listed, name);
    else if (!exists && !strstr(name, "://") && pf_is_image_pattern(name))
        result = pf_list_pattern(&source->listed, name);
    else
        return exists && S_ISREG(status.st_mode) && pf_is_tiff_stack(name) ? &pf_tiff_source
                                                                           : &pf_media_source;
    source->files = &source->listed;
    return result < 0 ? NULL : kind_of_files(source);
}

pf_source *pf_source_open(const pf_source_settings *settings)
{
    pf_source *source = pf_source_create(settings);
    const pf_source_kind *kind = source ? choose_kind(source) : NULL;
    if (kind && !pf_source_start(source, kind))
        return source;
    pf_source_close(source);
    return NULL;
}
