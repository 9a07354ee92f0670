/* The activity and the events of whatever parts of a recording have been played. */
#ifndef PF_APP_PLAYER_HISTORY_H
#define PF_APP_PLAYER_HISTORY_H

#include "app/item.h"
#include "io/output/activity.h"
#include "ui/picture.h"
#include <proxflow/events.h>

typedef struct pf_played {
    pf_activity activity;
    pf_event_settings settings;
    pf_event_finder *finder; /* of the stretch that is playing, or NULL */
    pf_event *event;         /* in no order, and none overlapping */
    int count;
} pf_played;

void pf_played_init(pf_played *played, const pf_job *job);
/* Returns the start of the event that the frame is in, or -1. */
int64_t pf_played_add(pf_played *played, const pf_item *item, pf_size displayed);
/* The start of the last event before a time, or -1. */
int64_t pf_event_before(const pf_played *played, int64_t time);
/* That of the first one after it; or -1, also if what has not been played may hold an earlier one.
 */
int64_t pf_event_after(const pf_played *played, int64_t time);
void pf_played_show(const pf_played *played, int64_t time, pf_timeline_view *view);
void pf_played_free(pf_played *played);

#endif
