/* One frame: align it, fit w, weigh the residual, cut, and clean up. */
#include "model/scene.h"

#include <string.h>

#include "dsp/atoms.h"
#include "model/cleanup.h"
#include "util/clock.h"
#include "util/numeric.h"

/* One unit of residual is this multiple of a pixel's mean residual, plus these levels. */
static const float NOISE_GAIN = 2.0f;
static const float LUMA_FLOOR = 3.0f;
static const float COLOUR_FLOOR = 2.0f;
/* In units. The l1 penalty is 1. */
static const float SQUARE_PENALTY = 1.0f;

/* Frames. A flash or a glitch this short must not cost the background. */
enum { LONGEST_FLASH = 2 };
/* A camera that has pointed elsewhere for this long has been moved, not shaken. */
enum { MOST_DISPLACED = 5 * PF_TICKS_PER_SECOND };

static pf_image image_alloc(pf_arena *arena, const pf_layout *layout)
{
    pf_image image;
    for (int c = 0; c < PF_CHANNELS; c++)
        image.plane[c] = PF_NEW_PLANE(arena, layout, int16_t);
    return image;
}

static void dictionary_alloc(pf_dictionary *d, pf_arena *arena, const pf_layout *layout)
{
    const int band = PF_BAND_ROWS * layout->stride;
    d->layout = *layout;
    d->mean = image_alloc(arena, layout);
    for (int k = 0; k < PF_STORED_ATOMS; k++)
        for (int c = 0; c < PF_CHANNELS; c++)
            d->stored[k][c] = PF_NEW_PLANE(arena, layout, int8_t);
    d->x = PF_NEW(arena, float, band);
    d->y = PF_NEW(arena, float, band);
    for (int i = 0; i < band && !arena->failed; i++) {
        d->x[i] = pf_coordinate(i % layout->stride - PF_MARGIN, layout->width);
        d->y[i] = pf_coordinate(i / layout->stride, layout->height);
    }
}

void pf_scene_alloc(pf_scene *s, pf_arena *arena, pf_workshop *shop,
                    const pf_separator_settings *settings, const uint8_t *region)
{
    const pf_layout *layout = &shop->layout;
    s->shop = shop;
    s->settings = settings;
    s->region = region;
    dictionary_alloc(&s->dictionary, arena, layout);
    s->last_frame = image_alloc(arena, layout);
    s->frame = image_alloc(arena, layout);
    s->predicted = image_alloc(arena, layout);
    s->exact.background = image_alloc(arena, layout);
    s->covered = PF_NEW_PLANE(arena, layout, uint16_t);
    int16_t **words[] = {&s->noise[0],       &s->noise[1], &s->contrast,
                         &s->exact_contrast, &s->demand,   &s->capacity};
    for (size_t i = 0; i < sizeof words / sizeof *words; i++)
        *words[i] = PF_NEW_PLANE(arena, layout, int16_t);
    uint8_t **bytes[] = {&s->still,    &s->flicker,       &s->last_support, &s->near_mask,
                         &s->watched,  &s->support,       &s->mask,         &s->resting,
                         &s->strength, &s->exact.support, &s->exact.mask};
    for (size_t i = 0; i < sizeof bytes / sizeof *bytes; i++)
        *bytes[i] = PF_NEW_PLANE(arena, layout, uint8_t);
    s->fit = pf_fit_create(arena, layout);
    s->cut = pf_grid_cut_create(arena, layout);
    s->outline = pf_outlines_alloc(arena, layout);
}

float pf_scene_capacity(const pf_scene *s)
{
    return s->settings->groups ? SQUARE_PENALTY : 0;
}

pf_evidence pf_scene_evidence(const pf_scene *s)
{
    const float lambda = (float)s->settings->lambda;
    return (pf_evidence){
        .stride = s->shop->layout.stride,
        .frame = s->frame,
        .predicted = s->predicted,
        .contrast = s->contrast,
        .noise = {s->noise[0], s->noise[1]},
        .watched = s->watched,
        .noise_gain = NOISE_GAIN,
        .noise_floor = {LUMA_FLOOR * PF_LEVEL, COLOUR_FLOOR * PF_LEVEL},
        .raise = {lambda * pf_fmax(s->surprise[0], 1), lambda * pf_fmax(s->surprise[1], 1)},
        /* Without groups, a wide region still has to clear the same bar. */
        .threshold = 1 + SQUARE_PENALTY - pf_scene_capacity(s),
    };
}

typedef struct prediction {
    const pf_scene *scene;
    const float *w;
    const pf_image *out;
    int16_t *contrast;
} prediction;

static void predict_band(void *context, pf_band band)
{
    const prediction *p = context;
    const pf_scene *s = p->scene;
    s->shop->dsp.predict(p->out, p->contrast, &s->dictionary, p->w, &s->frame, band);
    pf_extend_words(&s->shop->layout, p->out->plane[0], band);
    pf_extend_words(&s->shop->layout, p->contrast, band);
}

void pf_scene_predict(pf_scene *s, const float *w, const pf_image *out, int16_t *contrast)
{
    pf_for_bands(s->shop->pool, &s->shop->layout, predict_band, &(prediction){s, w, out, contrast});
}

static void weigh_band(void *context, pf_band band)
{
    const pf_scene *s = context;
    const pf_layout layout = s->shop->layout;
    const pf_evidence evidence = pf_scene_evidence(s);
    s->shop->dsp.demand(s->demand, s->strength, &evidence, band);
    const int16_t capacity = (int16_t)(pf_scene_capacity(s) * PF_UNIT);
    for (int y = pf_imax(band.top, 1); y < pf_imin(band.top + band.rows, layout.height - 1); y++)
        for (int x = 1; x < layout.width - 1; x++)
            s->capacity[y * layout.stride + x] = capacity;
}

void pf_scene_separate(pf_scene *s, const pf_frame_view *frame, bool may_restart,
                       pf_frame_info *info)
{
    pf_workshop *shop = s->shop;
    double mark = 0;
    pf_lap(&mark);
    pf_scene_read_frame(s, frame, (pf_shift){0, 0});
    const pf_shift shift = pf_find_shift(s);
    if (shift.x || shift.y)
        pf_scene_read_frame(s, frame, shift);
    info->rounds = pf_fit_background(s);
    s->astonished = may_restart && s->surprise[0] > PF_NEW_SCENE ? s->astonished + 1 : 0;
    if (s->astonished > LONGEST_FLASH || (may_restart && s->displaced > MOST_DISPLACED)) {
        pf_scene_read_frame(s, frame, (pf_shift){0, 0});
        pf_scene_restart(s);
        info->rounds += pf_fit_background(s);
    }
    info->fit_time = pf_lap(&mark);

    pf_scene_predict(s, s->w, &s->predicted, s->contrast);
    pf_for_bands(shop->pool, &shop->layout, weigh_band, s);
    info->weigh_time = pf_lap(&mark);

    pf_grid_cut_solve(s->cut, &shop->dsp, shop->pool, s->demand, s->capacity, s->support);
    info->cut_time = pf_lap(&mark);

    pf_clean_up(shop, s->mask, s->support, s->strength);
    pf_dilate(shop, s->near_mask, s->mask);
    s->shown = (pf_answer){s->predicted, s->support, s->mask};
    info->clean_time = pf_lap(&mark);
}
