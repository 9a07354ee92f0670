/* Counts a job's frames, and shows the progress line now and then. */
#ifndef PF_APP_PROGRESS_STATS_H
#define PF_APP_PROGRESS_STATS_H

#include "app/item.h"
#include "ui/progress.h"

typedef struct pf_progress_stats {
    bool shown;
    int64_t started, first_frame, next_line; /* reading ahead lies between the first two */
    pf_progress progress;
    double foreground, left_out; /* shares, summed over frames */
    long frames_with_specks, damaged_frames, lost_frames;
    pf_tracked tracked; /* for its totals */
} pf_progress_stats;

pf_progress_stats pf_progress_start(bool shown);
void pf_progress_count(pf_progress_stats *stats, const pf_job *job, const pf_item *item);

#endif
