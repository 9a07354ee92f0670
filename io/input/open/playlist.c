/* Lists the local files that a playlist names. */
#include "io/input/open/playlist.h"

#include <sys/stat.h>

#include "io/ffmpeg.h"
#include "io/file.h"
#include "io/log.h"

enum { MAX_BYTES = 1 << 26, MAX_DEPTH = 4 };

static bool is_file(const char *path)
{
    struct stat status;
    return !stat(path, &status) && S_ISREG(status.st_mode);
}

static int add_name(pf_listing *files, const char *name, const char *folder)
{
    if (!av_strstart(name, "file://", &name))
        av_strstart(name, "file:", &name);
    char *path = *name == '/' ? av_strdup(name) : av_append_path_component(folder, name);
    const int result = !path ? pf_out_of_memory() : is_file(path) ? pf_listing_add(files, path) : 0;
    av_free(path);
    return result;
}

/* Listing a name wrongly does no harm: it only protects one more file from being overwritten. So
 * each line is read in every way: as ffconcat's directive, as a whole, and as attributes or
 * elements. */
static int add_line(pf_listing *files, char *line, const char *folder)
{
    const char *rest;
    int result = 0;
    line += strspn(line, " \t");
    if (av_strstart(line, "file", &rest) && av_isspace(*rest)) {
        char *name = av_get_token(&rest, " \t");
        result = name ? add_name(files, name, folder) : pf_out_of_memory();
        av_free(name);
    }
    for (size_t end = strlen(line); end && av_isspace(line[end - 1]); end--)
        line[end - 1] = 0;
    result = result ? result : add_name(files, line, folder);
    if (strpbrk(line, "\"<>"))
        for (char *piece; !result && (piece = strsep(&line, "\"<>"));)
            result = add_name(files, piece, folder);
    return result;
}

int pf_parse_playlist(pf_listing *files, char *text, const char *folder)
{
    int result = 0;
    for (char *line; !result && (line = strsep(&text, "\r\n"));)
        result = add_line(files, line, folder);
    return result;
}

static bool is_playlist(const char *path)
{
    char start[1024] = "";
    FILE *file = is_file(path) ? fopen(path, "rb") : NULL;
    if (file) {
        start[fread(start, 1, sizeof start - 1, file)] = 0;
        fclose(file);
    }
    return strstr(start, "ffconcat") || strstr(start, "#EXTM3U") || strstr(start, "<MPD");
}

static int add_named(pf_listing *files, const char *path, int depth)
{
    uint8_t *text;
    size_t size;
    if (depth > MAX_DEPTH || !is_playlist(path) || pf_read_file(path, MAX_BYTES, &text, &size) < 0)
        return 0;
    char *copy = av_strdup(path);
    const int first = files->count;
    int result = copy ? pf_parse_playlist(files, (char *)text,
                                          strrchr(path, '/') == path ? "/" : av_dirname(copy))
                      : pf_out_of_memory();
    for (int i = first, end = files->count; !result && i < end; i++)
        result = add_named(files, files->file[i].path, depth + 1);
    av_free(copy);
    av_free(text);
    return result;
}

int pf_list_playlist(pf_listing *files, const char *path)
{
    return add_named(files, path, 0);
}
