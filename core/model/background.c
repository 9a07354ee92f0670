/* Puts Xw together from the tiles that were predicted and those that B stands for. */
#include "model/background.h"

#include <string.h>

#include "camera/warp.h"
#include "util/numeric.h"

/* A row is converted in stretches of this many pixels. */
enum { STRETCH = 8 * PF_TILE_WIDTH };
typedef int16_t stretch[PF_CHANNELS][STRETCH];

/* The image that holds Xw at a pixel of the background. */
static const pf_image *source_at(const pf_scene *s, int x, int y)
{
    const bool is_predicted = s->shown && !s->shown->is_mean[pf_tile_of(&s->ws->layout, x, y)];
    return is_predicted ? &s->shown->background : &s->model.dictionary.mean;
}

static void copy_stretch(stretch out, const pf_scene *s, int left, int y)
{
    const pf_layout *layout = &s->ws->layout;
    for (int k = 0; k < STRETCH && left + k < layout->width; k += PF_TILE_WIDTH)
        for (int c = 0; c < PF_CHANNELS; c++)
            memcpy(&out[c][k], &source_at(s, left + k, y)->plane[c][y * layout->stride + left + k],
                   PF_TILE_WIDTH * sizeof(int16_t));
}

/* Bilinear, and repeats the border. */
static void interpolate(float colour[PF_CHANNELS], const pf_scene *s, pf_point p)
{
    const pf_layout *layout = &s->ws->layout;
    const float left = floorf(p.x), top = floorf(p.y);
    for (int down = 0; down < 2; down++) {
        for (int across = 0; across < 2; across++) {
            const int x = pf_iclamp((int)left + across, 0, layout->width - 1);
            const int y = pf_iclamp((int)top + down, 0, layout->height - 1);
            const float weight =
                (across ? p.x - left : 1 - (p.x - left)) * (down ? p.y - top : 1 - (p.y - top));
            const pf_image *source = source_at(s, x, y);
            for (int c = 0; c < PF_CHANNELS; c++)
                colour[c] += weight * (float)source->plane[c][y * layout->stride + x];
        }
    }
}

/* What fills the part of the frame that the background does not cover. */
static const pf_image *filler(const pf_scene *s)
{
    return s->shown ? &s->y.unaligned : &s->model.dictionary.mean;
}

static void warp_stretch(stretch out, const pf_scene *s, pf_rectangle picture, int left, int y)
{
    const pf_layout *layout = &s->ws->layout;
    const pf_homography to_background = pf_invert(&s->model.view);
    for (int k = 0, x = left; k < STRETCH && x < layout->width; k++, x++) {
        const pf_point from = pf_map(&to_background, (float)x, (float)y);
        const bool is_covered = pf_rectangle_holds(picture, from) &&
                                pf_rectangle_holds(picture, (pf_point){(float)x, (float)y});
        float colour[PF_CHANNELS] = {0};
        if (is_covered)
            interpolate(colour, s, from);
        for (int c = 0; c < PF_CHANNELS; c++)
            out[c][k] =
                is_covered ? (int16_t)colour[c] : filler(s)->plane[c][y * layout->stride + x];
    }
}

void pf_write_background(const pf_scene *s, uint8_t *pixels, ptrdiff_t stride, int channels)
{
    const pf_layout *layout = &s->ws->layout;
    const pf_rectangle picture = pf_find_picture(layout, filler(s)->plane[PF_LUMA]);
    stretch planes;
    const pf_image image = {{planes[0], planes[1], planes[2]}};
    for (int y = 0; y < layout->height; y++) {
        for (int x = 0; x < layout->width; x += STRETCH) {
            if (pf_is_identity(&s->model.view))
                copy_stretch(planes, s, x, y);
            else
                warp_stretch(planes, s, picture, x, y);
            s->ws->dsp.pack(pixels + y * stride + (ptrdiff_t)x * channels, &image, 0, channels,
                            pf_imin(STRETCH, layout->width - x));
        }
    }
}
