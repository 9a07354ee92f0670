/* Times one cold prox on square grids with all 3x3 groups: u standard normal, lambda 0.8. */
#include <math.h>
#include <proxflow/groups.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <time.h>

#include "../unit/random.h"

static double now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

static pf_status time_grid(size_t side)
{
    const size_t count = side * side;
    double *u = malloc(count * sizeof *u);
    pf_groups *groups = NULL;
    uint64_t seed = 1;
    for (size_t i = 0; u && i < count; i++)
        u[i] = random_normal(&seed);

    const double start = now();
    pf_status status = u ? pf_groups_create(&groups, count) : PF_ERR_MEMORY;
    if (!status)
        status = pf_groups_add_squares(groups, 1, side, side, 1, 3);
    if (!status)
        status = pf_prox(groups, u, 0.8, u);
    const double seconds = now() - start;

    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    if (!status)
        printf("%4zu x %-4zu %8.3f s %6ld MB\n", side, side, seconds, usage.ru_maxrss / 1024);
    pf_groups_destroy(groups);
    free(u);
    return status;
}

int main(void)
{
    static const size_t sides[] = {100, 316, 1000};
    for (size_t i = 0; i < sizeof sides / sizeof *sides; i++) {
        const pf_status status = time_grid(sides[i]);
        if (status) {
            fprintf(stderr, "%s\n", pf_status_text(status));
            return 1;
        }
    }
    return 0;
}
