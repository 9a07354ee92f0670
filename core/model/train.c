/* The first background is a median of some frames, which drops whatever passes through. The frames
 * are then replayed, which fills the dictionary and finds the ghosts of what stood still. */
#include "model/train.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "model/convert.h"
#include "model/median.h"
#include "util/numeric.h"

enum { QUARTER_LEVEL = PF_LEVEL / 4, ALL_REPLAYED = 8 };
/* The least span of a step. Foliage hardly moves from one frame to the next. */
enum { STEP_FRAMES = 4 };

typedef struct training_set {
    pf_scene *scene;
    uint8_t *sample[PF_PREVIEW_SAMPLE]; /* the one that processing will follow comes first */
    int count, channels;
    int lag;               /* samples from the start of a step to its end */
    size_t row_size, size; /* bytes */
    uint8_t *median;
    pf_median consensus;
    pf_image rows[2];                    /* one row of each of two samples */
    uint8_t *step[2][PF_PREVIEW_SAMPLE]; /* one row of the steps, in quarter levels */
} training_set;

static pf_pixels view_of(const training_set *l, const uint8_t *pixels)
{
    return pf_packed_pixels(pixels, (ptrdiff_t)l->row_size, l->channels);
}

static int brightness(const training_set *l, const uint8_t *pixels)
{
    /* Some 30,000 bytes, of each channel in turn. */
    const size_t step = l->size / 180000 * 6 + 7;
    size_t histogram[256] = {0}, below = 0;
    for (size_t i = 0; i < l->size; i += step)
        histogram[pixels[i]] += step;
    int level = 0;
    while ((below += histogram[level]) < l->size / 2)
        level++;
    return level;
}

/* A median across a light switch would belong to neither side of it. */
static void keep_one_lighting(training_set *l)
{
    const pf_tuning *t = &l->scene->ws->tuning;
    uint8_t *kept[PF_PREVIEW_SAMPLE];
    int count = 0;
    const int first = brightness(l, l->sample[0]);
    for (int k = 0; k < l->count; k++)
        if (abs(brightness(l, l->sample[k]) - first) <=
            (int)(t->lighting_share * (float)first + t->still_levels))
            kept[count++] = l->sample[k];
    if (count >= (int)t->min_samples) {
        memcpy(l->sample, kept, (size_t)count * sizeof *kept);
        l->count = count;
    }
}

/* Makes one sample the whole background, for others to be aligned to. */
static void take_as_background(const training_set *l, const uint8_t *sample)
{
    const pf_pixels view = view_of(l, sample);
    pf_scene_read(l->scene, &view);
    pf_model_restart(&l->scene->model, &l->scene->y.image);
}

static pf_alignment find_view(const training_set *l, const uint8_t *sample)
{
    pf_scene *s = l->scene;
    const pf_pixels view = view_of(l, sample);
    pf_read_frame(s->ws, &s->y, &view, NULL);
    return pf_align(&s->aligner, s->ws, &s->model, s->y.image.plane[PF_LUMA]);
}

/* Whether two samples from the middle of the training have one view. */
static bool is_at_rest(const training_set *l)
{
    take_as_background(l, l->sample[l->count / 2 - 1]);
    const pf_alignment found = find_view(l, l->sample[l->count / 2]);
    return !found.is_lost && pf_is_identity(&found.view);
}

/* Brings the samples to the first one's position, and leaves out those that show too little of its
 * view. If that is nearly all of them and the camera is at rest, it is the first that is at odds,
 * as when someone covers the lens. */
static void align_samples(training_set *l)
{
    pf_scene *s = l->scene;
    const pf_layout *layout = &s->ws->layout;
    const pf_tuning *t = &s->ws->tuning;
    const float reach =
        2 * t->max_displacement * hypotf((float)layout->width, (float)layout->height);
    uint8_t *kept[PF_PREVIEW_SAMPLE] = {l->sample[0]};
    int count = 1;
    memset(s->model.history.noise[PF_LUMA], 0, (size_t)pf_plane_length(layout) * sizeof(int16_t));
    take_as_background(l, l->sample[0]);
    for (int k = 1; k < l->count; k++) {
        const pf_alignment found = find_view(l, l->sample[k]);
        if (found.is_lost || pf_displacement(&found.view, layout->width, layout->height) > reach)
            continue;
        kept[count++] = l->sample[k];
        s->model.view = found.view;
        if (pf_is_identity(&found.view))
            continue;
        s->y.valid = s->region->plane;
        pf_scene_align(s);
        pf_write_image(s->ws, &s->y.image, l->sample[k], (ptrdiff_t)l->row_size, l->channels);
    }
    if (count < l->count && (count >= (int)t->min_samples || !is_at_rest(l))) {
        memcpy(l->sample, kept, (size_t)count * sizeof *kept);
        l->count = count;
    }
}

static void take_median(const training_set *l)
{
    pf_consensus_median(&l->consensus, l->scene->ws, l->sample, l->count, l->median);
    take_as_background(l, l->median);
}

/* The steps from each sample to a later one, along one row. Unlike distances from the median, they
 * are small under a light that drifts and on someone who lingers. */
