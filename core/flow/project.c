#include "flow/project.h"

#include <float.h>
#include <stdint.h>

#include "util/numeric.h"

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
        random = random * 6364136223846793005U + 1442695040888963407U;
        const size_t pick = (size_t)(random >> 33) % (top.open_count + floor.open_count);
        const double pivot = pick < top.open_count ? tops[pick] : floors[pick - top.open_count];
        const bool level_is_above = excess_over(&top, pivot) - excess_over(&floor, pivot) > budget;
        *(level_is_above ? &low : &high) = pivot;
        narrow(&top, pivot, level_is_above);
        narrow(&floor, pivot, level_is_above);
    }
    const double slope = top.count_above - floor.count_above;
    if (slope <= 0)
        return low;
    return pf_dclamp((top.sum_above - floor.sum_above - budget) / slope, low, high);
}
