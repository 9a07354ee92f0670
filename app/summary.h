/* Tells the user what a run found, and what it left out. */
#ifndef PF_APP_SUMMARY_H
#define PF_APP_SUMMARY_H

#include "app/event_outputs.h"
#include "app/progress_stats.h"

/* With --quiet it prints only the warnings. */
void pf_summarise(const pf_job *job, const pf_progress_stats *stats,
                  const pf_event_outputs *events);

#endif
