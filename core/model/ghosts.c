/* Decides which resting foreground is really background.
 *
 * A thing that has come has its outline in the frame, and one that has gone has it in the
 * background: that is a ghost. A patch of light has it in neither. A thing that was only moved
 * brings colours that the background has lost, and then, unlike a person, keeps wholly still. */
#include <string.h>

#include "model/cleanup.h"
#include "model/scene.h"
#include "util/numeric.h"

/* Edges fainter than this many levels get less than a full vote. */
static const float FAINT_EDGE = 10.0f;
/* A ghost's votes must beat a multiple of those against, which grows as more of its outline is
 * hidden by moving things, and a margin, which grows with its size. */
static const float GHOST_RATIO = 1.4f;
static const float GHOST_MARGIN = 8.0f;
static const float GHOST_MARGIN_PER_SIDE = 0.3f;
/* A patch of light covers this share of the frame, and fades out along this share of its outline.
 */
static const float LEAST_PATCH = 0.01f;
static const float PATCH_FADES = 0.7f;
/* A moved object has been still for these seconds in this share of its pixels, nearly all of its
 * outline is in view, and this share of its colours is accounted for. */
static const float MOVED_REST = 2.0f;
static const float MOVED_STILL = 0.9f;
static const float MOST_HIDDEN = 0.15f;
static const float MOVED_COLOURS = 0.3f;
/* Most scenes and clothes have greys, so a match among them counts for less. */
static const float GREY_MATCH = 0.25f;
/* So does a match with a ghost elsewhere, since an object that was carried matches in full. */
static const float DEPARTED_MATCH = 0.5f;
/* The noise learned where a ghost was is the object's, and is cut to these levels. */
static const float GHOST_NOISE = 4.0f;

enum { YOUNG = 3 * PF_TICKS_PER_SECOND, FRINGE = 2, SHADES = 8, GREY = 3 };

struct pf_outline {
    float gone, come;   /* votes: its edges are sharper in the background; in the frame */
    float open, hidden; /* steps of the outline that face the background; moving foreground */
    float fading;       /* open steps over which the contrast falls by less than half */
    float long_still;   /* pixels */
    int32_t first_run, end_run;
    bool absorbed;
};

pf_outline *pf_outlines_alloc(pf_arena *arena, const pf_layout *layout)
{
    return PF_NEW(arena, pf_outline, pf_most_blobs(layout));
}

static float edge(const pf_image *image, int inside, int outside)
{
    int sum = 0;
    for (int c = 0; c < PF_CHANNELS; c++)
        sum += abs(image->plane[c][inside] - image->plane[c][outside]);
    return (float)sum;
}

/* Looks from `at` in the direction `out`, in which the border is `room` pixels of `size` away. */
static inline void add_step(const pf_scene *s, pf_outline *outline, int at, int out, int room,
                            int size)
{
    if (s->resting[at + out] || room < 2)
        return;
    const int outside = at + 2 * out;
    if (s->mask[outside]) {
        outline->hidden += (float)!s->resting[outside];
        return;
    }
    const int inside = room < size - 1 && s->resting[at - out] ? at - out : at;
    const float before = edge(&s->predicted, inside, outside),
                now = edge(&s->frame, inside, outside);
    const float vote = (before - now) / (before + now + FAINT_EDGE * PF_LEVEL);
    outline->gone += pf_fmax(vote, 0);
    outline->come += pf_fmax(-vote, 0);
    outline->fading += (float)(2 * s->contrast[outside] > s->contrast[inside]);
    outline->open++;
}

