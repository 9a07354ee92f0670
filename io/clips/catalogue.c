/* Keeps the log of a folder's events, and deletes the oldest to fit a limit. */
#include "io/clips/catalogue.h"

#include <sys/stat.h>
#include <unistd.h>

#include "io/ffmpeg.h"
#include "io/listing.h"
#include "io/log.h"

#define LOG_NAME ".catalogue.jsonl"

enum { SPARE_LINES = 100 };

/* The number in a path from the folder that is named as an event's files are; or 0. Nothing else is
 * ever deleted or linked to, whatever the log says. */
static int number_in(const char *name)
{
    if (!name)
        return 0;
    av_strstart(name, PF_PREVIEW_FOLDER "/", &name);
    return pf_event_number_in(name);
}

static int64_t number_at(const pf_catalogue *c, size_t index)
{
    return pf_entry_integer(json_array_get(c->entries, index), "number");
}

/* Where the entry with that number is, or belongs. It is usually the last. */
static size_t place_of(const pf_catalogue *c, int64_t number)
{
    size_t at = json_array_size(c->entries);
    while (at && number_at(c, at - 1) >= number)
        at--;
    return at;
}

static const char *path_of(const pf_catalogue *c, const json_t *file, char path[PATH_MAX])
{
    snprintf(path, PATH_MAX, "%s/%s", c->folder, json_string_value(file));
    return path;
}

/* Leaves out the files that are gone or misnamed, and sets "bytes" to the size of the others. */
static int measure(const pf_catalogue *c, json_t *entry)
{
    json_t *files = json_object_get(entry, "files");
    json_int_t bytes = 0;
    for (size_t i = json_array_size(files); i--;) {
        const json_t *file = json_array_get(files, i);
        const int number = number_in(json_string_value(file));
        char path[PATH_MAX];
        struct stat status;
        if (number && number == pf_entry_integer(entry, "number") &&
            !lstat(path_of(c, file, path), &status) && S_ISREG(status.st_mode))
            bytes += status.st_size;
        else
            json_array_remove(files, i);
    }
    return json_object_set_new(entry, "bytes", json_integer(bytes));
}

static int insert(pf_catalogue *c, json_t *entry)
{
    const int64_t number = pf_entry_integer(entry, "number");
    const size_t at = place_of(c, number);
    c->last_number = FFMAX(c->last_number, (int)av_clip64(number, 0, PF_MAX_EVENT_NUMBER));
    c->changes++;
    if (at < json_array_size(c->entries) && number_at(c, at) == number)
        json_array_remove(c->entries, at);
    return measure(c, entry) || json_array_insert(c->entries, at, entry) ? pf_out_of_memory() : 0;
}

/* A line that a killed run cut short is passed over. */
static int read_log(pf_catalogue *c)
{
    FILE *log = fopen(c->log_path, "rbe");
    if (!log)
        return errno == ENOENT ? 0 : pf_fail("%s: cannot read: %s", c->log_path, strerror(errno));
    char *line = NULL;
    int result = 0;
    for (size_t capacity = 0; !result && getline(&line, &capacity, log) > 0;) {
        json_t *entry = json_loads(line, 0, NULL);
        if (pf_entry_integer(entry, "number") > 0 && json_is_array(json_object_get(entry, "files")))
            result = insert(c, entry);
        json_decref(entry);
    }
    free(line);
    fclose(log);
    for (size_t i = json_array_size(c->entries); i--;)
        if (!json_array_size(json_object_get(json_array_get(c->entries, i), "files")))
            json_array_remove(c->entries, i);
    return result;
}

static bool lists(const json_t *entry, const char *name)
{
    const json_t *files = json_object_get(entry, "files");
    for (size_t i = 0; i < json_array_size(files); i++)
        if (!strcmp(json_string_value(json_array_get(files, i)), name))
            return true;
    return false;
}

/* Clips that the log does not know may be an older release's, or a user's. They go on the page, and
 * are never deleted. */
static int note_file(pf_catalogue *c, const char *name, const struct stat *status, bool adopts)
{
    const int number = number_in(name);
    const size_t at = place_of(c, number);
    json_t *entry = number && number_at(c, at) == number ? json_array_get(c->entries, at) : NULL;
    if (lists(entry, name))
        return 0;
    c->other_bytes += status->st_size;
    if (!number || !adopts || (entry && !json_object_get(entry, "found")))
        return 0;
    entry = entry ? json_incref(entry)
                  : json_pack("{si s[] sI sb}", "number", number, "files", "date",
                              (json_int_t)status->st_mtime * AV_TIME_BASE, "found", true);
    const int result = json_array_append_new(json_object_get(entry, "files"), json_string(name))
                           ? pf_out_of_memory()
                           : insert(c, entry);
    json_decref(entry);
    return result;
}

