/* The public calls: checks, the learning phase, and the choice between the two presets. */
#include "model/separator.h"

#include <stdlib.h>
#include <string.h>

#include "model/background.h"
#include "model/cleanup.h"
#include "model/convert.h"
#include "model/paper.h"
#include "model/sighting.h"
#include "model/train.h"
#include "util/clock.h"
#include "util/numeric.h"

/* Large frames are learned from fewer samples. */
enum { SAMPLE_BYTES = 64 << 20, MIN_SAMPLES = 10 };

void pf_separator_defaults(pf_separator_settings *settings, pf_preset preset)
{
    const bool paper = preset == PF_PRESET_PAPER;
    *settings = (pf_separator_settings){
        .preset = preset,
        .train = paper ? 200 : 50,
        .threads = 1,
        .lambda = paper ? 0.14 : 1,
        .tolerance = paper ? 1e-4 : 0,
        .hold = 60,
        .groups = 1,
        .clean_up = !paper,
    };
}

static bool is_paper(const pf_separator *s)
{
    return s->settings.preset == PF_PRESET_PAPER;
}

static pf_status check_adjustable(const pf_separator_settings *s, pf_preset preset)
{
    if (!isfinite(s->lambda + s->tolerance + s->hold + s->min_size))
        return PF_ERR_NOT_FINITE;
    const bool valid = s->lambda >= 1e-6 && s->lambda <= 1e6 && s->min_size >= 0 && s->hold >= 0 &&
                       s->hold <= PF_MAX_HOLD && s->tolerance >= 0 &&
                       (s->tolerance > 0 || preset != PF_PRESET_PAPER);
    return valid ? PF_OK : PF_ERR_ARGUMENT;
}

pf_status pf_reserve_solver(pf_separator *s, int atoms)
{
    const pf_layout *layout = &s->ws.layout;
    const int channels = is_paper(s) ? s->channels : PF_CHANNELS;
    const double values = (double)layout->width * layout->height * channels;
    if (atoms <= s->solver.atoms)
        return PF_OK;
    if (atoms > PF_MAX_ATOMS || values * atoms * sizeof(double) > PF_MAX_DICTIONARY_MB * 0x1p20)
        return PF_ERR_TOO_LARGE;
    pf_arena arena = {0};
    pf_frame_solver solver = {
        .interrupted = s->settings.interrupted, .user = s->settings.user, .dsp = &s->ws.dsp};
    pf_frame_solver_alloc(&solver, &arena, layout->width, layout->height, channels, atoms);
    if (arena.failed) {
        pf_arena_free(&arena);
        return PF_ERR_MEMORY;
    }
    pf_arena_free(&s->solver_arena);
    s->solver_arena = arena;
    s->solver = solver;
    return PF_OK;
}

static pf_status allocate(pf_separator *s, int width, int height)
{
    pf_workspace *ws = &s->ws;
    ws->layout = pf_layout_for(width, height);
    const pf_status status = is_paper(s)                 ? pf_reserve_solver(s, s->settings.train)
                             : s->settings.tolerance > 0 ? pf_reserve_solver(s, PF_ATOMS)
                                                         : PF_OK;
    if (status)
        return status;
    pf_dsp_init(&ws->dsp, s->settings.plain_c ? PF_ISA_PLAIN : PF_ISA_AVX512);
    ws->tuning = pf_default_tuning();
    ws->pool = pf_pool_create(s->settings.threads);
    ws->scratch = PF_NEW_PLANE(&s->arena, &ws->layout, uint8_t);
    pf_blobs_alloc(&ws->blobs, &s->arena, &ws->layout);
    pf_region_alloc(&s->region, &s->arena, &ws->layout);
    if (is_paper(s)) {
        s->support = PF_NEW_PLANE(&s->arena, &ws->layout, uint8_t);
        s->mask = PF_NEW_PLANE(&s->arena, &ws->layout, uint8_t);
        s->packed = PF_NEW(&s->arena, uint8_t, width * height * s->channels);
    } else {
        pf_scene_alloc(&s->scene, &s->arena, ws, &s->settings, &s->region);
    }
    s->samples = (pf_training_frames){
        .row_size = (size_t)width * (size_t)s->channels,
        .rows = height,
        .thin = !is_paper(s),
    };
    pf_separator_relearn(s);
    return s->arena.failed || !ws->pool ? PF_ERR_MEMORY : pf_separator_set_region(s, NULL, 0);
}

