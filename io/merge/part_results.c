/* Reads a part's events, and pairs each with its clip. */
#include "io/merge/part_results.h"

#include <sys/stat.h>
#include <time.h>

#include "io/clips/page.h"
#include "io/log.h"

/* The inverse of pf_json_date. */
static int64_t parse_date(const char *text)
{
    struct tm parts = {0};
    if (!text || !strptime(text, "%Y-%m-%dT%T%z", &parts))
        return 0;
    const long offset = parts.tm_gmtoff;
    return ((int64_t)timegm(&parts) - offset) * AV_TIME_BASE;
}

static bool parse_event(pf_part_event *e, json_t *record)
{
    int number;
    e->record = record;
    e->date = parse_date(json_string_value(json_object_get(record, "date")));
    return !json_unpack(record, "{sF sF si si si si si ss}", "start", &e->start, "end", &e->end,
                        "peak_area", &number, "x", &number, "y", &number, "width", &number,
                        "height", &number, "input", &e->input) &&
           e->end >= e->start;
}

static int add_line(pf_part_events *events, const char *line, const char *part)
{
    pf_part_event e = {.part = part};
    int result = parse_event(&e, json_loads(line, 0, NULL)) ? 0 : AVERROR_INVALIDDATA;
    if (!result &&
        !av_dynarray2_add((void **)&events->event, &events->count, sizeof e, (uint8_t *)&e))
        result = AVERROR(ENOMEM);
    if (result)
        json_decref(e.record);
    return result;
}

static int read_lines(pf_part_events *events, const char *path, const char *part)
{
    static const char BYTE_ORDER_MARK[] = "\xEF\xBB\xBF";
    FILE *file = fopen(path, "rbe");
    if (!file)
        return pf_fail("%s: cannot read: %s", path, strerror(errno));
    char *line = NULL;
    int error = 0, number = 0;
    for (size_t capacity = 0; !error && getline(&line, &capacity, file) > 0; number++) {
        const char *text = line;
        av_strstart(line, BYTE_ORDER_MARK, &text);
        if (text[strspn(text, " \t\r\n")])
            error = add_line(events, text, part);
    }
    const bool is_unread = ferror(file);
    free(line);
    fclose(file);
    if (error == AVERROR_INVALIDDATA)
        return pf_fail("%s: line %d is not an event as --events writes it to a .jsonl file", path,
                       number);
    if (is_unread)
        return pf_fail("%s: cannot be read to its end", path);
    return error ? pf_out_of_memory() : 0;
}

/* A run writes its events and its clips in the same order. */
static int pair_with_clips(pf_part_events *events, int first, const char *folder)
{
    if (!pf_page_is_finished(folder))
        return pf_fail("%s: its run wrote no clips, or did not finish; run that part again",
                       folder);
    const int count = events->count - first;
    pf_catalogue catalogue;
    int result = pf_catalogue_read(&catalogue, folder);
    if (!result && json_array_size(catalogue.entries) != (size_t)count)
        result = pf_fail("%s: it has %d event%s, but clips of %zu", folder, count, pf_plural(count),
                         json_array_size(catalogue.entries));
    for (int i = 0; !result && i < count; i++)
        events->event[first + i].clip = json_incref(json_array_get(catalogue.entries, (size_t)i));
    return result | pf_catalogue_close(&catalogue);
}

int pf_read_part(pf_part_events *events, const char *path, bool needs_clips)
{
    struct stat status;
    const bool is_folder = !stat(path, &status) && S_ISDIR(status.st_mode);
    char inner[PATH_MAX];
    snprintf(inner, sizeof inner, "%s/" PF_PART_EVENTS, path);
    const int first = events->count;
    if (read_lines(events, is_folder ? inner : path, path) < 0)
        return -1;
    if (needs_clips && !is_folder)
        return pf_fail(
            "%s: for --clips, each part must be a folder of clips with its " PF_PART_EVENTS, path);
    return needs_clips ? pair_with_clips(events, first, path) : 0;
}

void pf_part_events_free(pf_part_events *events)
{
    for (int i = 0; i < events->count; i++) {
        json_decref(events->event[i].record);
        json_decref(events->event[i].clip);
    }
    av_freep(&events->event);
}
