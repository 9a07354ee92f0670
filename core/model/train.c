/* The first background is the median of some frames, which drops whatever passes through. The
 * frames are then replayed, which fills the dictionary and finds the ghosts of what stood still.
 */
#include "model/train.h"

#include <stdlib.h>
#include <string.h>

#include "model/stabilize.h"
#include "util/numeric.h"

enum { QUARTER_LEVEL = PF_LEVEL / 4 };

typedef struct training_set {
    pf_scene *scene;
    uint8_t *sample[PF_PREVIEW_SAMPLE]; /* the one that processing will follow comes first */
    int count, channels;
    size_t row_size, size; /* bytes */
    uint8_t *median;
    uint8_t *deviation[2][PF_PREVIEW_SAMPLE]; /* one row of each sample's, in quarter levels */
} training_set;

static pf_frame_view view_of(const training_set *l, const uint8_t *pixels)
{
    return (pf_frame_view){pixels, (ptrdiff_t)l->row_size, l->channels};
}

static int brightness(const training_set *l, const uint8_t *pixels)
{
    enum { STEP = 7 };
    size_t histogram[256] = {0}, below = 0;
    for (size_t i = 0; i < l->size; i += STEP)
        histogram[pixels[i]] += STEP;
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
            (int)(t->lighting_share * (float)first + t->lighting_levels))
            kept[count++] = l->sample[k];
    if (count >= (int)t->min_samples) {
        memcpy(l->sample, kept, (size_t)count * sizeof *kept);
        l->count = count;
    }
}

static void take_median(const training_set *l)
{
    const pf_frame_view median = view_of(l, l->median);
    l->scene->ws->dsp.median(l->median, l->sample, l->count, (int)l->size);
    pf_scene_read(l->scene, &median, (pf_shift){0, 0});
    pf_model_restart(&l->scene->model, &l->scene->y.image);
}

/* Moves a shaken sample onto the median. The rim that it leaves keeps its old pixels. */
static bool align(const training_set *l, uint8_t *sample)
{
    const pf_frame_view view = view_of(l, sample);
    pf_scene_read(l->scene, &view, (pf_shift){0, 0});
    const pf_shift shift =
        pf_find_shift(l->scene->ws, &l->scene->model, l->scene->y.image.plane[PF_LUMA]);
    const int height = l->scene->ws->layout.height, rows = height - abs(shift.y);
    const size_t across = (size_t)abs(shift.x) * (size_t)l->channels;
    for (int i = 0; i < rows && (shift.x || shift.y); i++) {
        const int y = shift.y > 0 ? i : height - 1 - i;
        memmove(sample + (size_t)y * l->row_size + (shift.x < 0 ? across : 0),
                sample + (size_t)(y + shift.y) * l->row_size + (shift.x > 0 ? across : 0),
                l->row_size - across);
    }
    return shift.x || shift.y;
}

static void measure_deviation(const training_set *l, int k, int y)
{
    const pf_scene *s = l->scene;
    const int width = s->ws->layout.width, at = y * s->ws->layout.stride;
    const pf_image frame = s->y.image, mean = s->model.dictionary.mean;
    s->ws->dsp.unpack(&frame, at, l->sample[k] + (size_t)y * l->row_size, l->channels, width);
    uint8_t *restrict luma = l->deviation[0][k], *restrict colour = l->deviation[1][k];
    for (int x = 0; x < width; x++) {
        int size[PF_CHANNELS];
        for (int c = 0; c < PF_CHANNELS; c++)
            size[c] = abs(frame.plane[c][at + x] - mean.plane[c][at + x]);
        luma[x] = (uint8_t)pf_imin(size[0] / QUARTER_LEVEL, 255);
        colour[x] = (uint8_t)pf_imin((size[1] + size[2]) / (2 * QUARTER_LEVEL), 255);
    }
}

static void measure_noise(const training_set *l)
{
    const pf_scene *s = l->scene;
    const pf_layout *layout = &s->ws->layout;
    for (int y = 0; y < layout->height; y++) {
        for (int k = 0; k < l->count; k++)
            measure_deviation(l, k, y);
        for (int component = 0; component < PF_COMPONENTS; component++) {
            s->ws->dsp.median(l->median, l->deviation[component], l->count, layout->width);
            for (int x = 0; x < layout->width; x++)
                s->model.history.noise[component][y * layout->stride + x] =
                    (int16_t)(l->median[x] * QUARTER_LEVEL);
        }
    }
}

static void forget_motion(pf_scene *s)
{
    const size_t length = (size_t)pf_plane_length(&s->ws->layout);
    memset(s->model.history.foreground_ticks, 0,
           length * sizeof *s->model.history.foreground_ticks);
    memset(s->model.history.still, 0, length);
    memset(s->model.history.flicker, 0, length);
    memset(s->model.history.last_support, 0, length);
}

/* Away from the first sample and back, so that the model ends up nearest to it. */
static void replay(const training_set *l)
{
    for (int step = 1 - l->count; step < l->count; step++) {
        const pf_frame_view view = view_of(l, l->sample[l->count - 1 - abs(step)]);
        pf_scene_separate(l->scene, &view, false, &(pf_frame_info){0});
        pf_scene_replay(l->scene);
        memset(l->scene->model.history.flicker, 0, (size_t)pf_plane_length(&l->scene->ws->layout));
    }
}

pf_status pf_train(pf_scene *s, uint8_t *const *samples, int count, int channels, bool from_start)
{
    if (count < 1)
        return PF_ERR_NOT_LEARNED;
    const pf_layout *layout = &s->ws->layout;
    pf_arena arena = {0};
    training_set l = {.scene = s, .count = count, .channels = channels};
    l.row_size = (size_t)layout->width * (size_t)channels;
    l.size = l.row_size * (size_t)layout->height;
    l.median = PF_NEW(&arena, uint8_t, l.size);
    for (int k = 0; k < count; k++) {
        l.sample[k] = samples[from_start ? k : count - 1 - k];
        for (int component = 0; component < PF_COMPONENTS; component++)
            l.deviation[component][k] = PF_NEW(&arena, uint8_t, layout->width);
    }
    const bool failed = arena.failed;
    if (!failed) {
        keep_one_lighting(&l);
        take_median(&l);
        bool shaken = false;
        for (int k = 0; k < l.count; k++)
            shaken |= align(&l, l.sample[k]);
        if (shaken)
            take_median(&l);
        measure_noise(&l);
        forget_motion(s);
        s->model.age = PF_MATURE;
        replay(&l);
        forget_motion(s);
        s->model.frames = 0;
        s->model.tick_fraction = 0;
    }
    pf_arena_free(&arena);
    return failed ? PF_ERR_MEMORY : PF_OK;
}
