#include "model/samples.h"

#include <string.h>

/* The dropped frames' memory moves to the back, to be used again. */
static void thin_out(pf_samples *s)
{
    for (ptrdiff_t k = 1; 2 * k < s->count; k++) {
        uint8_t *dropped = s->frame[k];
        s->frame[k] = s->frame[2 * k];
        s->frame[2 * k] = dropped;
    }
    s->count = (s->count + 1) / 2;
    s->spacing *= 2;
}

bool pf_samples_offer(pf_samples *s, const uint8_t *pixels, ptrdiff_t stride)
{
    if (!s->frame) {
        s->frame = PF_NEW(&s->arena, uint8_t *, s->capacity);
        s->spacing = 1;
        if (!s->frame)
            return false;
    }
    if (s->count == s->capacity && s->thin && s->offered % s->spacing == 0)
        thin_out(s);
    if (s->offered++ % s->spacing || s->count == s->capacity)
        return true;
    if (!s->frame[s->count])
        s->frame[s->count] = PF_NEW(&s->arena, uint8_t, s->row_size * (size_t)s->rows);
    if (!s->frame[s->count])
        return false;
    for (int y = 0; y < s->rows; y++)
        memcpy(s->frame[s->count] + (size_t)y * s->row_size, pixels + y * stride, s->row_size);
    s->count++;
    return true;
}

int pf_samples_skip(pf_samples *s)
{
    const int64_t unwanted = s->offered ? s->spacing - 1 - (s->offered - 1) % s->spacing : 0;
    s->offered += unwanted;
    return (int)unwanted;
}

void pf_samples_clear(pf_samples *s)
{
    pf_arena_free(&s->arena);
    s->frame = NULL;
    s->count = 0;
    s->offered = 0;
}
