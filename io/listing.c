/* Lists folders and patterns, and sorts names in natural order. */
#include "io/listing.h"

#include <ctype.h>
#include <dirent.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <locale.h>
#include <sys/stat.h>

#include "io/ffmpeg.h"
#include "io/log.h"
#include "io/paths.h"

static const char DIGITS[] = "0123456789";

bool pf_parse_numbered_name(const char *text, pf_numbered_name *name)
{
    for (const char *p = av_basename(text); *text && (p = strchr(p, '%')); p++) {
        const size_t width = strspn(p + 1, DIGITS);
        if (width <= 2 && p[1 + width] == 'd') {
            *name = (pf_numbered_name){text, p + width + 2, (int)(p - text),
                                       (int)strtol(p + 1, NULL, 10)};
            return true;
        }
    }
    return false;
}

char *pf_numbered_path(const pf_numbered_name *name, int64_t number)
{
    return av_asprintf("%.*s%0*" PRId64 "%s", name->prefix_length, name->text, name->digits, number,
                       name->suffix);
}

bool pf_is_numbered_by(const pf_numbered_name *name, const char *path)
{
    if (strncmp(path, name->text, (size_t)name->prefix_length) != 0)
        return false;
    const char *number = path + name->prefix_length;
    const ptrdiff_t digits = (ptrdiff_t)strlen(number) - (ptrdiff_t)strlen(name->suffix);
    return digits > 0 && (ptrdiff_t)strspn(number, DIGITS) >= digits &&
           !strcmp(number + digits, name->suffix);
}

bool pf_is_image_name(const char *path)
{
    return av_match_ext(path, "png,jpg,jpeg,bmp,tif,tiff,pgm,ppm,pbm,pnm,webp,tga,jp2");
}

bool pf_is_video_name(const char *path)
{
    return av_match_ext(path,
                        "mp4,m4v,mov,3gp,mkv,webm,avi,ts,mts,m2ts,mpg,mpeg,vob,flv,wmv,asf,ogv,"
                        "mxf,dav,nut,y4m,h264,264,h265,265,hevc,mjpg,mjpeg");
}

bool pf_is_image_pattern(const char *path)
{
    return pf_is_image_name(path) && (pf_parse_numbered_name(path, &(pf_numbered_name){0}) ||
                                      strpbrk(av_basename(path), "*?"));
}

int pf_compare_names(const char *a, const char *b)
{
    while (*a || *b) {
        if (isdigit((unsigned char)*a) && isdigit((unsigned char)*b)) {
            a += strspn(a, "0");
            b += strspn(b, "0");
            const size_t length = strspn(a, DIGITS), other = strspn(b, DIGITS);
            const int order = length != other ? (length < other ? -1 : 1) : strncmp(a, b, length);
            if (order)
                return order;
            a += length;
            b += length;
        } else if (av_tolower(*a) != av_tolower(*b)) {
            return (unsigned char)av_tolower(*a) - (unsigned char)av_tolower(*b);
        } else {
            a++;
            b++;
        }
    }
    return 0;
}

static int compare_listed(const void *first, const void *second)
{
    const char *a = ((const pf_listed *)first)->path, *b = ((const pf_listed *)second)->path;
    const int order = pf_compare_names(a, b);
    return order ? order : strcmp(a, b);
}

static int64_t last_number(const char *name)
{
    const char *end = strrchr(name, '.');
    int64_t number = -1;
    for (const char *p = name; (p = strpbrk(p, DIGITS)) && end && p < end; p += strspn(p, DIGITS))
        number = strtoll(p, NULL, 10);
    return number;
}

typedef bool name_filter(const char *name, const void *context);

int pf_listing_add(pf_listing *listing, const char *path)
{
    const pf_listed file = {av_strdup(path), last_number(av_basename(path))};
    if (file.path && av_dynarray2_add((void **)&listing->file, &listing->count, sizeof file,
                                      (const uint8_t *)&file))
        return 0;
    av_free(file.path);
    return pf_out_of_memory();
}

void pf_listing_sort(pf_listing *listing)
{
    if (listing->count)
        qsort(listing->file, (size_t)listing->count, sizeof *listing->file, compare_listed);
}

