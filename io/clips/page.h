/* The page of events: one static file, in which a user's text stays text. These say why they fail.
 */
#ifndef PF_IO_CLIPS_PAGE_H
#define PF_IO_CLIPS_PAGE_H

#include <libavutil/bprint.h>

#include "io/clips/heat_map.h"
#include "io/file.h"
#include "io/output/activity.h"
#include <proxflow/events.h>

typedef struct pf_page {
    const char *title;
    pf_size thumbnail;
    int64_t date; /* of time 0, for a camera; or 0 */
    int64_t end;  /* of the frames so far */
    pf_activity activity;
    pf_heat_map heat_map;
    AVBPrint cards;
    int count;
} pf_page;

/* The files are named from the page's own folder, and need no escaping. */
typedef struct pf_card {
    int number;
    pf_event event;
    const char *thumbnail, *playable;
    char *const *clips; /* their paths */
    int clip_count;
    const char *file; /* the input that it begins in, or NULL */
    int64_t file_time;
    int64_t date; /* of its start, or 0 */
} pf_card;

/* Set the first three fields afterwards. */
void pf_page_init(pf_page *page, int64_t start, int64_t duration);
void pf_page_add(pf_page *page, const pf_card *card);
/* A page that is not `finished` reloads itself. */
int pf_page_write(const pf_page *page, const pf_target *target, bool finished);
void pf_page_free(pf_page *page);

#endif
