/* Follows the objects in a job's masks. These say why they fail. */
#ifndef PF_APP_TRACKING_H
#define PF_APP_TRACKING_H

#include "app/item.h"

/* Gives the job a tracker, unless it has one. */
int pf_job_want_objects(pf_job *job);
/* For a frame that has been separated. Does nothing if the job has no tracker. */
int pf_job_track(pf_job *job, pf_item *item);

#endif