bool pf_is_alphabetical(char *const *names, int count)
{
    const locale_t own = newlocale(LC_COLLATE_MASK, "", (locale_t)0);
    bool by_bytes = true, by_locale = own;
    for (int i = 1; i < count; i++) {
        by_bytes &= strcmp(names[i - 1], names[i]) <= 0;
        by_locale = by_locale && strcoll_l(names[i - 1], names[i], own) <= 0;
    }
    if (own)
        freelocale(own);
    return by_bytes || by_locale;
}

static bool is_folder(DIR *directory, const struct dirent *entry)
{
    struct stat status;
    if (entry->d_type != DT_UNKNOWN)
        return entry->d_type == DT_DIR;
    return !fstatat(dirfd(directory), entry->d_name, &status, AT_SYMLINK_NOFOLLOW) &&
           S_ISDIR(status.st_mode);
}

/* Which entries of a folder to list. Hidden ones never are. */
typedef struct query {
    const char *folder;
    const char *shown;   /* what the user typed */
    bool wants_folders;  /* in place of files */
    name_filter *filter; /* or NULL for every name */
    const void *context;
} query;

static int list(pf_listing *listing, const query *q)
{
    DIR *directory = opendir(q->folder);
    if (!directory)
        return pf_fail("%s: %s", q->shown, strerror(errno));
    int result = 0;
    for (const struct dirent *entry; !result && (entry = readdir(directory));) {
        if (entry->d_name[0] == '.' || is_folder(directory, entry) != q->wants_folders ||
            (q->filter && !q->filter(entry->d_name, q->context)))
            continue;
        char *path = av_append_path_component(q->folder, entry->d_name);
        result = path ? pf_listing_add(listing, path) : pf_out_of_memory();
        av_free(path);
    }
    closedir(directory);
    pf_listing_sort(listing);
    return result;
}

int pf_list_files(pf_listing *listing, const char *folder)
{
    return list(listing, &(query){.folder = folder, .shown = folder});
}

int pf_list_subfolders(pf_listing *listing, const char *folder)
{
    return list(listing, &(query){.folder = folder, .shown = folder, .wants_folders = true});
}

static bool matches_pattern(const char *name, const void *pattern)
{
    pf_numbered_name numbered;
    return pf_parse_numbered_name(pattern, &numbered) ? pf_is_numbered_by(&numbered, name)
                                                      : !fnmatch(pattern, name, 0);
}

int pf_list_pattern(pf_listing *listing, const char *pattern)
{
    char folder[PATH_MAX];
    return list(listing, &(query){.folder = pf_folder_of(pattern, folder),
                                  .shown = pattern,
                                  .filter = matches_pattern,
                                  .context = av_basename(pattern)});
}

static bool has_prefix(const char *name, const void *prefix)
{
    return pf_is_image_name(name) && (!prefix || av_stristart(name, prefix, NULL));
}

/* Names are of one family if they are the same up to their first digit. */
static bool same_family(const pf_listed *first, const pf_listed *second)
{
    const char *a = av_basename(first->path), *b = av_basename(second->path);
    const size_t length = strcspn(a, DIGITS);
    return length == strcspn(b, DIGITS) && !av_strncasecmp(a, b, length);
}

void pf_keep_main_family(pf_listing *listing)
{
    int best = 0, most = 0;
    for (int first = 0, end = 0; first < listing->count; first = end) {
        while (end < listing->count && same_family(&listing->file[first], &listing->file[end]))
            end++;
        if (end - first > most) {
            best = first;
            most = end - first;
        }
    }
    if (2 * most <= listing->count)
        return;
    for (int i = 0; i < listing->count; i++)
        if (i < best || i >= best + most)
            av_free(listing->file[i].path);
    memmove(listing->file, listing->file + best, (size_t)most * sizeof *listing->file);
    listing->count = most;
}

int pf_list_folder(pf_listing *listing, const char *folder, const char *prefix)
{
    const query images = {
        .folder = folder, .shown = folder, .filter = has_prefix, .context = prefix};
    if (list(listing, &images) < 0)
        return -1;
    if (!prefix)
        pf_keep_main_family(listing);
    return 0;
}

void pf_listing_free(pf_listing *listing)
{
    for (int i = 0; i < listing->count; i++)
        av_free(listing->file[i].path);
    av_freep(&listing->file);
    listing->count = 0;
}
