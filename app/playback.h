/* Plays a job in the window. The pipeline gets a thread of its own, and shares only the newest
 * picture and the state of the keys, so no solver can make the window wait. */
#ifndef PF_APP_PLAYBACK_H
#define PF_APP_PLAYBACK_H

#include "app/pipeline.h"

enum { PF_NO_WINDOW = 1 };

/* Returns what the pipeline does, or PF_NO_WINDOW before doing anything. */
int pf_play(pf_job *job, pf_stage write);

#endif
