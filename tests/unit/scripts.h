/* What happens on the stage, frame by frame. */
#ifndef TESTS_SCRIPTS_H
#define TESTS_SCRIPTS_H

#include "stage.h"

static inline void stands_then_leaves(shot *s, int t)
{
    paint_box(s, (box){20 + (t > 70 ? 3 * (t - 70) : 0), 30, 18, 44}, RED, true);
}

/* A striped thing is nudged by the width of a stripe. */
static inline void moved_object(shot *s, int t)
{
    for (int k = 0; k < 8; k++)
        paint_box(s, (box){(t < 110 ? 40 : 45) + 5 * k, 30, 5, 24}, k % 2 ? BLUE : RED, false);
}

/* Something green walks onto grass, and keeps still. */
static inline void rests_on_grass(shot *s, int t)
{
    paint_box(s, (box){20, 10, 90, 70}, (float[]){80, 130, 60}, false);
    const int to_go = t < 130 ? 130 - t : 0;
    for (int k = 0; t >= 105 && k < 6; k++)
        paint_box(s, (box){50 - to_go + 4 * k, 30, 4, 24}, k == 2 ? BLACK : (float[]){104, 154, 84},
                  true);
}

static inline void arrives_and_stands(shot *s, int t)
{
    paint_box(s, (box){t < 130 ? 3 * (t - 110) : 60, 30, 18, 44}, RED, true);
}

static inline void exposure_step(shot *s, int t)
{
    paint_box(s, walker(t), RED, true);
    light(s, EVERYWHERE, t < 120 ? 1 : t < 170 ? 0.55f : 1.3f);
}

/* Lamps light each part of a room by a factor of its own. */
static inline void light_switch(shot *s, int t)
{
    paint_box(s, walker(t), RED, true);
    for (int part = 0; t < 150 && part < 16; part++)
        light(s, (box){part % 4 * 32, part / 4 * 24, 32, 24},
              0.05f + 0.03f * (float)(part * 7 % 11));
}

static inline void flash(shot *s, int t)
{
    arrives_and_stands(s, t);
    for (int y = 0; t == 150 && y < HEIGHT; y += 8)
        light(s, (box){0, y, WIDTH, 4}, 0.2f);
    light(s, EVERYWHERE, t == 150 ? 1.5f : 1);
}

static inline void daylight(shot *s, int t)
{
    paint_box(s, walker(t), BLUE, true);
    for (int x = 0; x < WIDTH; x += 4)
        light(s, (box){x, 0, 4, HEIGHT}, 0.4f + (float)t / 500 * (1 + 0.3f * sinf((float)x / 20)));
}

static inline void lamp(shot *s, int t)
{
    for (int i = 0; t >= 110 && i < PIXELS; i++) {
        const int x = i % WIDTH - 40, y = i / WIDTH - 45;
        for (int c = 0; c < 3; c++)
            s->colour[i][c] *= 1 + 0.6f * expf((float)(x * x + y * y) / -600);
    }
}

/* The wind doubles after the training, and a screen rolls in the corner. */
static inline void foliage_and_screen(shot *s, int t)
{
    for (int y = 0; y < 70; y += 2)
        paint_wall(s, (box){0, y, 70, 2}, (int)lrint((t < 130 ? 2 : 4) * sin(0.5 * t + 0.2 * y)),
                   0);
    paint_box(s, (box){90, 5, 30, 26}, BLUE, false);
    light(s, (box){90, 5 + t * 7 % 20, 30, 6}, 0.4f);
    paint_box(s, walker(t), RED, true);
}

static inline void shake(shot *s, int t)
{
    paint_wall(s, EVERYWHERE, t * 5 % 7 - 3, t * 3 % 5 - 2);
    paint_box(s, walker(t), RED, true);
}

static inline void bump(shot *s, int t)
{
    paint_wall(s, EVERYWHERE, t < 110 ? 0 : 6, 0);
    if (t >= 330)
        paint_box(s, (box){WIDTH - 6, 2 * (t - 330), 6, 30}, RED, true);
}

static inline void shadow(shot *s, int t)
{
    const box body = walker(t);
    for (int inset = 0; inset < 3; inset++)
        light(s, (box){body.x + inset, 66 + inset, 50 - 2 * inset, 22 - 2 * inset}, 0.92f);
    paint_box(s, body, BLACK, true);
}

