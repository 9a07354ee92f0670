#include "model/convert.h"

#include <stdlib.h>
#include <string.h>

#include "util/numeric.h"

typedef struct reading {
    const pf_workspace *ws;
    pf_observation *y;
    const pf_pixels *frame;
    const pf_image *fill;
    const uint8_t *region;
    const pf_evidence *screen;
} reading;

static void fill_unseen(const reading *s, int at, int count)
{
    for (int c = 0; c < PF_CHANNELS; c++)
        memcpy(s->y->image.plane[c] + at, s->fill->plane[c] + at, (size_t)count * sizeof(int16_t));
    memset(s->y->shifted_region + at, 0, (size_t)count);
}

static void read_band(void *context, pf_band band)
{
    const reading *s = context;
    const pf_pixels *frame = s->frame;
    const pf_shift shift = s->y->shift;
    const pf_layout *layout = &s->ws->layout;
    const int left = pf_imax(-shift.x, 0), seen = layout->width - abs(shift.x);
    for (int y = band.top; y < band.top + band.rows; y++) {
        const ptrdiff_t from_y = y + shift.y, from_x = left + shift.x;
        const int at = y * layout->stride;
        if (from_y < 0 || from_y >= layout->height) {
            fill_unseen(s, at, layout->width);
            continue;
        }
        if (shift.x)
            fill_unseen(s, left ? at : at + seen, layout->width - seen);
        s->ws->dsp.unpack(&s->y->image, at + left, frame, (int)from_x, (int)from_y, seen);
        if (shift.x || shift.y)
            memcpy(s->y->shifted_region + at + left, s->region + from_y * layout->stride + from_x,
                   (size_t)seen);
    }
    const pf_tile first = pf_tile_at(layout, band, 0);
    s->ws->dsp.find_quiet(s->y->explained + first.index, s->screen, first, layout->tiles);
    pf_extend_words(layout, s->y->image.plane[0], band);
}

void pf_read_frame(const pf_workspace *ws, pf_observation *y, const pf_pixels *frame,
                   pf_shift shift, const pf_image *fill, const uint8_t *region, pf_evidence screen)
{
    y->shift = shift;
    screen.predicted = *fill;
    screen.valid = y->valid = shift.x || shift.y ? y->shifted_region : region;
    pf_for_bands(ws->pool, &ws->layout, read_band, &(reading){ws, y, frame, fill, region, &screen});
}

void pf_write_mask(const pf_layout *size, const uint8_t *plane, pf_shift shift, bool extend,
                   uint8_t *mask, ptrdiff_t stride)
{
    const pf_layout layout = *size;
    const int left = pf_imax(shift.x, 0), seen = layout.width - abs(shift.x);
    for (int y = 0; y < layout.height; y++, mask += stride) {
        const int from_y = pf_iclamp(y - shift.y, 0, layout.height - 1);
        const uint8_t *row = plane + (ptrdiff_t)from_y * layout.stride;
        memset(mask, extend && row[0], (size_t)left);
        memcpy(mask + left, row + left - shift.x, (size_t)seen);
        memset(mask + left + seen, extend && row[layout.width - 1],
               (size_t)(layout.width - left - seen));
        if (!extend && from_y != y - shift.y)
            memset(mask, 0, (size_t)layout.width);
    }
}

typedef struct repacking {
    const pf_workspace *ws;
    uint8_t *out;
    int channels;
    const pf_pixels *frame;
} repacking;

static void repack_band(void *context, pf_band band)
{
    enum { CHUNK = 1024 };
    const repacking *r = context;
    const int width = r->ws->layout.width;
    int16_t planes[PF_CHANNELS][CHUNK];
    const pf_image chunk = {{planes[0], planes[1], planes[2]}};
    for (int y = band.top; y < band.top + band.rows; y++) {
        for (int x = 0; x < width; x += CHUNK) {
            const int count = pf_imin(CHUNK, width - x);
            r->ws->dsp.unpack(&chunk, 0, r->frame, x, y, count);
            r->ws->dsp.pack(r->out + ((ptrdiff_t)y * width + x) * r->channels, &chunk, 0,
                            r->channels, count);
        }
    }
}

void pf_repack(const pf_workspace *ws, uint8_t *out, int channels, const pf_pixels *frame)
{
    pf_for_bands(ws->pool, &ws->layout, repack_band, &(repacking){ws, out, channels, frame});
}

void pf_write_image(const pf_workspace *ws, const pf_image *image, pf_shift shift, uint8_t *pixels,
                    ptrdiff_t stride, int channels)
{
    const pf_layout *layout = &ws->layout;
    const int left = pf_iclamp(shift.x, 0, layout->width - 1),
              seen = pf_imax(layout->width - abs(shift.x), 1);
    const int first = pf_iclamp(-shift.x, 0, layout->width - 1);
    for (int y = 0; y < layout->height; y++, pixels += stride) {
        const int row = pf_iclamp(y - shift.y, 0, layout->height - 1) * layout->stride;
        ws->dsp.pack(pixels + (ptrdiff_t)left * channels, image, row + first, channels, seen);
        for (int x = left ? 0 : seen; x < (left ? left : layout->width); x++)
            memcpy(pixels + (ptrdiff_t)x * channels,
                   pixels + (ptrdiff_t)(left ? left : seen - 1) * channels, (size_t)channels);
    }
}
