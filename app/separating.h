/* Finds the mask and the background of a job's frame. */
#ifndef PF_APP_SEPARATING_H
#define PF_APP_SEPARATING_H

#include "app/item.h"

/* Says why it fails. */
int pf_job_separate(pf_job *job, pf_item *item);

#endif