/* `inner` is "", or a folder within with its slash. */
static int note_files(pf_catalogue *c, const char *inner, bool adopts)
{
    char folder[PATH_MAX], name[PATH_MAX];
    snprintf(folder, sizeof folder, "%s/%s", c->folder, inner);
    pf_listing files = {0};
    int result = access(folder, F_OK) ? 0 : pf_list_files(&files, folder);
    for (int i = 0; !result && i < files.count; i++) {
        struct stat status;
        snprintf(name, sizeof name, "%s%s", inner, av_basename(files.file[i].path));
        if (!lstat(files.file[i].path, &status) && strcmp(name, PF_PAGE_NAME) != 0)
            result = note_file(c, name, &status, adopts);
    }
    pf_listing_free(&files);
    return result;
}

/* Replaces the log with one line for each entry. The first line keeps the last number in use. */
static int rewrite_log(pf_catalogue *c)
{
    char *text = NULL;
    size_t size = 0;
    FILE *lines = open_memstream(&text, &size);
    if (!lines)
        return pf_out_of_memory();
    bool failed = fprintf(lines, "{\"number\": %d, \"files\": []}\n", c->last_number) < 0;
    for (size_t i = 0; i < json_array_size(c->entries); i++) {
        const json_t *entry = json_array_get(c->entries, i);
        if (!json_object_get(entry, "found"))
            failed |= json_dumpf(entry, lines, 0) || fputc('\n', lines) == EOF;
    }
    failed |= fclose(lines) != 0;
    const pf_target target = {.path = c->log_path, .append = true};
    pf_file_close(&c->log.file);
    int result = failed ? pf_out_of_memory() : pf_replace_file(&target, text, size);
    if (!result)
        result = pf_table_open(&c->log, &target, NULL);
    free(text);
    c->logged = json_array_size(c->entries);
    return result;
}

static int start_empty(pf_catalogue *c, const char *folder)
{
    *c = (pf_catalogue){.folder = folder,
                        .entries = json_array(),
                        .log_path = av_append_path_component(folder, LOG_NAME)};
    return c->entries && c->log_path ? 0 : pf_out_of_memory();
}

int pf_catalogue_read(pf_catalogue *c, const char *folder)
{
    return start_empty(c, folder) < 0 ? -1 : read_log(c);
}

int pf_catalogue_open(pf_catalogue *c, const pf_target *folder)
{
    if (start_empty(c, folder->path) < 0)
        return -1;
    const bool failed = (folder->append && read_log(c)) || note_files(c, "", folder->append) ||
                        note_files(c, PF_PREVIEW_FOLDER "/", folder->append) || rewrite_log(c);
    return failed ? -1 : 0;
}

int pf_catalogue_put(pf_catalogue *c, json_t *entry)
{
    if (!entry || insert(c, entry) < 0) {
        json_decref(entry);
        return entry ? -1 : pf_out_of_memory();
    }
    const int result = pf_table_write(&c->log, entry);
    return ++c->logged > 2 * json_array_size(c->entries) + SPARE_LINES ? rewrite_log(c) : result;
}

static int delete_files(const pf_catalogue *c, const json_t *entry)
{
    const json_t *files = json_object_get(entry, "files");
    int result = 0;
    for (size_t i = 0; i < json_array_size(files); i++) {
        char path[PATH_MAX];
        if (unlink(path_of(c, json_array_get(files, i), path)) && errno != ENOENT)
            result = pf_fail("%s: cannot delete: %s", path, strerror(errno));
    }
    return result;
}

int pf_catalogue_limit(pf_catalogue *c, int64_t limit, int64_t extra, int below)
{
    int64_t bytes = c->other_bytes + extra + lseek(c->log.file.descriptor, 0, SEEK_END);
    for (size_t i = 0; i < json_array_size(c->entries); i++) {
        const json_t *entry = json_array_get(c->entries, i);
        bytes += json_object_get(entry, "found") ? 0 : pf_entry_integer(entry, "bytes");
    }
    int result = 0;
    for (size_t i = 0;
         bytes > limit && i < json_array_size(c->entries) && number_at(c, i) < below;) {
        const json_t *entry = json_array_get(c->entries, i);
        if (json_object_get(entry, "found")) {
            i++;
            continue;
        }
        pf_say_once("%s: it has reached --clips-limit, so its oldest events are being deleted",
                    c->folder);
        result |= delete_files(c, entry);
        bytes -= pf_entry_integer(entry, "bytes");
        json_array_remove(c->entries, i);
        c->changes++;
    }
    if (bytes > limit)
        pf_say_once(
            "warning: %s: it is over --clips-limit with only its newest event, and files that "
            "proxflow has no record of",
            c->folder);
    return result;
}

int pf_catalogue_close(pf_catalogue *c)
{
    const int result = pf_file_close(&c->log.file);
    json_decref(c->entries);
    av_free(c->log_path);
    return result;
}
