/* The projection step of ProxFlow, and the selection that makes it linear. */
#ifndef PF_FLOW_PROJECT_H
#define PF_FLOW_PROJECT_H

#include <stddef.h>

/* Returns the least level t >= 0 at which
 *     sum_i max(tops[i] - t, 0) - sum_i max(floors[i] - t, 0) <= budget.
 * A value a that may give up at most b has the top a and the floor a - b; floors that are not
 * positive may be left out. Takes expected linear time, and reorders both arrays. */
double pf_project_level(double *tops, size_t top_count, double *floors, size_t floor_count,
                        double budget);

#endif
