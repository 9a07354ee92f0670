/* Usage: stages FRAME. Runs the demo up to that frame, and prints what each stage makes of it.
 * For each plane, stdout gets a line with its name and then its values, as floats. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "dsp/weights.h"
#include "io/input/demo/demo_scene.h"
#include "model/separator.h"

enum { WIDTH = PF_DEMO_WIDTH, HEIGHT = PF_DEMO_HEIGHT, ROW_BYTES = 3 * WIDTH };
static const double INTERVAL = 1.0 / 25;

static float values[HEIGHT][WIDTH];

#define FOR_EACH_VALUE(layout)       \
    for (int y = 0; y < HEIGHT; y++) \
        for (int x = 0, at = y * (layout)->stride; x < WIDTH; x++, at++)

/* Leaves `values` at zero for the next plane. */
static void print_values(const char *name)
{
    puts(name);
    fwrite(values, sizeof values, 1, stdout);
    memset(values, 0, sizeof values);
}

static void print_words(const char *name, const pf_layout *layout, const int16_t *plane, float unit)
{
    FOR_EACH_VALUE (layout)
        values[y][x] = (float)plane[at] / unit;
    print_values(name);
}

static void print_flags(const char *name, const pf_layout *layout, const uint8_t *plane)
{
    FOR_EACH_VALUE (layout)
        values[y][x] = plane[at] != 0;
    print_values(name);
}

static void print_image(const char *name, const pf_layout *layout, const pf_image *image)
{
    for (int c = 0; c < PF_CHANNELS; c++)
        print_words(name, layout, image->plane[c], PF_LEVEL);
}

static void print_points(pf_scene *s)
{
    pf_landmarks *landmarks = &s->aligner.landmarks[0];
    pf_choose_landmarks(landmarks, &s->aligner.background, 0, &s->model, &s->ws->tuning, 1);
    for (int i = 0; i < landmarks->count; i++)
        values[landmarks->point[i].y][landmarks->point[i].x] = 1;
    print_values("landmarks");
    for (int i = 0; i < s->sample.count; i++)
        values[s->sample.pixel[i].y][s->sample.pixel[i].x] = 1;
    print_values("sample");
}

static void print_background(const pf_scene *s)
{
    const pf_layout *layout = &s->ws->layout;
    print_image("mean", layout, &s->model.dictionary.mean);
    for (int c = 0; c < PF_CHANNELS; c++) {
        FOR_EACH_VALUE (layout) {
            const bool is_mean = s->shortcut.is_mean[pf_tile_of(layout, x, y)];
            const pf_image *image = is_mean ? &s->model.dictionary.mean : &s->shortcut.background;
            values[y][x] = (float)image->plane[c][at] / PF_LEVEL;
        }
        print_values("background");
    }
    FOR_EACH_VALUE (layout) {
        float weights[PF_COMPONENTS];
        pf_noise_weights(weights, &s->model.dictionary, &s->comparison, at);
        values[y][x] = 1 / weights[PF_LUMA] / PF_LEVEL;
    }
    print_values("scale");
}

static void print_cut(pf_scene *s)
{
    const pf_layout *layout = &s->ws->layout;
    /* The cut has used up the demands and capacities. */
    pf_weigh_frame(&s->weights, s->ws, &s->comparison, s->shortcut.active, true);
    FOR_EACH_VALUE (layout)
        values[y][x] = s->shortcut.active[pf_tile_of(layout, x, y)];
    print_values("active");
    print_words("evidence", layout, s->weights.planes.evidence, PF_UNIT);
    print_words("capacity", layout, s->weights.planes.capacity, PF_UNIT);
    print_words("demand", layout, s->weights.planes.demand, PF_UNIT);
    print_flags("support", layout, s->shortcut.support);
    print_flags("mask", layout, s->shortcut.mask);
}

static pf_status run_until(pf_separator *separator, int last, uint8_t *frame)
{
    static uint8_t mask[HEIGHT * WIDTH];
    pf_status status = PF_OK;
    for (int i = 0; i < PF_DEMO_FRAMES && !status; i++) {
        pf_demo_draw(i, frame, ROW_BYTES);
        status = pf_separator_preview(separator, frame, ROW_BYTES);
    }
    for (int i = 0; i < last && !status; i++) {
        pf_demo_draw(i, frame, ROW_BYTES);
        status = pf_separator_process(separator, frame, ROW_BYTES, INTERVAL, mask, WIDTH, NULL);
    }
    return status;
}

int main(int argc, char **argv)
{
    static uint8_t frame[HEIGHT * ROW_BYTES];
    const int index = argc == 2 ? (int)strtol(argv[1], NULL, 10) : 0;
    pf_separator *separator;
    if (index < 1 || pf_separator_create(&separator, WIDTH, HEIGHT, 3, NULL) ||
        run_until(separator, index, frame))
        return 1;

    pf_scene *s = &separator->scene;
    const pf_pixels pixels = pf_packed_pixels(frame, ROW_BYTES, 3);
    pf_demo_draw(index, frame, ROW_BYTES);
    pf_scene_separate(s, &pixels, PF_RUNNING, &(pf_frame_info){0});
    print_image("frame", &s->ws->layout, &s->y.image);
    print_points(s);
    print_background(s);
    print_cut(s);
    pf_scene_update(s, INTERVAL);
    print_flags("hidden", &s->ws->layout, s->model.near_mask);
    print_image("next_mean", &s->ws->layout, &s->model.dictionary.mean);
    pf_separator_destroy(separator);
    return fflush(stdout) != 0;
}
