/* The events of a folder of clips, and the files that were written for each. It is kept in the
 * folder too, as a hidden log of JSON lines, so that a later run can go on from it. These say why
 * they fail.
 *
 * An entry has "number", and "files": paths from the folder. It may have "start" and "end" in
 * seconds, "date" in microseconds, "input" and "input_time", and the thumbnail's "width" and
 * "height". One for files that were found in the folder but not in the log has "found". */
#ifndef PF_IO_CLIPS_CATALOGUE_H
#define PF_IO_CLIPS_CATALOGUE_H

#include "io/clip_names.h"
#include "io/output/records.h"

typedef struct pf_catalogue {
    const char *folder;
    json_t *entries; /* an array, by rising number */
    int last_number; /* that has ever been used */
    int changes;     /* so far */
    char *log_path;
    pf_table log;
    size_t logged;       /* lines */
    int64_t other_bytes; /* of the folder's files that no entry may delete */
} pf_catalogue;

/* Starts empty, unless the folder is to be appended to. Close it even if this fails. */
int pf_catalogue_open(pf_catalogue *catalogue, const pf_target *folder);
/* Only to look at: it changes nothing in the folder. Close it even if this fails. */
int pf_catalogue_read(pf_catalogue *catalogue, const char *folder);
/* Takes over the entry, which replaces any with its number, and may be NULL if memory ran out. */
int pf_catalogue_put(pf_catalogue *catalogue, json_t *entry);
/* Deletes the oldest events below a number, until the folder's files and `extra` bytes fit. */
int pf_catalogue_limit(pf_catalogue *catalogue, int64_t limit, int64_t extra, int below);
int pf_catalogue_close(pf_catalogue *catalogue);

static inline int64_t pf_entry_integer(const json_t *entry, const char *key)
{
    return json_integer_value(json_object_get(entry, key));
}

#endif
