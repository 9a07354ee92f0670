/* Moves pixels between the caller's images and the planes, undoing and redoing the shift. */
#include <string.h>

#include "model/scene.h"
#include "util/numeric.h"

typedef struct reading {
    const pf_scene *scene;
    const pf_frame_view *frame;
} reading;

/* What the shift puts out of view is taken to look as it did. */
static void fill_unseen(const pf_scene *s, int at, int count)
{
    for (int c = 0; c < PF_CHANNELS; c++)
        memcpy(s->frame.plane[c] + at, s->dictionary.mean.plane[c] + at,
               (size_t)count * sizeof(int16_t));
    memset(s->watched + at, 0, (size_t)count);
}

static void read_band(void *context, pf_band band)
{
    const pf_scene *s = ((const reading *)context)->scene;
    const pf_frame_view *frame = ((const reading *)context)->frame;
    const pf_layout *layout = &s->shop->layout;
    const int left = pf_imax(-s->shift.x, 0), seen = layout->width - abs(s->shift.x);
    for (int y = band.top; y < band.top + band.rows; y++) {
        const ptrdiff_t from_y = y + s->shift.y, from_x = left + s->shift.x;
        const int at = y * layout->stride;
        if (from_y < 0 || from_y >= layout->height) {
            fill_unseen(s, at, layout->width);
            continue;
        }
        if (s->shift.x)
            fill_unseen(s, left ? at : at + seen, layout->width - seen);
        s->shop->dsp.unpack(&s->frame, at + left,
                            frame->pixels + from_y * frame->stride + from_x * frame->channels,
                            frame->channels, seen);
        memcpy(s->watched + at + left, s->region + from_y * layout->stride + from_x, (size_t)seen);
    }
    pf_extend_words(layout, s->frame.plane[0], band);
}

void pf_scene_read_frame(pf_scene *s, const pf_frame_view *frame, pf_shift shift)
{
    s->shift = shift;
    pf_for_bands(s->shop->pool, &s->shop->layout, read_band, &(reading){s, frame});
}

void pf_scene_write_mask(const pf_scene *s, uint8_t *mask, ptrdiff_t stride)
{
    const pf_layout layout = s->shop->layout;
    const bool clean = s->settings->clean_up;
    const int left = pf_imax(s->shift.x, 0), seen = layout.width - abs(s->shift.x);
    for (int y = 0; y < layout.height; y++, mask += stride) {
        /* Clean-up carries the mask on into what the background does not cover. */
        const int from_y = pf_iclamp(y - s->shift.y, 0, layout.height - 1);
        const uint8_t *row =
            (clean ? s->shown.mask : s->shown.support) + (ptrdiff_t)from_y * layout.stride;
        memset(mask, clean && row[0], (size_t)left);
        memcpy(mask + left, row + left - s->shift.x, (size_t)seen);
        memset(mask + left + seen, clean && row[layout.width - 1],
               (size_t)(layout.width - left - seen));
        if (!clean && from_y != y - s->shift.y)
            memset(mask, 0, (size_t)layout.width);
    }
}

static uint8_t to_byte(int value)
{
    return (uint8_t)(pf_iclamp(value + PF_LEVEL / 2, 0, PF_WHITE) / PF_LEVEL);
}

void pf_scene_write_background(const pf_scene *s, uint8_t *pixels, ptrdiff_t stride, int channels)
{
    const pf_layout layout = s->shop->layout;
    const pf_image image = s->shown.background;
    for (int y = 0; y < layout.height; y++) {
        const int row = pf_iclamp(y - s->shift.y, 0, layout.height - 1) * layout.stride;
        uint8_t *out = pixels + y * stride;
        for (int x = 0; x < layout.width; x++, out += channels) {
            const int at = row + pf_iclamp(x - s->shift.x, 0, layout.width - 1);
            const int luma = image.plane[0][at], orange = image.plane[1][at];
            const int green = image.plane[2][at];
            if (channels == 1) {
                out[0] = to_byte(luma);
                continue;
            }
            out[0] = to_byte(luma - green + orange);
            out[1] = to_byte(luma + green);
            out[2] = to_byte(luma - green - orange);
        }
    }
}
