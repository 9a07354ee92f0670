/* Turns the options into a working size and the separator's settings. */
#ifndef PF_APP_JOB_SETTINGS_H
#define PF_APP_JOB_SETTINGS_H

#include "app/job.h"

/* `asked` is --size, and `min_size` is --min-size or 0. */
pf_size pf_working_size(pf_size asked, int min_size, pf_size displayed);
/* Fills in the job's `settings`, once it has its source, size and `reads_ahead`. */
void pf_choose_settings(pf_job *job);

#endif
