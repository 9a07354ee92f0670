/* A small generated scene with its truth: a textured wall, boxes in front of it, light and noise.
 */
#ifndef TESTS_STAGE_H
#define TESTS_STAGE_H

#include <proxflow/separator.h>

#include "check.h"
#include "random.h"

enum { WIDTH = 128, HEIGHT = 96, PIXELS = WIDTH * HEIGHT, RATE = 25 };

typedef struct box {
    int x, y, width, height;
} box;

typedef struct shot {
    float colour[PIXELS][3];
    uint8_t truth[PIXELS], frame[PIXELS][3];
    double noise;
} shot;

typedef void script(shot *s, int t);

static const float RED[3] = {200, 50, 40}, BLUE[3] = {40, 70, 190}, BLACK[3] = {22, 22, 24};

/* Runs its body for each pixel `i` of the part of a box that is in the frame. */
#define FOR_BOX(b)                                                                             \
    for (int row_ = (b).y < 0 ? 0 : (b).y; row_ < (b).y + (b).height && row_ < HEIGHT; row_++) \
        for (int i = row_ * WIDTH + ((b).x < 0 ? 0 : (b).x);                                   \
             i < row_ * WIDTH + (b).x + (b).width && i < (row_ + 1) * WIDTH; i++)

/* The wall, as seen by a camera that has moved by (dx, dy). */
static inline void paint_wall(shot *s, box where, int dx, int dy)
{
    FOR_BOX (where) {
        const int x = i % WIDTH + dx + 64, y = i / WIDTH + dy + 64;
        uint64_t tile = (uint64_t)(x / 5 * 131 + y / 4) * 0x9E3779B97F4A7C15U;
        const float level = 110 + 40 * (float)random_unit(&tile) + 0.15f * (float)x;
        for (int c = 0; c < 3; c++)
            s->colour[i][c] = level * (c == 2 ? 0.85f : 1);
    }
}

static inline void paint_box(shot *s, box b, const float colour[3], bool is_foreground)
{
    FOR_BOX (b) {
        memcpy(s->colour[i], colour, sizeof s->colour[i]);
        s->truth[i] = is_foreground;
    }
}

static inline void light(shot *s, box b, float gain)
{
    FOR_BOX (b)
        for (int c = 0; c < 3; c++)
            s->colour[i][c] *= gain;
}

static const box EVERYWHERE = {0, 0, WIDTH, HEIGHT};

/* Crosses the frame again and again. */
static inline box walker(int t)
{
    return (box){2 * t % (WIDTH + 16) - 16, 40, 16, 40};
}

static inline void shoot(shot *s, script *scene, int t)
{
    memset(s->truth, 0, sizeof s->truth);
    s->noise = 1.5;
    paint_wall(s, EVERYWHERE, 0, 0);
    scene(s, t);
    uint64_t seed = (uint64_t)t * 0x9E3779B97F4A7C15U;
    for (int i = 0; i < PIXELS; i++) {
        const double noise = s->noise * 2.45 * (random_unit(&seed) - random_unit(&seed));
        for (int c = 0; c < 3; c++) {
            const double value = s->colour[i][c] + noise + 0.5;
            s->frame[i][c] = (uint8_t)(value < 0 ? 0 : value > 255 ? 255 : value);
        }
    }
}

/* NULL settings are the defaults. */
static inline pf_separator *preview(script *scene, int frames,
                                    const pf_separator_settings *settings)
{
    static shot s;
    pf_separator *separator;
    assert_ok(pf_separator_create(&separator, WIDTH, HEIGHT, 3, settings));
    for (int t = 0; t < frames; t++) {
        shoot(&s, scene, t);
        assert_ok(pf_separator_preview(separator, s.frame[0], sizeof s.frame / HEIGHT));
    }
    return separator;
}

static inline const shot *process(pf_separator *separator, script *scene, int t, uint8_t *mask,
                                  pf_frame_info *info)
{
    static shot s;
    shoot(&s, scene, t);
    assert_ok(pf_separator_process(separator, s.frame[0], sizeof s.frame / HEIGHT, 1.0 / RATE, mask,
                                   WIDTH, info));
    return &s;
}

#endif
