/* Plays a job in the window. The pipeline gets a thread of its own, and shares only the newest
 * picture and the state of the controls, so no solver can make the window wait. */
#ifndef PF_APP_PLAYER_PLAYER_H
#define PF_APP_PLAYER_PLAYER_H

#include "app/pipeline.h"

enum { PF_NO_WINDOW = 1 };

/* Returns what the pipeline does, or PF_NO_WINDOW before doing anything. If a file that was dropped
 * on the window has ended the job, sets `dropped` to its path, to be freed. */
int pf_play(pf_job *job, pf_stage write, char **dropped);

#endif
