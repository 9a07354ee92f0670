/* Halves a plane of luma again and again, for coarse-to-fine alignment. */
#include "camera/pyramid.h"

#include "util/numeric.h"

/* No level has a side shorter than this. */
enum { MIN_SIDE = 24 };

void pf_pyramid_alloc(pf_pyramid *p, pf_arena *arena, const pf_layout *layout)
{
    *p = (pf_pyramid){.count = 1, .level = {{layout->width, layout->height, layout->stride, NULL}}};
    for (; p->count < PF_MAX_LEVELS; p->count++) {
        const int width = layout->width >> p->count, height = layout->height >> p->count;
        if (pf_imin(width, height) < MIN_SIDE)
            break;
        p->memory[p->count] = PF_NEW(arena, int16_t, width * height);
        p->level[p->count] = (pf_level){width, height, width, p->memory[p->count]};
    }
}

void pf_pyramid_build(const pf_pyramid *p, const pf_dsp *dsp)
{
    for (int k = 1; k < p->count; k++) {
        const pf_level *from = &p->level[k - 1], *to = &p->level[k];
        for (ptrdiff_t y = 0; y < to->height; y++)
            dsp->halve(p->memory[k] + y * to->stride, from->luma + 2 * y * from->stride,
                       from->stride, to->width);
    }
}
