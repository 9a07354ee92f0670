/* Stands in for playback.c in a build without SDL. */
#include "app/playback.h"

int pf_play(pf_job *job, pf_stage write)
{
    (void)job;
    (void)write;
    return PF_NO_WINDOW;
}
