/* Draws the demo's frames and their true masks. */
#include "io/input/demo/demo_scene.h"

#include <math.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

enum { HORIZON = 128, KERB = 160, TREE_X = 312, TREE_Y = 68, CLOUD_COMES = 330, CLOUD_GOES = 420 };

typedef struct colour {
    int rgb[3];
} colour;

typedef struct walker {
    float start, speed; /* in pixels, and pixels for each frame */
    float feet, height;
    colour top, trousers;
} walker;

static const walker WALKERS[] = {
    {330, -0.9f, 168, 52, {{235, 200, 40}}, {{50, 40, 45}}},
    {110, 1.6f, 200, 84, {{200, 45, 50}}, {{35, 50, 110}}},
    {620, -2.3f, 232, 112, {{30, 130, 190}}, {{45, 40, 35}}},
};
static const colour SKIN = {{230, 170, 130}};

/* From -128 to 127. */
static int speckle(int a, int b, int c)
{
    uint32_t h = (uint32_t)a * 0x9E3779B1U ^ (uint32_t)b * 0x85EBCA77U ^ (uint32_t)c * 0xC2B2AE3DU;
    h = (h ^ h >> 15) * 0x2C1B3C6DU;
    return (int)((h ^ h >> 13) * 0x297A2D39U >> 24) - 128;
}

static colour shade(int red, int green, int blue, int lighter)
{
    return (colour){{red + lighter, green + lighter, blue + lighter}};
}

static colour scenery(int x, int y, int sway)
{
    const int leaf_x = x + sway, dx = leaf_x - TREE_X, dy = y - TREE_Y;
    if (dx * dx + 2 * dy * dy < 3600 + 8 * speckle(leaf_x / 5, y / 4, 1))
        return shade(55, 115, 50, speckle(leaf_x / 4, y / 3, 2) / 6);
    if (abs(x - TREE_X) < 5 && y > TREE_Y && y < HORIZON + 16)
        return shade(95, 70, 50, speckle(x, y / 6, 3) / 16);
    if (x > 24 && x < 190 && y > 36 && y < HORIZON + 8) {
        const bool window = (x - 24) % 32 > 12 && (y - 36) % 34 > 12 && y < HORIZON - 20;
        return window ? shade(70, 90, 115, 0) : shade(200, 185, 160, speckle(x / 8, y / 4, 4) / 16);
    }
    if (y < HORIZON)
        return shade(140, 180, 220, y / 5);
    if (y < KERB)
        return shade(100, 145, 75, speckle(x / 2, y, 5) / 12);
    const int row = (y - KERB) / 16, along = x + row * 20;
    const bool joint = (y - KERB) % 16 == 0 || along % 40 == 0;
    return shade(155, 152, 148, joint ? -30 : speckle(along / 40, row, 6) / 14);
}

/* Whether (x, y) is within `radius` of the line from (0, top) to (end, bottom). */
static bool on_limb(float x, float y, float top, float end, float bottom, float radius)
{
    const float length = bottom - top;
    const float along = (x * end + (y - top) * length) / (end * end + length * length);
    const float t = along < 0 ? 0 : along > 1 ? 1 : along;
    return hypotf(x - t * end, y - top - t * length) < radius;
}

/* In heights, from the top of the head. Returns NULL beside the figure. */
static const colour *body_at(const walker *w, float x, float y, float swing)
{
    if (hypotf(x, y - 0.08f) < 0.08f)
        return &SKIN;
    if (on_limb(x, y, 0.25f, 0, 0.46f, 0.11f) ||
        on_limb(fabsf(x), y, 0.24f, 0.17f * swing, 0.52f, 0.04f))
        return &w->top;
    return on_limb(fabsf(x), y, 0.52f, 0.2f * swing, 0.95f, 0.055f) ? &w->trousers : NULL;
}

static void paint_walker(const walker *w, int index, uint8_t *pixels, ptrdiff_t stride,
                         int channels)
{
    const float lap = PF_DEMO_WIDTH + 240, walked = w->speed * (float)index;
    const float centre = fmodf(w->start + walked + 10 * lap, lap) - 60, top = w->feet - w->height;
    const float swing = fabsf(sinf(8 * walked / w->height));
    const int left = (int)fmaxf(centre - w->height / 3, 0);
    const int right = (int)fminf(centre + w->height / 3, PF_DEMO_WIDTH);
    for (int y = (int)top; y <= (int)w->feet; y++) {
        for (int x = left; x < right; x++) {
            const colour *body =
                body_at(w, ((float)x - centre) / w->height, ((float)y - top) / w->height, swing);
            for (int c = 0; body && c < channels; c++)
                pixels[y * stride + (ptrdiff_t)x * channels + c] =
                    (uint8_t)(channels == 1 ? 255 : body->rgb[c]);
        }
    }
}

static void paint_walkers(int index, uint8_t *pixels, ptrdiff_t stride, int channels)
{
    for (size_t i = 0; i < sizeof WALKERS / sizeof *WALKERS; i++)
        paint_walker(&WALKERS[i], index, pixels, stride, channels);
}

void pf_demo_draw(int index, uint8_t *pixels, ptrdiff_t stride)
{
    for (int y = 0; y < PF_DEMO_HEIGHT; y++) {
        const int sway = (int)lrintf(2.5f * sinf(0.23f * (float)index + 0.04f * (float)y));
        for (int x = 0; x < PF_DEMO_WIDTH; x++) {
            const colour here = scenery(x, y, sway);
            for (int c = 0; c < 3; c++)
                pixels[y * stride + 3 * (ptrdiff_t)x + c] = (uint8_t)here.rgb[c];
        }
    }
    paint_walkers(index, pixels, stride, 3);
    const int light = index >= CLOUD_COMES && index < CLOUD_GOES ? 170 : 256;
    for (int y = 0; y < PF_DEMO_HEIGHT; y++) {
        uint8_t *row = pixels + y * stride;
        for (int i = 0; i < 3 * PF_DEMO_WIDTH; i++)
            row[i] = (uint8_t)(row[i] * light / 256 + speckle(i, y, index) / 32);
    }
}

void pf_demo_truth(int index, uint8_t *mask, ptrdiff_t stride)
{
    for (int y = 0; y < PF_DEMO_HEIGHT; y++)
        memset(mask + y * stride, 0, PF_DEMO_WIDTH);
    paint_walkers(index, mask, stride, 1);
}