/* Patches of it look just like the wall behind. */
static inline void camouflage(shot *s, int t)
{
    const box body = {t < 110 ? -100 : t - 105, 15, 60, 66};
    paint_box(s, body, BLUE, true);
    for (int y = 30; y < 66; y += 12)
        for (int x = body.x + 13; x < body.x + 47; x += 12)
            paint_wall(s, (box){x, y, 2, 12}, 0, 0);
}

static inline void distant_person(shot *s, int t)
{
    paint_box(s, (box){t % WIDTH, 20, 4, 12}, BLACK, true);
}

static inline void dim_grey(shot *s, int t)
{
    paint_box(s, walker(t), BLACK, true);
    for (int i = 0; i < PIXELS; i++)
        s->colour[i][0] = s->colour[i][1] = s->colour[i][2] = 10 + 0.25f * s->colour[i][1];
    s->noise = 4;
}

static const float GREEN[3] = {50, 110, 40};

/* From -1 to 1, and the same for the same arguments. */
static inline float hashed(int a, int b, int c)
{
    uint64_t seed = ((uint64_t)a * 7919 + (uint64_t)b) * 0x9E3779B97F4A7C15U +
                    (uint64_t)c * 0xC2B2AE3D27D4EB4FU;
    seed ^= seed >> 29;
    return 2 * (float)random_unit(&seed) - 1;
}

static inline void add(shot *s, box b, float levels)
{
    FOR_BOX (b)
        for (int c = 0; c < 3; c++)
            s->colour[i][c] += levels;
}

static inline void tint(shot *s, box b, float blue)
{
    FOR_BOX (b)
        s->colour[i][2] += blue;
}

static inline void mark(shot *s, box b)
{
    FOR_BOX (b)
        s->truth[i] = 1;
}

/* Easily lost, if anything raises the noise scale. */
static inline void paint_faint(shot *s, box b)
{
    paint_box(s, b, (float[]){142, 142, 138}, true);
}

static inline void make_grey(shot *s)
{
    for (int i = 0; i < PIXELS; i++)
        s->colour[i][0] = s->colour[i][2] = s->colour[i][1];
}

/* In the dark, the camera records nothing of the wall or its colours. */
static inline void dark_then_lit(shot *s, int t)
{
    for (int k = 0; k < 8; k++)
        paint_box(s, (box){16 * k, 4 + 60 * (k & 1), 12, 24}, k & 2 ? RED : BLUE, false);
    for (int y = 0; t < 110 && y < HEIGHT; y += 4)
        for (int x = 0; x < WIDTH; x += 4)
            paint_box(s, (box){x, y, 4, 4}, (float[]){20, 20 + 4 * hashed(x, y, 7), 20}, false);
}

/* The camera is turned to another wall. */
static inline void new_view(shot *s, int t)
{
    if (t >= 110)
        for (int x = 0; x < WIDTH; x += 4)
            for (int y = 0; y < HEIGHT; y += 4)
                add(s, (box){x, y, 4, 4}, 70 * hashed(x, y, 6));
    if (t > 112)
        paint_faint(s, (box){3 * (t - 110), 40, 16, 40});
}

static inline void spot_of_light(shot *s, int x, int y, float radius, float gain)
{
    for (int i = 0; i < PIXELS; i++) {
        const int dx = i % WIDTH - x, dy = i / WIDTH - y;
        const float share = expf((float)(dx * dx + dy * dy) / (-radius * radius));
        for (int c = 0; c < 3; c++)
            s->colour[i][c] *= 1 + (gain - 1) * share;
    }
}

static inline void torch(shot *s, int t)
{
    spot_of_light(s, t - 70, 55, 17, t < 110 ? 1 : 1.75f);
}

static inline void hard_shadow(shot *s, int t)
{
    const box body = walker(t);
    light(s, (box){body.x + 16, 62, 50, 18}, 0.55f);
    paint_box(s, body, BLACK, true);
}

/* Grey trousers are as dark as the shadow, but hide the wall's texture. */
static inline void dark_as_its_shadow(shot *s, int t)
{
    const box body = walker(t);
    hard_shadow(s, t);
    for (int y = 0; y < 30; y += 2)
        for (int x = 0; x < 16; x += 2) {
            const float level = 92 + 32 * hashed(x, y, 0);
            paint_box(s, (box){body.x + x, 4 + y, 2, 2}, (float[]){level, level, 0.85f * level},
                      true);
        }
}