pf_status pf_separator_create(pf_separator **separator, int width, int height, int channels,
                              const pf_separator_settings *settings)
{
    if (!separator)
        return PF_ERR_ARGUMENT;
    *separator = NULL;
    pf_separator_settings defaults;
    pf_separator_defaults(&defaults, PF_PRESET_DEFAULT);
    settings = settings ? settings : &defaults;
    if ((channels != 1 && channels != 3) ||
        (settings->preset != PF_PRESET_DEFAULT && settings->preset != PF_PRESET_PAPER) ||
        settings->train < 1 || settings->threads < 1 || settings->threads > PF_MAX_THREADS)
        return PF_ERR_ARGUMENT;
    pf_status status = pf_check_size(width, height);
    if (!status)
        status = check_adjustable(settings, settings->preset);
    if (status)
        return status;
    pf_separator *s = calloc(1, sizeof *s);
    if (!s)
        return PF_ERR_MEMORY;
    s->settings = *settings;
    s->channels = channels;
    status = allocate(s, width, height);
    if (status)
        pf_separator_destroy(s);
    else
        *separator = s;
    return status;
}

void pf_separator_destroy(pf_separator *s)
{
    if (!s)
        return;
    pf_pool_destroy(s->ws.pool);
    pf_training_frames_clear(&s->samples);
    pf_arena_free(&s->solver_arena);
    pf_arena_free(&s->arena);
    free(s);
}

pf_status pf_separator_adjust(pf_separator *s, const pf_separator_settings *settings)
{
    if (!s || !settings)
        return PF_ERR_ARGUMENT;
    pf_status status = check_adjustable(settings, s->settings.preset);
    if (!status && !is_paper(s) && settings->tolerance > 0)
        status = pf_reserve_solver(s, PF_ATOMS);
    if (status)
        return status;
    s->settings.lambda = settings->lambda;
    s->settings.tolerance = settings->tolerance;
    s->settings.hold = settings->hold;
    s->settings.min_size = settings->min_size;
    s->settings.groups = settings->groups;
    s->settings.clean_up = settings->clean_up;
    s->settings.freeze = settings->freeze;
    s->settings.fixed_camera = settings->fixed_camera;
    return PF_OK;
}

static bool holds_rows(const pf_separator *s, const uint8_t *pixels, ptrdiff_t stride, int channels)
{
    return pixels && labs(stride) >= (long)s->ws.layout.width * channels;
}

pf_status pf_separator_set_region(pf_separator *s, const uint8_t *region, ptrdiff_t stride)
{
    if (!s || (region && !holds_rows(s, region, stride, 1)))
        return PF_ERR_ARGUMENT;
    pf_region_draw(&s->region, &s->ws.layout, region, stride);
    pf_region_place(&s->region, &s->ws,
                    s->learned && !is_paper(s) ? s->scene.model.view : pf_identity());
    return PF_OK;
}

void pf_separator_relearn(pf_separator *s)
{
    if (!s)
        return;
    pf_training_frames_clear(&s->samples);
    const int affordable =
        (int)(SAMPLE_BYTES / (s->samples.row_size * (size_t)s->samples.rows)) & ~1;
    s->samples.capacity =
        is_paper(s) ? s->settings.train : pf_iclamp(affordable, MIN_SAMPLES, PF_PREVIEW_SAMPLE);
    s->learned = s->previewed = false;
    s->last_mask = NULL;
}

static bool holds_frame(const pf_separator *s, const pf_pixels *p)
{
    if (!p || (unsigned)p->format > (s->channels == 1 ? PF_GREY : PF_YUV444))
        return false;
    const int width = p->format == PF_YUV444 ? s->ws.layout.width : (s->ws.layout.width + 1) / 2;
    for (int c = 1; p->format >= PF_YUV420 && c < PF_CHANNELS; c++)
        if (!p->plane[c] || labs(p->stride[c]) < width)
            return false;
    return holds_rows(s, p->plane[0], p->stride[0], pf_pixel_size(p->format));
}

