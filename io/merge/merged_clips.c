/* Renumbers the parts' clips as it copies them. A link would change when its part is run again. */
#include "io/merge/merged_clips.h"

#include "io/clips/page.h"
#include "io/log.h"
#include "io/paths.h"

static int copy_file(const char *from, const pf_target *target)
{
    FILE *source = fopen(from, "rbe");
    if (!source)
        return pf_fail("%s: cannot read: %s", from, strerror(errno));
    pf_file file = {0};
    char block[1 << 16];
    int result = pf_file_create(&file, target);
    while (!result && !feof(source) && !ferror(source))
        result = pf_file_write(&file, block, fread(block, 1, sizeof block, source));
    if (ferror(source))
        result = pf_fail("%s: cannot be read to its end", from);
    fclose(source);
    return result | pf_file_close(&file);
}

static int place_file(const pf_target *folder, const char *name, const char *part,
                      const char *name_in_part)
{
    char from[PATH_MAX], to[PATH_MAX], inner[PATH_MAX];
    snprintf(from, sizeof from, "%s/%s", part, name_in_part);
    snprintf(to, sizeof to, "%s/%s", folder->path, name);
    if (pf_make_folder(pf_folder_of(to, inner)) < 0)
        return -1;
    return copy_file(from, &(pf_target){to, folder->overwrite, .stop = folder->stop});
}

typedef struct renaming {
    int number;
    int pieces[2]; /* so far: of the clip, and of its preview */
    json_t *files;
} renaming;

static json_t *next_name(renaming *r, const char *name_in_part)
{
    if (av_match_ext(name_in_part, "jpg"))
        return json_sprintf(PF_THUMBNAIL_NAME, r->number);
    const bool is_preview = av_strstart(name_in_part, PF_PREVIEW_FOLDER "/", NULL);
    char piece[16] = "";
    if (++r->pieces[is_preview] > 1)
        snprintf(piece, sizeof piece, "-%d", r->pieces[is_preview]);
    return json_sprintf("%s" PF_EVENT_STEM "%s%s", is_preview ? PF_PREVIEW_FOLDER "/" : "",
                        r->number, piece, strrchr(name_in_part, '.'));
}

static int place_files(renaming *r, const pf_target *folder, const pf_part_event *e,
                       bool with_thumbnail)
{
    const json_t *files = json_object_get(e->clip, "files");
    for (size_t i = 0; i < json_array_size(files); i++) {
        const char *name_in_part = json_string_value(json_array_get(files, i));
        if (av_match_ext(name_in_part, "jpg") && !with_thumbnail)
            continue;
        json_t *name = next_name(r, name_in_part);
        if (json_array_append_new(r->files, name))
            return pf_out_of_memory();
        if (place_file(folder, json_string_value(name), e->part, name_in_part) < 0)
            return -1;
    }
    return 0;
}

/* Returns NULL if memory ran out. */
static json_t *entry_for(const pf_visit *visit, const renaming *r, bool names_input)
{
    const pf_part_event *first = visit->event;
    json_t *entry = json_deep_copy(first->clip);
    json_t *changes =
        json_pack("{si sO sf}", "number", r->number, "files", r->files, "end", visit->end);
    json_t *input = json_pack("{ss sf}", "input", first->input, "input_time", first->start);
    if (json_object_update(entry, changes) ||
        (names_input && json_object_update_missing(entry, input))) {
        json_decref(entry);
        entry = NULL;
    }
    json_decref(changes);
    json_decref(input);
    return entry;
}

int pf_add_visit_clips(pf_catalogue *catalogue, const pf_target *folder, const pf_visit *visit,
                       bool names_input)
{
    renaming r = {.number = catalogue->last_number + 1, .files = json_array()};
    const pf_part_event *peak = pf_visit_peak(visit);
    int result = 0;
    for (const pf_part_event *e = visit->event; !result && e < visit->event + visit->count; e++)
        result = place_files(&r, folder, e, e == peak);
    if (!result)
        result = pf_catalogue_put(catalogue, entry_for(visit, &r, names_input));
    json_decref(r.files);
    return result;
}

int pf_write_merged_page(const pf_catalogue *catalogue, const char *title, int parts)
{
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/" PF_PAGE_NAME, catalogue->folder);
    pf_page page = {.title = title, .merged_parts = parts};
    return pf_page_write(&page, catalogue, &(pf_target){.path = path}, true);
}
