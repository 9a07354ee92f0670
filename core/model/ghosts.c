/* Decides which resting foreground is really background.
 *
 * A thing that has come has its outline in the frame, and one that has gone has it in the
 * background: that is a ghost. A patch of light has it in neither. A thing that was only moved
 * brings colours that the background has lost, and then, unlike a person, keeps wholly still. */
#include "model/ghosts.h"

#include <stdlib.h>
#include <string.h>

#include "model/cleanup.h"
#include "util/numeric.h"

enum { FRINGE = 2, SHADES = 8, GREY = 3 };

typedef struct pf_outline {
    float gone, come;   /* votes: its edges are sharper in the background; in the frame */
    float open, hidden; /* steps of the outline that face the background; moving foreground */
    float fading;       /* open steps over which the contrast falls by less than half */
    float long_still;   /* pixels */
    int32_t first_run, end_run;
    bool absorbed;
} pf_outline;

/* One call's inputs. */
typedef struct trial {
    pf_ghosts *ghosts;
    const pf_workspace *ws;
    pf_model *model;
    const pf_image *frame;
    const pf_solution *solution;
} trial;

void pf_ghosts_alloc(pf_ghosts *ghosts, pf_arena *arena, const pf_layout *layout)
{
    ghosts->resting = PF_NEW_PLANE(arena, layout, uint8_t);
    ghosts->outline = PF_NEW(arena, pf_outline, pf_max_blobs(layout));
}

static float edge(const pf_image *image, int inside, int outside)
{
    int sum = 0;
    for (int c = 0; c < PF_CHANNELS; c++)
        sum += abs(image->plane[c][inside] - image->plane[c][outside]);
    return (float)sum;
}

/* Looks from `at` in the direction `out`, in which the border is `room` pixels of `size` away. */
static inline void add_step(const trial *s, pf_outline *outline, int at, int out, int room,
                            int size)
{
    if (s->ghosts->resting[at + out] || room < 2)
        return;
    const int outside = at + 2 * out;
    if (s->solution->mask[outside]) {
        outline->hidden += (float)!s->ghosts->resting[outside];
        return;
    }
    const int inside = room < size - 1 && s->ghosts->resting[at - out] ? at - out : at;
    const float before = edge(&s->solution->background, inside, outside),
                now = edge(s->frame, inside, outside);
    const float vote = (before - now) / (before + now + s->ws->tuning.faint_edge * PF_LEVEL);
    outline->gone += pf_fmax(vote, 0);
    outline->come += pf_fmax(-vote, 0);
    outline->fading += (float)(2 * s->solution->contrast[outside] > s->solution->contrast[inside]);
    outline->open++;
}

static void trace_run(const trial *s, int index)
{
    const int width = s->ws->layout.width, height = s->ws->layout.height,
              stride = s->ws->layout.stride;
    const pf_run *run = &s->ws->blobs.run[index];
    const int x = run->start % stride, y = run->start / stride, end = run->start + run->length;
    pf_outline *outline = &s->ghosts->outline[run->blob];
    outline->first_run = outline->end_run ? outline->first_run : index;
    outline->end_run = index + 1;
    add_step(s, outline, run->start, -1, x, width);
    add_step(s, outline, end - 1, 1, width - x - run->length, width);
    int long_still = 0;
    for (int at = run->start; at < end; at++) {
        add_step(s, outline, at, -stride, y, height);
        add_step(s, outline, at, stride, height - 1 - y, height);
        long_still += s->model->history.still[at] >= pf_ticks(s->ws->tuning.moved_rest);
    }
    outline->long_still += (float)long_still;
}

static int colour_bin(const pf_image *image, int at)
{
    enum { STEP = 16 * PF_LEVEL };
    int bin = pf_iclamp(image->plane[0][at] / (2 * STEP), 0, SHADES - 1);
    for (int c = 1; c < PF_CHANNELS; c++)
        bin = bin * SHADES +
              pf_iclamp((image->plane[c][at] + GREY * STEP + STEP / 2) / STEP, 0, SHADES - 1);
    return bin;
}

static void count_colours(const trial *s, int blob, const pf_image *image, float *histogram)
{
    const pf_run *run = s->ws->blobs.run;
    for (int i = s->ghosts->outline[blob].first_run; i < s->ghosts->outline[blob].end_run; i++)
        for (int k = 0; run[i].blob == blob && k < run[i].length; k++)
            histogram[colour_bin(image, run[i].start + k)]++;
}

/* The still part of a moving thing can look like a ghost, so most of the outline must be in view.
 * A young background has too many ghosts to wait for that. */
static bool is_ghost(const trial *s, const pf_outline *o, float area)
{
    const float ratio = s->ws->tuning.ghost_ratio + pf_fmin(2 * o->hidden / (o->open + 1), 1);
    return (o->hidden < o->open || s->model->age < pf_ticks(s->ws->tuning.startup_time)) &&
           o->gone > ratio * o->come + s->ws->tuning.ghost_margin +
                         s->ws->tuning.ghost_margin_per_side * sqrtf(area);
}

