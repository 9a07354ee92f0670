/* Keeps the dictionary and the noise up to date with the frame just separated. */
#include <string.h>

#include "model/scene.h"
#include "util/numeric.h"

/* The share of the way that the mean and the noise go in each frame, and in each rehearsal. */
static const float MEAN_RATE = 0.015f;
static const float NOISE_RATE = 0.03f;
static const float REHEARSAL_MEAN_RATE = 0.05f;
static const float REHEARSAL_NOISE_RATE = 0.06f;

/* An atom is stored every so many frames, and whenever a frame is surprising. It replaces the one
 * least used, and starts with a usage that keeps it until it has had its chance. */
enum { STORE_PERIOD = 8 };
static const float WORTH_STORING = 1.8f;
static const float USAGE_RATE = 0.02f;
static const float NEW_USAGE = 0.2f;

/* Seconds for which foreground must be still before it is tested as a ghost, and for which a
 * ghost's colours are remembered. */
static const float REST_TIME = 0.75f;
static const float DEPARTED_TIME = 20.0f;
/* Seconds. A longer step between frames is an outage, during which nothing was seen to be still. */
static const double LONGEST_STEP = 2;

typedef struct update {
    const pf_scene *scene;
    pf_adaptation step;
    int replaced; /* the stored atom to overwrite, or -1 */
} update;

static void adapt_band(void *context, pf_band band)
{
    const update *u = context;
    const pf_scene *s = u->scene;
    const pf_dsp *dsp = &s->shop->dsp;
    if (u->replaced >= 0)
        dsp->store(s->dictionary.stored[u->replaced], &s->dictionary, s->w, &s->frame, s->near_mask,
                   band);
    dsp->track(&u->step, band);
    dsp->adapt(&u->step, &s->dictionary, s->w, band);
}

static int least_used_atom(pf_scene *s)
{
    int least_used = 0;
    for (int k = 0; k < PF_STORED_ATOMS; k++) {
        s->usage[k] += USAGE_RATE * (fabsf(s->w[PF_ATOM_STORED + k]) - s->usage[k]);
        if (s->usage[k] < s->usage[least_used])
            least_used = k;
    }
    return least_used;
}

void pf_fill_mean_margins(const pf_scene *s)
{
    const pf_layout *layout = &s->shop->layout;
    for (int c = 0; c < PF_CHANNELS; c++)
        for (int i = 0; i < pf_band_count(layout); i++)
            pf_extend_words(layout, s->dictionary.mean.plane[c], pf_band_at(layout, i));
}

/* `step` comes with its rates and times. */
static void adapt(pf_scene *s, pf_adaptation step, bool store, bool rehearsing)
{
    step.mean = s->dictionary.mean;
    step.last_frame = s->last_frame;
    memcpy(step.noise, s->noise, sizeof step.noise);
    step.covered = s->covered;
    step.still = s->still;
    step.flicker = s->flicker;
    step.last_support = s->last_support;
    step.resting = s->resting;
    step.lesson = s->shop->scratch;
    step.frame = s->frame;
    step.predicted = s->predicted;
    step.contrast = s->contrast;
    step.support = s->support;
    step.mask = s->mask;
    step.near_mask = s->near_mask;
    step.dither = (float)(s->frames++ * 157 % 256) / 256;
    const int least_used = least_used_atom(s);
    pf_for_bands(s->shop->pool, &s->shop->layout, adapt_band,
                 &(update){s, step, store ? least_used : -1});
    if (store) {
        s->w[PF_ATOM_STORED + least_used] = 0;
        s->usage[least_used] = NEW_USAGE;
    }
    pf_absorb_ghosts(s, rehearsing);
    pf_fill_mean_margins(s);

    const pf_image spare = s->last_frame;
    s->last_frame = s->frame;
    s->frame = spare;
}

static int advance_clocks(pf_scene *s, double interval)
{
    const float elapsed =
        s->tick_fraction + (float)(pf_dmin(interval, LONGEST_STEP) * PF_TICKS_PER_SECOND);
    const int ticks = (int)elapsed;
    s->tick_fraction = elapsed - (float)ticks;
    s->age = pf_imin(s->age + ticks, PF_MATURE);
    const bool stayed_away =
        abs(s->shift.x) + abs(s->shift.y) > 1 &&
        abs(s->shift.x - s->last_shift.x) + abs(s->shift.y - s->last_shift.y) <= 1;
    s->displaced = stayed_away ? s->displaced + ticks : 0;
    s->last_shift = s->shift;
    /* The last term takes the counts all the way to zero, and not into slow denormal numbers. */
    const float kept = 1 - (float)ticks / (DEPARTED_TIME * PF_TICKS_PER_SECOND);
    for (int bin = 0; bin < PF_COLOURS; bin++)
        s->departed[bin] = pf_fmax(s->departed[bin] * kept - 1e-3f, 0);
    return ticks;
}

/* A background just taken from one frame has whatever stood in that frame. So it learns fast, and
 * gives way to anything that lasts for half of its age. */
void pf_scene_adapt(pf_scene *s, double interval)
{
    const int ticks = advance_clocks(s, interval);
    if (s->astonished)
        return;
    const float haste = pf_fmax(s->surprise[0], 1), youth = 1 / (float)(s->age + 3);
    const pf_adaptation step = {
        .mean_rate = pf_fmin(pf_fmax(MEAN_RATE * haste * haste, youth), 0.5f),
        .noise_rate = pf_fmax(NOISE_RATE, youth / 2),
        .ticks = ticks,
        .hold = pf_imin((int)(s->settings->hold * PF_TICKS_PER_SECOND), s->age / 2 + 1),
        .rest = pf_iclamp(s->age / 4, 1, (int)(REST_TIME * PF_TICKS_PER_SECOND)),
    };
    adapt(s, step, s->frames % STORE_PERIOD == 0 || haste > WORTH_STORING, false);
}

void pf_scene_rehearse(pf_scene *s)
{
    const pf_adaptation step = {.mean_rate = REHEARSAL_MEAN_RATE,
                                .noise_rate = REHEARSAL_NOISE_RATE,
                                .ticks = 1,
                                .hold = INT16_MAX,
                                .rest = 1};
    if (s->surprise[0] <= PF_NEW_SCENE)
        adapt(s, step, true, true);
}

void pf_scene_restart(pf_scene *s)
{
    const size_t length = (size_t)pf_plane_length(&s->shop->layout);
    for (int c = 0; c < PF_CHANNELS; c++) {
        memcpy(s->dictionary.mean.plane[c], s->frame.plane[c], length * sizeof(int16_t));
        for (int k = 0; k < PF_STORED_ATOMS; k++)
            memset(s->dictionary.stored[k][c], 0, length);
    }
    pf_fill_mean_margins(s);
    memset(s->covered, 0, length * sizeof *s->covered);
    memset(s->near_mask, 0, length);
    memset(s->departed, 0, sizeof s->departed);
    memset(s->usage, 0, sizeof s->usage);
    memset(s->w, 0, sizeof s->w);
    s->w[PF_ATOM_MEAN] = 1;
    s->age = s->astonished = s->displaced = 0;
}
