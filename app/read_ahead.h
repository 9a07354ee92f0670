/* Learns a recording's first background from the recording itself. */
#ifndef PF_APP_READ_AHEAD_H
#define PF_APP_READ_AHEAD_H

#include "app/job.h"

/* Shows the separator a sample of the frames from the job's `first` on, and goes back there. Says
 * why it fails. */
int pf_read_ahead(pf_job *job);

#endif
