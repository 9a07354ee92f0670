/* Keeps an even sample of the training frames, however many are offered. */
#include "model/training_frames.h"

#include <stdlib.h>

/* The dropped frames' memory moves to the back, to be used again. */
static void thin_out(pf_training_frames *s)
{
    for (ptrdiff_t k = 1; 2 * k < s->count; k++) {
        uint8_t *dropped = s->frame[k];
        s->frame[k] = s->frame[2 * k];
        s->frame[2 * k] = dropped;
    }
    s->count = (s->count + 1) / 2;
    s->spacing *= 2;
}

uint8_t *pf_training_frames_offer(pf_training_frames *s)
{
    s->failed = false;
    if (!s->frame) {
        s->frame = calloc((size_t)s->capacity, sizeof *s->frame);
        s->spacing = 1;
        if ((s->failed = !s->frame))
            return NULL;
    }
    if (s->count == s->capacity && s->thin && s->offered % s->spacing == 0)
        thin_out(s);
    if (s->offered++ % s->spacing || s->count == s->capacity)
        return NULL;
    if (!s->frame[s->count])
        s->frame[s->count] = calloc((size_t)s->rows, s->row_size);
    s->failed = !s->frame[s->count];
    return s->failed ? NULL : s->frame[s->count++];
}

int pf_training_frames_skip(pf_training_frames *s)
{
    const int64_t unwanted = s->offered ? s->spacing - 1 - (s->offered - 1) % s->spacing : 0;
    s->offered += unwanted;
    return (int)unwanted;
}

void pf_training_frames_release(pf_training_frames *s, const uint8_t *frame)
{
    for (int k = 0; k < s->count; k++) {
        if (s->frame[k] == frame) {
            free(s->frame[k]);
            s->frame[k] = NULL;
        }
    }
}

void pf_training_frames_clear(pf_training_frames *s)
{
    for (int k = 0; s->frame && k < s->capacity; k++)
        free(s->frame[k]);
    free(s->frame);
    s->frame = NULL;
    s->count = 0;
    s->offered = 0;
}
