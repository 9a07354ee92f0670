/* Decides which resting foreground is really background.
 *
 * A thing that has appeared has its outline in the frame, and one that was removed has it in the
 * background: that is a ghost. A thing that was only moved brings colours that the background has
 * lost, and then, unlike a person, keeps wholly still. */
#include "model/ghosts.h"

#include <stdlib.h>

#include "model/cleanup.h"
#include "util/numeric.h"

enum { SHADES = 8, GREY = 3 };

static int colour_bin(const pf_image *image, int at)
{
    enum { STEP = 16 * PF_LEVEL };
    int bin = pf_iclamp(image->plane[0][at] / (2 * STEP), 0, SHADES - 1);
    for (int c = 1; c < PF_CHANNELS; c++)
        bin = bin * SHADES +
              pf_iclamp((image->plane[c][at] + GREY * STEP + STEP / 2) / STEP, 0, SHADES - 1);
    return bin;
}

static void count_colours(const pf_ghost_search *s, int blob, const pf_image *image,
                          float *histogram)
{
    const pf_run *run = s->ws->blobs.run;
    for (int i = s->outline[blob].first_run; i < s->outline[blob].end_run; i++)
        for (int k = 0; run[i].blob == blob && k < run[i].length; k++)
            histogram[colour_bin(image, run[i].start + k)]++;
}

/* The still part of a moving thing can look like a ghost, so the steps that are hidden count
 * against it; but less so in a background just taken from one frame, which is likely to hold
 * ghosts. */
static bool is_ghost(const pf_ghost_search *s, const pf_outline *o, float area)
{
    const pf_tuning *t = &s->ws->tuning;
    const float maturity =
        pf_fmin((float)s->model->age / (t->learning_time * PF_TICKS_PER_SECOND), 1);
    return o->removed > t->ghost_ratio * o->appeared + maturity * t->ghost_hidden * o->hidden +
                            t->ghost_margin + t->ghost_margin_per_side * sqrtf(area);
}

static bool is_long_still(const pf_ghost_search *s, int blob, float area)
{
    const pf_run *run = s->ws->blobs.run;
    const int ticks = pf_ticks(s->ws->tuning.moved_rest);
    int count = 0;
    for (int i = s->outline[blob].first_run; i < s->outline[blob].end_run; i++)
        for (int k = 0; run[i].blob == blob && k < run[i].length; k++)
            count += s->model->history.still[run[i].start + k] >= ticks;
    return (float)count >= (1 - s->ws->tuning.moved_doubt) * area;
}

static bool was_moved(const pf_ghost_search *s, int blob, float area)
{
    const pf_outline *o = &s->outline[blob];
    const pf_tuning *t = &s->ws->tuning;
    /* A chair counts as alive, since it overlapped whoever moved it. Unlike an animal at rest, it
     * also left a gap in the background, which gives it votes for "removed". */
    const bool may_be_animal = s->model->life[s->ws->blobs.run[o->first_run].start] >= PF_ALIVE &&
                               o->removed < t->moved_votes * (o->removed + o->appeared);
    if (may_be_animal || o->hidden >= t->moved_doubt * o->open || !is_long_still(s, blob, area))
        return false;
    float covered[PF_COLOURS] = {0}, brought[PF_COLOURS] = {0}, common = 0;
    count_colours(s, blob, &s->solution->background, covered);
    count_colours(s, blob, s->frame, brought);
    for (int bin = 0; bin < PF_COLOURS; bin++) {
        const float worth = bin % (SHADES * SHADES) == GREY * SHADES + GREY ? t->grey_match : 1;
        common += worth * pf_fmin(covered[bin], brought[bin]);
    }
    return common > t->moved_colours * area;
}

/* B may be lit differently from the frame. So it gets the residual, divided by the gain, and not
 * the frame's own value. */
static void absorb_pixel(const pf_ghost_search *s, int at)
{
    const float gain = 1 / pf_fmax(s->model->w[PF_ATOM_MEAN], 0.25f);
    s->model->history.foreground_ticks[at] = 0;
    for (int component = 0; component < PF_COMPONENTS; component++)
        s->model->history.noise[component][at] =
            pf_smin(s->model->history.noise[component][at],
                    (short)((int)(s->ws->tuning.still_levels * PF_LEVEL) >> component));
    for (int c = 0; c < PF_CHANNELS; c++) {
        int16_t *mean = s->model->dictionary.mean.plane[c] + at;
        const float change = (float)(s->frame->plane[c][at] - s->solution->background.plane[c][at]);
        *mean = (int16_t)pf_fclamp((float)*mean + gain * change, c ? -PF_WHITE : 0, PF_WHITE);
        for (int k = 0; k < PF_STORED_ATOMS; k++)
            s->model->dictionary.stored[k].plane[c][at] = 0;
    }
}

/* Takes in the faint fringe too, short of any other foreground. `done` marks the pixels taken. */
static void absorb_run(const pf_ghost_search *s, const pf_run *run, uint8_t *done)
{
    const pf_layout *layout = &s->ws->layout;
    const int row = run->start / layout->stride, left = run->start % layout->stride;
    const int right = pf_imin(left + run->length + PF_FRINGE, layout->width);
    for (int y = pf_imax(row - PF_FRINGE, 0); y <= pf_imin(row + PF_FRINGE, layout->height - 1);
         y++) {
        for (int x = pf_imax(left - PF_FRINGE, 0); x < right; x++) {
            const int at = y * layout->stride + x;
            if (!done[at] && (s->resting[at] || !s->solution->mask[at]))
                absorb_pixel(s, at);
            done[at] = 1;
        }
    }
}

static bool judge(const pf_ghost_search *s, int blob)
{
    const pf_outline *o = &s->outline[blob];
    const float area = (float)s->ws->blobs.area[blob];
    return is_ghost(s, o, area) || (!s->replaying && was_moved(s, blob, area));
}

bool pf_absorb_ghosts(const pf_ghost_search *s)
{
    pf_workspace *ws = s->ws;
    const pf_blobs *blobs = &ws->blobs;
    pf_smooth(ws, s->resting, s->solution->active);
    pf_blobs_find(&ws->blobs, &ws->layout, s->resting);
    pf_trace_outlines(s->outline, ws, s->resting, s->frame, s->solution);
    bool any = false;
    for (int blob = 0; blob < blobs->count; blob++)
        any |= s->outline[blob].absorbed = judge(s, blob);
    if (!any)
        return false;
    for (int i = 0; i < blobs->run_count; i++)
        if (s->outline[blobs->run[i].blob].absorbed)
            absorb_run(s, &blobs->run[i], ws->scratch);
    for (int i = 0; i < blobs->run_count; i++)
        if (s->outline[blobs->run[i].blob].absorbed)
            pf_paint_run(&ws->layout, ws->scratch, &blobs->run[i], 0);
    return true;
}
