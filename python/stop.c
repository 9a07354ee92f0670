/* The flag by which Ctrl-C stops FISTA. */
#include <stdatomic.h>

#include "support.h"

int pf_python_is_stopped(void *flag, const pf_fista_state *state, const double *w)
{
    (void)state;
    (void)w;
    return atomic_load((atomic_int *)flag);
}

void pf_python_stop(void *flag)
{
    atomic_store((atomic_int *)flag, 1);
}