static void measure_steps(const training_set *l, int y)
{
    const pf_scene *s = l->scene;
    const int width = s->ws->layout.width;
    const pf_image *rows = l->rows;
    for (int k = 0; k + l->lag < l->count; k++) {
        for (int end = 0; end < 2; end++) {
            const pf_pixels sample = view_of(l, l->sample[k + end * l->lag]);
            s->ws->dsp.unpack(&rows[end], 0, &sample, 0, y, width);
        }
        uint8_t *restrict luma = l->step[PF_LUMA][k];
        uint8_t *restrict chroma = l->step[PF_CHROMA][k];
        for (int x = 0; x < width; x++) {
            int size[PF_CHANNELS];
            for (int c = 0; c < PF_CHANNELS; c++)
                size[c] = abs(rows[0].plane[c][x] - rows[1].plane[c][x]);
            luma[x] = (uint8_t)pf_imin(size[0] / QUARTER_LEVEL, 255);
            chroma[x] = (uint8_t)pf_imin((size[1] + size[2]) / (2 * QUARTER_LEVEL), 255);
        }
    }
}

static void measure_noise(const training_set *l)
{
    const pf_workspace *ws = l->scene->ws;
    const int steps = pf_imax(l->count - l->lag, 1),
              rank = (int)((float)(steps - 1) * ws->tuning.step_quantile + 0.5f);
    const int gain = (int)(QUARTER_LEVEL * ws->tuning.step_gain);
    for (int y = 0; y < ws->layout.height; y++) {
        measure_steps(l, y);
        for (int k = 0; k < PF_COMPONENTS; k++) {
            int16_t *noise = l->scene->model.history.noise[k] + (ptrdiff_t)y * ws->layout.stride;
            ws->dsp.select(l->median, l->step[k], steps, rank, ws->layout.width);
            for (int x = 0; x < ws->layout.width; x++)
                noise[x] = (int16_t)(l->median[x] * gain);
        }
    }
    pf_model_fill_margins(&l->scene->model);
}

static void forget_motion(pf_scene *s)
{
    const size_t length = (size_t)pf_plane_length(&s->ws->layout);
    memset(s->model.history.foreground_ticks, 0,
           length * sizeof *s->model.history.foreground_ticks);
    memset(s->model.history.peak, 0, length * sizeof(int16_t));
    memset(s->model.history.still, 0, length);
    memset(s->model.history.change, 0, length);
    memset(s->model.life, 0, length);
}

/* Plays every other sample through the model, the first one last, so that the model ends up nearest
 * to where processing starts. Playing them all gains nothing. */
static void replay(const training_set *l, pf_training_frames *samples)
{
    const int step = l->count > ALL_REPLAYED ? 2 : 1;
    for (int k = 1; step > 1 && k < l->count; k += step)
        pf_training_frames_release(samples, l->sample[k]);
    for (int k = (l->count - 1) / step * step; k >= 0; k -= step) {
        const pf_pixels view = view_of(l, l->sample[k]);
        pf_scene_separate(l->scene, &view, PF_REPLAYED, &(pf_frame_info){0});
        pf_scene_replay(l->scene);
        pf_training_frames_release(samples, l->sample[k]);
    }
}

pf_status pf_train(pf_scene *s, pf_training_frames *samples, int channels, bool from_start)
{
    const int count = samples->count;
    if (count < 1)
        return PF_ERR_NOT_LEARNED;
    assert(count <= PF_PREVIEW_SAMPLE);
    const pf_layout *layout = &s->ws->layout;
    pf_arena arena = {0};
    training_set l = {.scene = s, .count = count, .channels = channels};
    l.row_size = (size_t)layout->width * (size_t)channels;
    l.size = l.row_size * (size_t)layout->height;
    l.median = PF_NEW(&arena, uint8_t, l.size);
    pf_median_alloc(&l.consensus, &arena, layout, channels, count);
    for (int k = 0; k < 2; k++)
        for (int c = 0; c < PF_CHANNELS; c++)
            l.rows[k].plane[c] = PF_NEW(&arena, int16_t, layout->width);
    for (int k = 0; k < count; k++) {
        l.sample[k] = samples->frame[from_start ? k : count - 1 - k];
        for (int component = 0; component < PF_COMPONENTS; component++)
            l.step[component][k] = PF_NEW(&arena, uint8_t, layout->width + PF_SELECT_BLOCK);
    }
    if (arena.failed) {
        pf_arena_free(&arena);
        return PF_ERR_MEMORY;
    }
    pf_model_forget_scene(&s->model);
    keep_one_lighting(&l);
    if (!s->settings->fixed_camera)
        align_samples(&l);
    take_median(&l);
    /* Frames that were read ahead may be any time apart, and are usually far. */
    const int lag = from_start ? 1 : (int)(STEP_FRAMES / samples->spacing);
    l.lag = pf_iclamp(lag, 1, pf_imax(l.count / 4, 1));
    measure_noise(&l);
    pf_arena_free(&arena);
    forget_motion(s);
    s->model.age = PF_MATURE;
    s->shown = NULL;
    replay(&l, samples);
    forget_motion(s);
    s->model.frames = 0;
    s->model.tick_fraction = 0;
    s->model.lost = 0;
    return PF_OK;
}