static bool is_light(const trial *s, const pf_outline *o, float area)
{
    return area > s->ws->tuning.min_patch * (float)(s->ws->layout.width * s->ws->layout.height) &&
           o->open > sqrtf(area) && o->hidden < s->ws->tuning.max_hidden * o->open &&
           o->fading > s->ws->tuning.patch_fades * o->open;
}

static bool was_moved(const trial *s, int blob, float area)
{
    const pf_outline *o = &s->ghosts->outline[blob];
    if (o->long_still < s->ws->tuning.moved_still * area ||
        o->hidden >= s->ws->tuning.max_hidden * o->open)
        return false;
    float covered[PF_COLOURS] = {0}, brought[PF_COLOURS] = {0}, common = 0;
    count_colours(s, blob, &s->solution->background, covered);
    count_colours(s, blob, s->frame, brought);
    for (int bin = 0; bin < PF_COLOURS; bin++) {
        const float worth =
            bin % (SHADES * SHADES) == GREY * SHADES + GREY ? s->ws->tuning.grey_match : 1;
        common +=
            pf_fmax(worth * pf_fmin(covered[bin], brought[bin]),
                    s->ws->tuning.departed_match * pf_fmin(s->model->departed[bin], brought[bin]));
    }
    return common > s->ws->tuning.moved_colours * area;
}

/* B is under the light of earlier frames, so it takes the change and not the frame itself. */
static void absorb_pixel(const trial *s, int at)
{
    const float gain = 1 / pf_fmax(s->model->w[PF_ATOM_MEAN], 0.25f);
    s->model->history.foreground_ticks[at] = 0;
    for (int component = 0; component < PF_COMPONENTS; component++)
        s->model->history.noise[component][at] =
            pf_smin(s->model->history.noise[component][at],
                    (short)((int)(s->ws->tuning.ghost_noise * PF_LEVEL) >> component));
    for (int c = 0; c < PF_CHANNELS; c++) {
        int16_t *mean = s->model->dictionary.mean.plane[c] + at;
        const float change = (float)(s->frame->plane[c][at] - s->solution->background.plane[c][at]);
        *mean = (int16_t)pf_fclamp((float)*mean + gain * change, c ? -PF_WHITE : 0, PF_WHITE);
        for (int k = 0; k < PF_STORED_ATOMS; k++)
            s->model->dictionary.stored[k][c][at] = 0;
    }
}

/* Takes in the faint fringe too, short of any other foreground. `done` marks the pixels taken. */
static void absorb_run(const trial *s, const pf_run *run, uint8_t *done)
{
    const pf_layout *layout = &s->ws->layout;
    const int row = run->start / layout->stride, left = run->start % layout->stride;
    const int right = pf_imin(left + run->length + FRINGE, layout->width);
    for (int y = pf_imax(row - FRINGE, 0); y <= pf_imin(row + FRINGE, layout->height - 1); y++) {
        for (int x = pf_imax(left - FRINGE, 0); x < right; x++) {
            const int at = y * layout->stride + x;
            if (!done[at] && (s->ghosts->resting[at] || !s->solution->mask[at]))
                absorb_pixel(s, at);
            done[at] = 1;
        }
    }
}

static bool judge(const trial *s, int blob, bool replaying)
{
    const pf_outline *o = &s->ghosts->outline[blob];
    const float area = (float)s->ws->blobs.area[blob];
    if (!is_ghost(s, o, area))
        return !replaying && (is_light(s, o, area) || was_moved(s, blob, area));
    if (!replaying)
        count_colours(s, blob, &s->solution->background, s->model->departed);
    return true;
}

void pf_absorb_ghosts(pf_ghosts *ghosts, pf_workspace *ws, pf_model *model, const pf_image *frame,
                      const pf_solution *solution, bool replaying)
{
    const trial *s = &(trial){ghosts, ws, model, frame, solution};
    const pf_blobs *blobs = &ws->blobs;
    if (!memchr(s->ghosts->resting, 1, (size_t)pf_plane_length(&ws->layout)))
        return;
    pf_smooth(ws, s->ghosts->resting);
    pf_blobs_find(&ws->blobs, &ws->layout, s->ghosts->resting, 1);
    memset(s->ghosts->outline, 0, (size_t)blobs->count * sizeof *s->ghosts->outline);
    for (int i = 0; i < blobs->run_count; i++)
        trace_run(s, i);
    bool any = false;
    for (int blob = 0; blob < blobs->count; blob++)
        any |= s->ghosts->outline[blob].absorbed = judge(s, blob, replaying);
    if (!any)
        return;
    memset(ws->scratch, 0, (size_t)pf_plane_length(&ws->layout));
    for (int i = 0; i < blobs->run_count; i++)
        if (s->ghosts->outline[blobs->run[i].blob].absorbed)
            absorb_run(s, &blobs->run[i], ws->scratch);
}
