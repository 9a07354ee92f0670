/* Reads the events that one of several runs has left. These say why they fail. */
#ifndef PF_IO_MERGE_PART_RESULTS_H
#define PF_IO_MERGE_PART_RESULTS_H

#include "io/output/records.h"

/* Within a part's folder. */
#define PF_PART_EVENTS "events.jsonl"

typedef struct pf_part_event {
    json_t *record; /* as --events wrote it */
    json_t *clip;   /* its entry in the part's catalogue, or NULL if no clips are wanted */
    const char *part, *input;
    double start, end; /* seconds in the input */
    int64_t date;      /* of its start, in microseconds; or 0 */
} pf_part_event;

/* Starts zeroed. */
typedef struct pf_part_events {
    pf_part_event *event;
    int count;
} pf_part_events;

/* Adds those of a part: a file of JSON lines, or a folder with PF_PART_EVENTS. With `needs_clips`
 * it must be a folder of clips too. The path must last. */
int pf_read_part(pf_part_events *events, const char *path, bool needs_clips);
void pf_part_events_free(pf_part_events *events);

#endif