static pf_status offer_sample(pf_separator *s, const pf_pixels *frame)
{
    uint8_t *sample = pf_training_frames_offer(&s->samples);
    if (sample)
        pf_repack(&s->ws, sample, s->channels, frame);
    return s->samples.failed ? PF_ERR_MEMORY : PF_OK;
}

pf_status pf_separator_preview_pixels(pf_separator *s, const pf_pixels *frame)
{
    if (!s || !holds_frame(s, frame))
        return PF_ERR_ARGUMENT;
    const pf_status status = s->learned ? PF_OK : offer_sample(s, frame);
    s->previewed |= !s->learned && !status;
    return status;
}

pf_status pf_separator_preview(pf_separator *s, const uint8_t *frame, ptrdiff_t stride)
{
    const pf_pixels pixels = pf_packed_pixels(frame, stride, s ? s->channels : 1);
    return pf_separator_preview_pixels(s, &pixels);
}

int pf_separator_skip_preview(pf_separator *s)
{
    return s && s->previewed && !s->learned ? pf_training_frames_skip(&s->samples) : 0;
}

pf_status pf_separator_learn(pf_separator *s)
{
    if (!s || s->learned)
        return s ? PF_OK : PF_ERR_ARGUMENT;
    if (!s->samples.count)
        return PF_ERR_NOT_LEARNED;
    pf_status status;
    if (is_paper(s)) {
        status = pf_reserve_solver(s, s->samples.count);
        if (!status)
            pf_paper_learn(&s->solver, s->samples.frame, s->samples.count);
    } else {
        pf_region_place(&s->region, &s->ws, pf_identity());
        status = pf_train(&s->scene, &s->samples, s->channels, s->previewed);
        if (!status)
            pf_training_frames_clear(&s->samples);
    }
    s->learned = !status;
    return status;
}

static void separate_as_paper(pf_separator *s, const pf_pixels *frame, uint8_t *mask,
                              ptrdiff_t mask_stride, pf_frame_info *info)
{
    const pf_layout *layout = &s->ws.layout;
    double mark = 0;
    pf_lap(&mark);
    pf_repack(&s->ws, s->packed, s->channels, frame);
    pf_paper_solve(&s->solver, &s->settings, s->packed);
    pf_frame_solver_mask(&s->solver, s->support, layout->stride);
    info->cut_time = pf_lap(&mark);
    pf_clear_tiles(layout, s->mask, NULL);
    if (s->settings.clean_up)
        info->left_out = (double)pf_clean_up(&s->ws, s->mask, s->support, s->settings.min_size) /
                         (layout->width * layout->height);
    const uint8_t *plane = s->last_mask = s->settings.clean_up ? s->mask : s->support;
    for (ptrdiff_t y = 0; y < layout->height; y++)
        for (ptrdiff_t x = 0, at = y * layout->stride; x < layout->width; x++, at++)
            mask[y * mask_stride + x] = plane[at] & s->region.plane[at];
    info->clean_time = pf_lap(&mark);
}

/* Writes the mask of the frame that the scene has just separated, and learns from it. */
static void finish_scene(pf_separator *s, double interval, uint8_t *mask, ptrdiff_t mask_stride,
                         pf_frame_info *info)
{
    double mark = 0;
    pf_lap(&mark);
    info->camera_lost = s->scene.is_blind;
    if (s->settings.tolerance > 0 && !info->camera_lost)
        pf_scene_refine(&s->scene, &s->solver, info);
    info->cut_time += pf_lap(&mark);
    s->last_mask = pf_scene_write_mask(&s->scene, mask, mask_stride);
    s->last_frame = s->scene.y.image;
    pf_scene_update(&s->scene, interval);
    info->update_time = pf_lap(&mark);
}

/* Turns ones into 255, and returns their share of the frame. */
static double finish_mask(const pf_separator *s, uint8_t *mask, ptrdiff_t stride)
{
    const pf_layout layout = s->ws.layout;
    int count = 0;
    for (ptrdiff_t y = 0; y < layout.height; y++) {
        uint8_t *restrict row = mask + y * stride;
        uint16_t in_row = 0;
        for (int x = 0; x < layout.width; x++) {
            const uint8_t on = row[x];
            in_row = (uint16_t)(in_row + on);
            row[x] = (uint8_t)-on;
        }
        count += in_row;
    }
    return (double)count / (layout.width * layout.height);
}

