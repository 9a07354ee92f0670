/* The projection step of ProxFlow, and the selection that makes it linear. */
#ifndef PF_FLOW_PROJECT_H
#define PF_FLOW_PROJECT_H

#include <stddef.h>

#include "util/numeric.h"

/* Returns the least level t >= 0 at which
 *     sum_i max(tops[i] - t, 0) - sum_i max(floors[i] - t, 0) <= budget.
 * A value a that may give up at most b has the top a and the floor a - b; floors that are not
 * positive may be left out. Takes expected linear time, and reorders both arrays. */
double pf_project_level(double *tops, size_t top_count, double *floors, size_t floor_count,
                        double budget);

/* A demand that depends on the level t: slope * (top - t), kept between 0 and `limit`. */
typedef struct pf_ramp {
    double top, slope, limit;
} pf_ramp;

/* The level at and below which the demand is its limit. */
static inline double pf_ramp_floor(const pf_ramp *ramp)
{
    return ramp->top - ramp->limit / ramp->slope;
}

static inline double pf_ramp_demand(const pf_ramp *ramp, double level)
{
    return pf_dclamp(ramp->slope * (ramp->top - level), 0, ramp->limit);
}

/* Returns the least level t >= 0 at which the demands sum to no more than `budget`. Limits are
 * summed as they are, so a steep ramp does not drown a gentle one in its rounding error. Takes
 * expected linear time, and overwrites the array. */
double pf_project_ramps(pf_ramp *ramps, size_t count, double budget);

#endif
