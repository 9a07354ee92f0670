/* Counts a job's frames, and shows the progress line now and then. */
#ifndef PF_APP_METER_H
#define PF_APP_METER_H

#include "app/job.h"
#include "ui/progress.h"

typedef struct pf_meter {
    bool shown;
    int64_t started, first_frame, next_line; /* reading ahead lies between the first two */
    pf_progress progress;
    double foreground; /* summed over frames */
} pf_meter;

pf_meter pf_meter_start(bool shown);
void pf_meter_count(pf_meter *meter, const pf_job *job, const pf_item *item);

#endif
