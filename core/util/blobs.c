/* Labels the connected components of a plane of flags, run by run. */
#include "util/blobs.h"

#include <string.h>

#include "util/numeric.h"

int pf_max_blobs(const pf_layout *layout)
{
    return (layout->width + 1) / 2 * layout->height;
}

void pf_blobs_alloc(pf_blobs *blobs, pf_arena *arena, const pf_layout *layout)
{
    blobs->run = PF_NEW(arena, pf_run, pf_max_blobs(layout));
    blobs->area = PF_NEW(arena, int32_t, pf_max_blobs(layout));
}

/* Until the blobs are numbered, `blob` is an earlier run of the same blob, or the run itself. */
static int32_t first_run(pf_run *run, int32_t i)
{
    while (run[i].blob != i)
        i = run[i].blob = run[run[i].blob].blob;
    return i;
}

static void join(pf_run *run, int32_t a, int32_t b)
{
    a = first_run(run, a);
    b = first_run(run, b);
    run[pf_imax(a, b)].blob = pf_imin(a, b);
}

void pf_blobs_find(pf_blobs *blobs, const pf_layout *layout, const uint8_t *plane)
{
    pf_run *run = blobs->run;
    int32_t count = 0, above = 0;
    for (int y = 0; y < layout->height; y++) {
        const uint8_t *at = plane + (ptrdiff_t)y * layout->stride, *row_end = at + layout->width;
        const int32_t row_first = count;
        while ((at = memchr(at, 1, (size_t)(row_end - at)))) {
            const uint8_t *end = memchr(at, 0, (size_t)(row_end - at));
            end = end ? end : row_end;
            run[count] = (pf_run){(int32_t)(at - plane), (int32_t)(end - at), count};
            const int32_t left = run[count].start - layout->stride - 1;
            const int32_t right = left + run[count].length + 2;
            while (above < row_first && run[above].start + run[above].length <= left)
                above++;
            for (int32_t i = above; i < row_first && run[i].start < right; i++)
                join(run, i, count);
            count++;
            at = end;
        }
        above = row_first;
    }
    blobs->run_count = count;
    blobs->count = 0;
    for (int32_t i = 0; i < count; i++) {
        if (run[i].blob == i)
            blobs->area[run[i].blob = blobs->count++] = 0;
        else
            run[i].blob = run[run[i].blob].blob;
        blobs->area[run[i].blob] += run[i].length;
    }
}
