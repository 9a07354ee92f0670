/* Reads a caller's frame into planes, and writes planes back as pixels. */
#include "model/convert.h"

#include "camera/warp.h"
#include "util/numeric.h"

typedef struct reading {
    const pf_workspace *ws;
    pf_observation *y;
    const pf_comparison *screen;
    const pf_pixels *frame;
    const pf_warp *warp;
} reading;

static void screen_band(const reading *s, const uint8_t *valid, pf_band band)
{
    const pf_layout *layout = &s->ws->layout;
    const pf_tile first = pf_tile_at(layout, band, 0);
    if (s->screen) {
        pf_comparison screen = *s->screen;
        screen.frame = s->y->image;
        screen.valid = valid;
        s->ws->dsp.find_quiet(s->y->explained + first.index, &screen, first, layout->tiles);
    }
    pf_extend_words(layout, s->y->image.plane[PF_LUMA], band);
}

static void read_band(void *context, pf_band band)
{
    const reading *s = context;
    const pf_layout *layout = &s->ws->layout;
    for (int y = band.top; y < band.top + band.rows; y++)
        s->ws->dsp.unpack(&s->y->image, y * layout->stride, s->frame, 0, y, layout->width);
    screen_band(s, s->y->valid, band);
}

void pf_read_frame(const pf_workspace *ws, pf_observation *y, const pf_pixels *frame,
                   const pf_comparison *screen)
{
    pf_for_bands(ws->pool, &ws->layout, read_band, &(reading){ws, y, screen, .frame = frame});
}

static void align_band(void *context, pf_band band)
{
    const reading *s = context;
    pf_warp_band(s->ws, s->warp, band);
    uint8_t *restrict in_view = s->y->in_view + band.start;
    const uint8_t *restrict region = s->y->valid + band.start;
    for (int i = 0; i < band.count; i++)
        in_view[i] &= region[i];
    screen_band(s, s->y->in_view, band);
}

void pf_align_frame(const pf_workspace *ws, pf_observation *y, const pf_homography *view,
                    const pf_comparison *screen)
{
    const pf_image read = y->image;
    y->image = y->unaligned;
    y->unaligned = read;
    for (int c = 1; c < PF_CHANNELS; c++)
        pf_fill_margins(&ws->layout, read.plane[c], sizeof(int16_t));
    const pf_warp warp = {*view,         pf_find_picture(&ws->layout, read.plane[PF_LUMA]),
                          &y->unaligned, &screen->predicted,
                          &y->image,     y->in_view};
    pf_for_bands(ws->pool, &ws->layout, align_band, &(reading){ws, y, screen, .warp = &warp});
    y->valid = y->in_view;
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

void pf_write_image(const pf_workspace *ws, const pf_image *image, uint8_t *pixels,
                    ptrdiff_t stride, int channels)
{
    for (int y = 0; y < ws->layout.height; y++)
        ws->dsp.pack(pixels + y * stride, image, y * ws->layout.stride, channels, ws->layout.width);
}
