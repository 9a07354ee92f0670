/* Traces the outline of each blob, and votes on whether it appeared or was removed. */
#include "model/outlines.h"

#include <stdlib.h>
#include <string.h>

#include "util/numeric.h"

typedef struct tracing {
    const uint8_t *plane;
    const pf_image *frame;
    const pf_solution *solution;
    float faint_edge;
} tracing;

static float edge(const pf_image *image, int inside, int outside)
{
    int sum = 0;
    for (int c = 0; c < PF_CHANNELS; c++)
        sum += abs(image->plane[c][inside] - image->plane[c][outside]);
    return (float)sum;
}

/* Looks from `at` in the direction `out`, in which the border is `room` pixels of `size` away. */
static void add_step(const tracing *t, pf_outline *outline, int at, int out, int room, int size)
{
    if (room < 2)
        return;
    const int outside = at + 2 * out;
    if (t->solution->mask[outside]) {
        outline->hidden += (float)!t->plane[outside];
        return;
    }
    const int inside = room < size - 1 && t->plane[at - out] ? at - out : at;
    const float before = edge(&t->solution->background, inside, outside),
                now = edge(t->frame, inside, outside);
    const float vote = (now - before) / (before + now + t->faint_edge);
    const int16_t *contrast = t->solution->contrast;
    outline->appeared += pf_fmax(vote, 0);
    outline->removed += pf_fmax(-vote, 0);
    outline->sharp +=
        vote * pf_fmax(1 - (float)contrast[outside] / (float)(contrast[inside] + 1), 0);
    outline->open++;
    for (int c = 0; c < PF_CHANNELS; c++)
        outline->around[c] += (float)t->frame->plane[c][outside];
}

/* The pixels of a run that have none of the plane in the direction `out`. */
static void add_side(const tracing *t, pf_outline *outline, const pf_run *run, int out, int room,
                     int size)
{
    const uint8_t *beside = t->plane + out, *at = beside + run->start, *end = at + run->length;
    for (; (at = memchr(at, 0, (size_t)(end - at))); at++)
        add_step(t, outline, (int)(at - beside), out, room, size);
}

/* By the middle pixel of each few. */
static void add_colours(const tracing *t, pf_outline *o, const pf_run *run)
{
    enum { SPACING = 8 };
    const int end = run->start + run->length;
    for (int first = run->start; first < end; first += SPACING) {
        const int length = pf_imin(SPACING, end - first), at = first + length / 2;
        for (int c = 0; c < PF_CHANNELS; c++) {
            o->in_frame[c] += (float)(length * t->frame->plane[c][at]);
            o->in_background[c] += (float)(length * t->solution->background.plane[c][at]);
        }
    }
    o->area += (float)run->length;
}

float pf_colour_lean(const pf_outline *o)
{
    float now = 0, before = 0;
    for (int c = 0; o->open > 0 && c < PF_CHANNELS; c++) {
        now += fabsf(o->in_frame[c] / o->area - o->around[c] / o->open);
        before += fabsf(o->in_background[c] / o->area - o->around[c] / o->open);
    }
    return (now - before) / (now + before + PF_LEVEL);
}

void pf_trace_outlines(pf_outline *outline, const pf_workspace *ws, const uint8_t *plane,
                       const pf_image *frame, const pf_solution *solution)
{
    const tracing t = {plane, frame, solution, ws->tuning.faint_edge * PF_LEVEL};
    const int width = ws->layout.width, height = ws->layout.height, stride = ws->layout.stride;
    memset(outline, 0, (size_t)ws->blobs.count * sizeof *outline);
    for (int i = 0; i < ws->blobs.run_count; i++) {
        const pf_run *run = &ws->blobs.run[i];
        const int x = run->start % stride, y = run->start / stride;
        pf_outline *o = &outline[run->blob];
        o->first_run = o->end_run ? o->first_run : i;
        o->end_run = i + 1;
        add_step(&t, o, run->start, -1, x, width);
        add_step(&t, o, run->start + run->length - 1, 1, width - x - run->length, width);
        add_side(&t, o, run, -stride, y, height);
        add_side(&t, o, run, stride, height - 1 - y, height);
        add_colours(&t, o, run);
    }
}
