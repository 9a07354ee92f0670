/* Resolves paths, whether or not their files exist. */
#include "io/paths.h"

#include <libavutil/avstring.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { MAX_STEPS = 32 };

const char *pf_folder_of(const char *path, char folder[PATH_MAX])
{
    av_strlcpy(folder, path, PATH_MAX);
    const char *parent = av_dirname(folder);
    return *parent ? parent : "/";
}

static void resolve(const char *path, char resolved[PATH_MAX], int steps)
{
    char folder[PATH_MAX], link[PATH_MAX] = "";
    if (realpath(path, resolved))
        return;
    av_strlcpy(resolved, path, PATH_MAX);
    if (steps == MAX_STEPS)
        return;
    resolve(pf_folder_of(path, folder), resolved, steps + 1);
    const char *name = av_basename(path);
    if (readlink(path, link, sizeof link - 1) > 0) {
        av_strlcpy(folder, *link == '/' ? "" : resolved, PATH_MAX);
        av_strlcatf(folder, PATH_MAX, "/%s", link);
        resolve(folder, resolved, MAX_STEPS - (MAX_STEPS - steps) / 2);
    } else if (!strcmp(name, "..")) {
        av_strlcpy(resolved, pf_folder_of(resolved, folder), PATH_MAX);
    } else if (*name && strcmp(name, ".") != 0) {
        av_strlcatf(resolved, PATH_MAX, "%s%s", strcmp(resolved, "/") ? "/" : "", name);
    }
}

const char *pf_resolve(const char *path, char resolved[PATH_MAX])
{
    resolve(path, resolved, 0);
    return resolved;
}
