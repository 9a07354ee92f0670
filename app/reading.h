/* Reads a job's frames, times them and brings them to the working size. These say why they fail. */
#ifndef PF_APP_READING_H
#define PF_APP_READING_H

#include "app/item.h"

/* Returns 1 with the next frame from that time on, 0 at the end, or -1. */
int pf_job_decode(pf_job *job, pf_item *item, int64_t from, bool for_output);
/* Brings a decoded frame to the working size. */
int pf_job_convert(pf_job *job, pf_item *item);
/* Does both, for the next frame to process; but a job that skims converts it later, if at all. It
 * also ends at a new scene, and at a seek. */
int pf_job_read(pf_job *job, pf_item *item);

/* Has the source give its frames from that time on, or from an earlier one. */
int pf_job_go_to(pf_job *job, int64_t time);
/* After the last frame: if a new scene or a seek has ended the reading, forgets the background,
 * moves `first` there, and returns true. */
bool pf_job_resume(pf_job *job);

#endif
