/* Draws overlays, cutouts and objects' boxes. */
#include "io/output/compose.h"

#include <assert.h>

static void tint_rgb(AVFrame *frame, const AVFrame *mask)
{
    static const uint8_t tint[3] = {255, 0, 160};
    for (int y = 0; y < frame->height; y++) {
        const uint8_t *on = pf_row(mask, y);
        uint8_t *row = pf_row(frame, y);
        for (ptrdiff_t x = 0, width = frame->width; x < width; x++)
            for (int c = 0; on[x] && c < 3; c++)
                row[3 * x + c] = (uint8_t)((row[3 * x + c] + tint[c]) / 2);
    }
}

static void tint_yuv(AVFrame *frame, const AVFrame *mask)
{
    static const uint8_t tint[3] = {97, 161, 229};
    for (int c = 0; c < 3; c++) {
        const int step = c ? 2 : 1, width = frame->width / step;
        for (int y = 0; y < frame->height / step; y++) {
            const uint8_t *on = pf_row(mask, y * step);
            uint8_t *row = frame->data[c] + (ptrdiff_t)y * frame->linesize[c];
            const uint8_t *first = memchr(on, 255, (size_t)frame->width);
            for (ptrdiff_t x = first ? (first - on) / step : width; x < width; x++)
                if (on[x * step])
                    row[x] = (uint8_t)((row[x] + tint[c]) / 2);
        }
    }
}

void pf_tint_foreground(AVFrame *frame, const AVFrame *mask)
{
    assert(frame->format == AV_PIX_FMT_RGB24 || frame->format == AV_PIX_FMT_YUV420P);
    assert(mask->format == AV_PIX_FMT_GRAY8);
    assert(mask->width == frame->width && mask->height == frame->height);
    if (frame->format == AV_PIX_FMT_RGB24)
        tint_rgb(frame, mask);
    else
        tint_yuv(frame, mask);
}

void pf_compose_cutout(AVFrame *out, const AVFrame *frame, const AVFrame *mask)
{
    assert(out->format == AV_PIX_FMT_RGBA);
    assert(frame->format == AV_PIX_FMT_RGB24 && mask->format == AV_PIX_FMT_GRAY8);
    assert(frame->width == out->width && frame->height == out->height);
    assert(mask->width == out->width && mask->height == out->height);
    for (int y = 0; y < out->height; y++) {
        const uint8_t *on = pf_row(mask, y), *from = pf_row(frame, y);
        uint8_t *row = pf_row(out, y);
        for (ptrdiff_t x = 0, width = out->width; x < width; x++) {
            for (int c = 0; c < 3; c++)
                row[4 * x + c] = from[3 * x + c] & on[x];
            row[4 * x + 3] = on[x];
        }
    }
}

static void fill(const AVFrame *out, pf_box box, const uint8_t colour[3])
{
    for (int y = FFMAX(box.y, 0); y < FFMIN(box.y + box.height, out->height); y++)
        for (ptrdiff_t x = FFMAX(box.x, 0); x < FFMIN(box.x + box.width, out->width); x++)
            memcpy(pf_row(out, y) + 3 * x, colour, 3);
}

/* Above the box, or inside it at the top of the frame. A dot is `dot` pixels a side. */
static void draw_id(const AVFrame *out, pf_box box, int64_t id, int dot, const uint8_t colour[3])
{
    /* Three dots by five, with an octal digit for each row. */
    static const uint16_t DIGITS[] = {075557, 026227, 071747, 071717, 055711,
                                      074717, 074757, 071111, 075757, 075717};
    char text[24];
    const int length = snprintf(text, sizeof text, "%" PRId64, id), width = (4 * length + 1) * dot;
    const int left = FFMAX(FFMIN(box.x, out->width - width), 0), top = FFMAX(box.y - 7 * dot, 0);
    fill(out, (pf_box){left, top, width, 7 * dot}, colour);
    for (int i = 0; i < length; i++) {
        for (int place = 0; place < 15; place++) {
            const int x = left + (1 + 4 * i + place % 3) * dot, y = top + (1 + place / 3) * dot;
            if (DIGITS[text[i] - '0'] >> (14 - place) & 1)
                fill(out, (pf_box){x, y, dot, dot}, (const uint8_t[3]){0});
        }
    }
}

void pf_draw_objects(AVFrame *out, const pf_object *objects, int count, pf_size of)
{
    assert(out->format == AV_PIX_FMT_RGB24 && of.width > 0 && of.height > 0);
    static const uint8_t MOVING[3] = {255, 230, 0}, STATIONARY[3] = {190, 190, 190};
    const int line = 1 + out->height / 600, dot = 1 + out->height / 300;
    for (const pf_object *o = objects; o < objects + count; o++) {
        if (!o->id)
            continue;
        const uint8_t *colour = o->moving ? MOVING : STATIONARY;
        const pf_box b = {o->box.x * out->width / of.width - line,
                          o->box.y * out->height / of.height - line,
                          o->box.width * out->width / of.width + 2 * line,
                          o->box.height * out->height / of.height + 2 * line};
        for (int far = 0; far < 2; far++) {
            fill(out, (pf_box){b.x, b.y + far * (b.height - line), b.width, line}, colour);
            fill(out, (pf_box){b.x + far * (b.width - line), b.y, line, b.height}, colour);
        }
        draw_id(out, b, o->id, dot, colour);
    }
}
