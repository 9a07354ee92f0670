/* The page of events: one static file, in which a user's text stays text. These say why they fail.
 */
#ifndef PF_IO_CLIPS_PAGE_H
#define PF_IO_CLIPS_PAGE_H

#include "io/clips/catalogue.h"
#include "io/clips/heat_map.h"
#include "io/output/activity.h"

typedef struct pf_page {
    const char *title;
    pf_size thumbnail;
    int64_t date; /* of time 0, for a camera; or 0 */
    int64_t end;  /* of the frames so far */
    pf_activity activity;
    pf_heat_map heat_map;
    int first_number; /* of this run's events */
    int open_number;  /* of the first event whose clip is still being written, or 0 */
    int merged_parts; /* if not 0, the events are of so many runs, and there is no chart */
    int64_t bytes;    /* as it was last written */
} pf_page;

/* Set the first three fields and `first_number` afterwards. */
void pf_page_init(pf_page *page, int64_t start, int64_t duration);
/* A page that is not `finished` reloads itself. */
int pf_page_write(pf_page *page, const pf_catalogue *events, const pf_target *target,
                  bool finished);
/* Whether a folder has a page, and the run that wrote it has ended. It says nothing. */
bool pf_page_is_finished(const char *folder);
void pf_page_free(pf_page *page);

#endif
