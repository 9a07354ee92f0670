/* libproxflow: structured sparsity by network flows, and background subtraction built on it.
 *
 * The library keeps no global state, opens no files, prints nothing and never aborts on any input.
 * Different objects may be used from different threads at once; one object, from one thread at a
 * time. */
#ifndef PROXFLOW_PROXFLOW_H
#define PROXFLOW_PROXFLOW_H

#include "events.h"
#include "fista.h"
#include "groups.h"
#include "separator.h"
#include "status.h"
#include "tracker.h"

#endif