static void trace_run(const pf_scene *s, int index)
{
    const int width = s->shop->layout.width, height = s->shop->layout.height,
              stride = s->shop->layout.stride;
    const pf_run *run = &s->shop->blobs.run[index];
    const int x = run->start % stride, y = run->start / stride, end = run->start + run->length;
    pf_outline *outline = &s->outline[run->blob];
    outline->first_run = outline->end_run ? outline->first_run : index;
    outline->end_run = index + 1;
    add_step(s, outline, run->start, -1, x, width);
    add_step(s, outline, end - 1, 1, width - x - run->length, width);
    int long_still = 0;
    for (int at = run->start; at < end; at++) {
        add_step(s, outline, at, -stride, y, height);
        add_step(s, outline, at, stride, height - 1 - y, height);
        long_still += s->still[at] >= (int)(MOVED_REST * PF_TICKS_PER_SECOND);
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

static void count_colours(const pf_scene *s, int blob, const pf_image *image, float *histogram)
{
    const pf_run *run = s->shop->blobs.run;
    for (int i = s->outline[blob].first_run; i < s->outline[blob].end_run; i++)
        for (int k = 0; run[i].blob == blob && k < run[i].length; k++)
            histogram[colour_bin(image, run[i].start + k)]++;
}

/* The still part of a moving thing can look like a ghost, so most of the outline must be in view.
 * A young background has too many ghosts to wait for that. */
static bool is_ghost(const pf_scene *s, const pf_outline *o, float area)
{
    const float ratio = GHOST_RATIO + pf_fmin(2 * o->hidden / (o->open + 1), 1);
    return (o->hidden < o->open || s->age < YOUNG) &&
           o->gone > ratio * o->come + GHOST_MARGIN + GHOST_MARGIN_PER_SIDE * sqrtf(area);
}

static bool is_light(const pf_scene *s, const pf_outline *o, float area)
{
    return area > LEAST_PATCH * (float)(s->shop->layout.width * s->shop->layout.height) &&
           o->open > sqrtf(area) && o->hidden < MOST_HIDDEN * o->open &&
           o->fading > PATCH_FADES * o->open;
}

static bool was_moved(const pf_scene *s, int blob, float area)
{
    const pf_outline *o = &s->outline[blob];
    if (o->long_still < MOVED_STILL * area || o->hidden >= MOST_HIDDEN * o->open)
        return false;
    float covered[PF_COLOURS] = {0}, brought[PF_COLOURS] = {0}, common = 0;
    count_colours(s, blob, &s->predicted, covered);
    count_colours(s, blob, &s->frame, brought);
    for (int bin = 0; bin < PF_COLOURS; bin++) {
        const float worth = bin % (SHADES * SHADES) == GREY * SHADES + GREY ? GREY_MATCH : 1;
        common += pf_fmax(worth * pf_fmin(covered[bin], brought[bin]),
                          DEPARTED_MATCH * pf_fmin(s->departed[bin], brought[bin]));
    }
    return common > MOVED_COLOURS * area;
}

/* B is under the light of earlier frames, so it takes the change and not the frame itself. */
static void absorb_pixel(const pf_scene *s, int at)
{
    const float gain = 1 / pf_fmax(s->w[PF_ATOM_MEAN], 0.25f);
    s->covered[at] = 0;
    for (int kind = 0; kind < 2; kind++)
        s->noise[kind][at] =
            pf_smin(s->noise[kind][at], (short)((int)(GHOST_NOISE * PF_LEVEL) >> kind));
    for (int c = 0; c < PF_CHANNELS; c++) {
        int16_t *mean = s->dictionary.mean.plane[c] + at;
        const float change = (float)(s->frame.plane[c][at] - s->predicted.plane[c][at]);
        *mean = (int16_t)pf_fclamp((float)*mean + gain * change, c ? -PF_WHITE : 0, PF_WHITE);
        for (int k = 0; k < PF_STORED_ATOMS; k++)
            s->dictionary.stored[k][c][at] = 0;
    }
}

/* Takes in the faint fringe too, short of any other foreground. `done` marks the pixels taken. */
static void absorb_run(const pf_scene *s, const pf_run *run, uint8_t *done)
{
    const pf_layout *layout = &s->shop->layout;
    const int row = run->start / layout->stride, left = run->start % layout->stride;
    const int right = pf_imin(left + run->length + FRINGE, layout->width);
    for (int y = pf_imax(row - FRINGE, 0); y <= pf_imin(row + FRINGE, layout->height - 1); y++) {
        for (int x = pf_imax(left - FRINGE, 0); x < right; x++) {
            const int at = y * layout->stride + x;
            if (!done[at] && (s->resting[at] || !s->mask[at]))
                absorb_pixel(s, at);
            done[at] = 1;
        }
    }
}

/* In a rehearsal time is out of joint, and only outlines mean anything. */
static bool judge(pf_scene *s, int blob, bool rehearsing)
{
    const pf_outline *o = &s->outline[blob];
    const float area = (float)s->shop->blobs.area[blob];
    if (!is_ghost(s, o, area))
        return !rehearsing && (is_light(s, o, area) || was_moved(s, blob, area));
    if (!rehearsing)
        count_colours(s, blob, &s->predicted, s->departed);
    return true;
}

void pf_absorb_ghosts(pf_scene *s, bool rehearsing)
{
    pf_workshop *shop = s->shop;
    const pf_blobs *blobs = &shop->blobs;
    if (!memchr(s->resting, 1, (size_t)pf_plane_length(&shop->layout)))
        return;
    pf_smooth(shop, s->resting);
    pf_blobs_find(&shop->blobs, &shop->layout, s->resting, 1);
    memset(s->outline, 0, (size_t)blobs->count * sizeof *s->outline);
    for (int i = 0; i < blobs->run_count; i++)
        trace_run(s, i);
    bool any = false;
    for (int blob = 0; blob < blobs->count; blob++)
        any |= s->outline[blob].absorbed = judge(s, blob, rehearsing);
    if (!any)
        return;
    memset(shop->scratch, 0, (size_t)pf_plane_length(&shop->layout));
    for (int i = 0; i < blobs->run_count; i++)
        if (s->outline[blobs->run[i].blob].absorbed)
            absorb_run(s, &blobs->run[i], shop->scratch);
}