/* In haze, an object keeps some of the texture behind it, as a shadow does. */
static inline void faint_in_grey(shot *s, int t)
{
    const box body = {2 * t - 244, 30, 24, 30};
    light(s, body, 0.8f);
    mark(s, body);
    make_grey(s);
}

/* The light rises past what the camera can record, and falls back. */
static inline void overexposure(shot *s, int t)
{
    for (int k = 0; k < 4; k++)
        paint_box(s, (box){10 + 30 * k, 10, 12, 12}, (float[]){245, 235 - 15 * (float)k, 150},
                  false);
    paint_box(s, walker(t), RED, true);
    light(s, EVERYWHERE, t >= 100 && t < 170 ? 1.35f : 1);
}

static inline void night_mode(shot *s, int t)
{
    for (int k = 0; k < 8; k++)
        paint_box(s, (box){16 * k, 4 + 76 * (k & 1), 16, 14}, k & 2 ? GREEN : BLUE, false);
    paint_box(s, walker(t), BLACK, true);
    if (t >= 120)
        make_grey(s);
}

/* Much of the picture is a black border, which never changes. */
static inline void letterboxed_view(shot *s, int t)
{
    new_view(s, t);
    const box borders[] = {{0, 0, WIDTH, 30}, {0, 84, WIDTH, 12}};
    for (size_t k = 0; k < COUNT(borders); k++)
        paint_box(s, borders[k], (float[]){-9, -9, -9}, false);
}

/* Sun comes and goes on narrow faces, which no smooth gain can follow. */
static inline void sun_on_faces(shot *s, int t)
{
    const float sun = fmaxf(sinf((float)t / 9), 0) * fminf((float)t / 150, 1);
    for (int x = 0; x < WIDTH; x += 8)
        for (int y = 0; y < HEIGHT; y += 24)
            add(s, (box){x, y, 8, 24}, 45 * sun * hashed(x, y, 1));
    paint_faint(s, walker(t));
}

/* Every second, a codec sends most blocks afresh with errors of their own, and then holds them. */
static inline void frozen_blocks(shot *s, int t)
{
    s->noise = 0;
    paint_box(s, walker(t), RED, true);
    for (int x = 0; x < WIDTH; x += 8)
        for (int y = 0; y < HEIGHT; y += 8) {
            const float error = hashed(x, y, t / 25);
            for (int i = 0; i < 64 && fabsf(error) > 0.7f; i++)
                s->colour[(y + i / 8) * WIDTH + x + i % 8][i % 2 ? 2 : 0] += 20 * error;
        }
}

/* A figure walks on bright paving, and its upper half is hardly darker than the shade behind. */
static inline void dark_against_dark(shot *s, int t)
{
    paint_box(s, (box){0, 0, WIDTH, 60}, (float[]){19, 19, 19}, false);
    paint_box(s, (box){0, 60, WIDTH, 36}, (float[]){235, 235, 235}, false);
    paint_box(s, (box){walker(t).x, 10, 16, 80}, (float[]){10, 10, 10}, true);
    s->noise = 0.5;
}

/* Blends a mottled colour in, around a centre, with no outline. */
static inline void paint_soft(shot *s, float x, float y, const float colour[3], bool is_foreground)
{
    for (int i = 0; i < PIXELS; i++) {
        const int row = i / WIDTH;
        const float distance = hypotf((float)(i % WIDTH) - x, (float)row - y);
        const float share = fminf(fmaxf((22 - distance) / 14, 0), 1);
        const float mottle = 16 * hashed((i % WIDTH - (int)x + WIDTH) / 2, row / 2, 8);
        for (int c = 0; c < 3; c++)
            s->colour[i][c] += share * (colour[c] + mottle - s->colour[i][c]);
        s->truth[i] |= is_foreground && share > 0.35f;
    }
}

/* It is out of focus. It comes in, and then sits. */
static inline void soft_animal(shot *s, int t)
{
    paint_soft(s, fminf(2 * (float)(t - 110), 60), 50, (float[]){138, 140, 150}, true);
}

static inline void blurred_ghost(shot *s, int t)
{
    paint_soft(s, 40 + 3 * fmaxf((float)(t - 70), 0), 55, (float[]){90, 120, 150}, true);
}

static inline void codec_trail(shot *s, int t)
{
    const box body = {2 * (t - 110), 40, 16, 40};
    s->noise = 0;
    for (int x = 0; x < body.x; x += 4)
        for (int y = body.y; y < body.y + body.height; y += 4)
            tint(s, (box){x, y, 4, 4}, hashed(x, y, 2) > 0 ? 17.5f : -17.5f);
    paint_box(s, body, BLACK, true);
}

