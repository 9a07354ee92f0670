/* Projects onto a simplex with upper bounds, in expected linear time, by random pivots. */
#include "flow/project.h"

#include <float.h>
#include <stdint.h>

static size_t random_below(uint64_t *seed, size_t limit)
{
    *seed = *seed * 6364136223846793005U + 1442695040888963407U;
    return (size_t)(*seed >> 33) % limit;
}

/* Breakpoints of a piecewise linear sum, narrowed around the level as in quickselect. */
typedef struct breakpoints {
    double *open; /* not yet known to lie above or below the level */
    size_t open_count;
    double sum_above, count_above;
} breakpoints;

/* The sum of max(value - pivot, 0) over all the values. */
static double excess_over(const breakpoints *points, double pivot)
{
    double excess = points->sum_above - points->count_above * pivot;
    for (size_t i = 0; i < points->open_count; i++)
        excess += pf_dmax(points->open[i] - pivot, 0);
    return excess;
}

static void narrow(breakpoints *points, double pivot, bool level_is_above)
{
    size_t kept = 0;
    for (size_t i = 0; i < points->open_count; i++) {
        const double value = points->open[i];
        const bool stays_open = level_is_above ? value > pivot : value < pivot;
        const double above = !level_is_above && !stays_open;
        points->open[kept] = value;
        kept += stays_open;
        points->sum_above += above * value;
        points->count_above += above;
    }
    points->open_count = kept;
}

double pf_project_level(double *tops, size_t top_count, double *floors, size_t floor_count,
                        double budget)
{
    breakpoints top = {.open_count = top_count}, floor = {.open_count = floor_count};
    top.open = tops;
    floor.open = floors;
    /* A tie must give exactly 0, whichever way the sums were rounded. */
    const double total = excess_over(&top, 0);
    if (total - excess_over(&floor, 0) <= budget + 16 * DBL_EPSILON * total)
        return 0;

    double low = 0, high = DBL_MAX;
    uint64_t random = 1;
    while (top.open_count + floor.open_count) {
        const size_t pick = random_below(&random, top.open_count + floor.open_count);
        const double pivot = pick < top.open_count ? tops[pick] : floors[pick - top.open_count];
        const bool level_is_above = excess_over(&top, pivot) - excess_over(&floor, pivot) > budget;
        if (level_is_above)
            low = pivot;
        else
            high = pivot;
        narrow(&top, pivot, level_is_above);
        narrow(&floor, pivot, level_is_above);
    }
    const double slope = top.count_above - floor.count_above;
    if (slope <= 0)
        return low;
    return pf_dclamp((top.sum_above - floor.sum_above - budget) / slope, low, high);
}

/* Ramps, narrowed around the level in the same way. */
typedef struct bracket {
    double low, high;
    pf_ramp *open; /* those with a bend strictly between `low` and `high` */
    size_t open_count;
    double limits, area, slope; /* the others demand limits + area - slope * t there */
} bracket;

static double demand_within(const bracket *b, double level)
{
    double demand = b->limits + (b->area - b->slope * level);
    for (size_t i = 0; i < b->open_count; i++)
        demand += pf_ramp_demand(&b->open[i], level);
    return demand;
}

static void close_straight_ramps(bracket *b)
{
    size_t kept = 0;
    for (size_t i = 0; i < b->open_count; i++) {
        const pf_ramp ramp = b->open[i];
        const double floor = pf_ramp_floor(&ramp);
        if (ramp.top <= b->low)
            continue;
        if (floor >= b->high) {
            b->limits += ramp.limit;
        } else if (floor <= b->low && ramp.top >= b->high) {
            b->area += ramp.slope * ramp.top;
            b->slope += ramp.slope;
        } else {
            b->open[kept++] = ramp;
        }
    }
    b->open_count = kept;
}

double pf_project_ramps(pf_ramp *ramps, size_t count, double budget)
{
    bracket b = {.high = DBL_MAX, .open = ramps, .open_count = count};
    if (demand_within(&b, 0) <= budget * (1 + 16 * DBL_EPSILON))
        return 0;
    uint64_t random = 1;
    for (close_straight_ramps(&b); b.open_count; close_straight_ramps(&b)) {
        const pf_ramp *pick = &ramps[random_below(&random, b.open_count)];
        const double pivot = pick->top < b.high ? pick->top : pf_ramp_floor(pick);
        if (demand_within(&b, pivot) > budget)
            b.low = pivot;
        else
            b.high = pivot;
    }
    if (b.slope <= 0)
        return b.limits > budget ? b.high : b.low;
    return pf_dclamp((b.area + (b.limits - budget)) / b.slope, b.low, b.high);
}
