/* Stands in for the player in a build without SDL. */
#include "app/player/player.h"

int pf_play(pf_job *job, pf_stage write, char **dropped)
{
    (void)job, (void)write, (void)dropped;
    return PF_NO_WINDOW;
}