/* The object is blurred by `steps` of a pixel each, as a soft lens would. */
static inline void paint_blurred(shot *s, box body, int steps, float share)
{
    for (int k = 1; k <= steps; k++) {
        const box wider = {body.x - k, body.y - k, body.width + 2 * k, body.height + 2 * k};
        FOR_BOX (wider)
            for (int c = 0; c < 3; c++)
                s->colour[i][c] += share * (BLUE[c] - s->colour[i][c]);
    }
    paint_box(s, body, BLUE, true);
}

static inline void ringing(shot *s, int t)
{
    paint_blurred(s, (box){3 * (t - 110), 30, 16, 40}, 6, 0.022f);
}

/* A polished floor shows a faint copy, well away from the walker. */
static inline void reflection(shot *s, int t)
{
    const box body = {walker(t).x, 5, 16, 40};
    s->noise = 0.5;
    paint_box(s, body, BLUE, true);
    tint(s, (box){body.x, 56, 16, 36}, 11);
}

/* The edges of a few posts tremble now and then, each by itself. */
static inline void trembling_edges(shot *s, int t)
{
    s->noise = 0.5;
    for (int k = 0; k < 8; k++) {
        const float blur = hashed(k, t / 2, 3) > 0.85f ? 10 : 0;
        for (int x = 0; x < 8; x++) {
            const float level = x % 2 ? 20 + blur : 190 - blur;
            paint_box(s, (box){4 + 16 * k + x, 4, 1, 30}, (float[]){level, level, level}, false);
        }
    }
}

/* Leaves that reach further in a gust. */
static inline void gusts(shot *s, int t)
{
    paint_box(s, (box){0, 0, WIDTH, 38}, GREEN, false);
    const int reach = t > 100 && t % 30 < 5 ? 6 : 0;
    for (int x = 0; x < WIDTH; x += 2)
        for (int y = 0; y < 38; y += 2)
            if (x % 32 < 16 + reach)
                add(s, (box){x, y, 2, 2}, 50 * hashed(x, y, t));
    paint_box(s, walker(t), RED, true);
}

/* A bright haze with no outline and no texture gathers, and stays. */
static inline void haze(shot *s, int t)
{
    for (int i = 0; t >= 110 && i < PIXELS; i++) {
        const int x = i % WIDTH - 60, y = i / WIDTH - 45;
        s->colour[i][2] += 30 * expf((float)(x * x + y * y) / -300);
    }
}

/* Its flat middle seems still, and the edge that it has just passed lies in the background. */
static inline void creeping(shot *s, int t)
{
    paint_box(s, (box){10 + t / 4, 30, 40, 30}, BLUE, true);
}

/* Someone fidgets before a wall that has their outline, so the outline test cannot tell. */
static inline void lingerer(shot *s, int t)
{
    paint_box(s, (box){40, 20, 32, 56}, (float[]){175, 175, 150}, false);
    for (int y = 0; t < 70 && y < 56; y += 4)
        paint_box(s, (box){40, 20 + y, 32, 4}, (float[]){130, 110 + 25 * hashed(y, t, 4), 110},
                  true);
}

/* The lights are off for the first part of what is read ahead. */
static inline void lit_later(shot *s, int t)
{
    light_switch(s, t < 40 ? t : 150 + t);
    if (t < 40)
        return;
    memset(s->truth, 0, sizeof s->truth);
}

/* The shadows of traffic sweep a lane, which something pale then follows. */
static inline void shaded_lane(shot *s, int t)
{
    for (int x = 5 * t % 70 - 70; t >= 100 && t < 220 && x < WIDTH; x += 70)
        light(s, (box){x, 50, 18, 30}, 0.55f);
    const box body = {4 * (t - 226), 54, 16, 22};
    add(s, body, 34);
    mark(s, body);
}

static inline void specks(shot *s, int t)
{
    paint_box(s, (box){(int)(60 + 50 * hashed(t, 0, 5)), (int)(45 + 40 * hashed(t, 1, 5)), 2, 3},
              BLUE, false);
}

static inline void thin_limbs(shot *s, int t)
{
    paint_box(s, EVERYWHERE, (float[]){120, 120, 120}, false);
    for (int k = 0; k < 3; k++)
        paint_box(s, (box){t % WIDTH, 10 + 25 * k, 2, 12}, (float[]){146, 146, 146}, true);
}

#endif