pf_status pf_separator_process_pixels(pf_separator *s, const pf_pixels *frame, double interval,
                                      uint8_t *mask, ptrdiff_t mask_stride, pf_frame_info *info)
{
    if (!s || !holds_frame(s, frame) || !holds_rows(s, mask, mask_stride, 1) || !(interval >= 0))
        return PF_ERR_ARGUMENT;
    pf_frame_info unwanted;
    info = info ? info : &unwanted;
    *info = (pf_frame_info){.objective = NAN, .gap = NAN};
    if (!s->learned && !s->previewed && s->samples.offered < s->settings.train) {
        info->learning = 1;
        for (ptrdiff_t y = 0; y < s->ws.layout.height; y++)
            memset(mask + y * mask_stride, 0, (size_t)s->ws.layout.width);
        return offer_sample(s, frame);
    }
    const pf_status status = pf_separator_learn(s);
    if (status)
        return status;

    if (is_paper(s)) {
        separate_as_paper(s, frame, mask, mask_stride, info);
    } else {
        pf_scene_separate(&s->scene, frame, PF_RUNNING, info);
        finish_scene(s, interval, mask, mask_stride, info);
    }
    info->foreground = finish_mask(s, mask, mask_stride);
    if (s->settings.tolerance > 0 && !info->camera_lost) {
        info->rounds = s->solver.rounds;
        info->objective = s->solver.objective;
        info->gap = s->solver.gap;
    }
    return PF_OK;
}

pf_status pf_separator_process(pf_separator *s, const uint8_t *frame, ptrdiff_t stride,
                               double interval, uint8_t *mask, ptrdiff_t mask_stride,
                               pf_frame_info *info)
{
    const pf_pixels pixels = pf_packed_pixels(frame, stride, s ? s->channels : 1);
    return pf_separator_process_pixels(s, &pixels, interval, mask, mask_stride, info);
}

pf_status pf_separator_skim(pf_separator *s, const pf_pixels *frame, double interval,
                            pf_expectation expected, uint8_t *mask, ptrdiff_t mask_stride,
                            pf_frame_info *info)
{
    if (!s || !holds_frame(s, frame) || !holds_rows(s, mask, mask_stride, 1) || !(interval >= 0) ||
        (unsigned)expected > PF_STILL_THERE || !info)
        return PF_ERR_ARGUMENT;
    *info = (pf_frame_info){.objective = NAN, .gap = NAN};
    /* The paper preset always has a tolerance. */
    if (!s->learned || s->settings.tolerance > 0 ||
        !pf_scene_skim(&s->scene, frame, expected, info)) {
        info->unexpected = 1;
        s->last_mask = NULL;
        return PF_OK;
    }
    finish_scene(s, interval, mask, mask_stride, info);
    info->foreground = finish_mask(s, mask, mask_stride);
    return PF_OK;
}

pf_sighting pf_separator_sighting(const pf_separator *s)
{
    pf_sighting sighting = {&s->ws.layout,         &s->ws.tuning,
                            s->last_mask,          .region = s->region.plane,
                            .view = pf_identity(), .anchor_step = pf_identity()};
    if (s->last_mask && !is_paper(s)) {
        sighting.region = s->scene.y.valid;
        sighting.change = s->scene.model.history.change;
        sighting.colours = &s->last_frame;
        sighting.view = s->scene.model.view;
        sighting.anchor_step = s->scene.anchor_step;
    }
    return sighting;
}

pf_status pf_separator_background(const pf_separator *s, uint8_t *frame, ptrdiff_t stride)
{
    if (!s || !holds_rows(s, frame, stride, s->channels))
        return PF_ERR_ARGUMENT;
    if (!s->learned)
        return PF_ERR_NOT_LEARNED;
    if (is_paper(s))
        pf_paper_write_background(&s->solver, frame, stride);
    else
        pf_write_background(&s->scene, frame, stride, s->channels);
    return PF_OK;
}
