/* Puts the events of several parts in order, and finds those that are one visit. */
#ifndef PF_IO_MERGE_VISITS_H
#define PF_IO_MERGE_VISITS_H

#include "io/merge/part_results.h"

/* Events in a row, each from another part than the one before. */
typedef struct pf_visit {
    const pf_part_event *event;
    int count;
    double end; /* on the first one's clock */
} pf_visit;

/* By date if all have one, and otherwise by input and time. */
void pf_sort_events(pf_part_events *events);

/* The visit that starts with that event. `gap` is the stillness that ends one, in seconds. */
pf_visit pf_visit_at(const pf_part_events *events, int first, double gap);

/* The event of a visit that has the most in it. */
const pf_part_event *pf_visit_peak(const pf_visit *visit);

/* A new record like those of --events, with or without a file's name and time; or NULL. */
json_t *pf_visit_record(const pf_visit *visit, bool names_files);

#endif
