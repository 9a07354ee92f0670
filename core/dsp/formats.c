/* The kernels between a caller's pixel formats and the planes. */
#include "dsp/kernel.h"

typedef struct row {
    int16_t *luma, *orange, *green;
} row;

/* From red, green and blue at half of PF_LEVEL, where their sum fits 16 bits. */
PF_INLINE void put(row out, ptrdiff_t i, short r, short g, short b)
{
    out.luma[i] = (int16_t)((short)(r + b + 2 * g) >> 1);
    out.orange[i] = (int16_t)(r - b);
    out.green[i] = (int16_t)((short)(2 * g - r - b) >> 1);
}

PF_INLINE void unpack_packed(row out, const uint8_t *in, pf_format format, int width)
{
    enum { HALF = PF_LEVEL / 2 };
    const int size = pf_pixel_size(format), green = format == PF_GREY ? 0 : 1;
    const int red = format == PF_BGR || format == PF_BGRA ? 2 : 0, blue = 2 * green - red;
    INDEPENDENT
    for (ptrdiff_t i = 0; i < width; i++)
        put(out, i, (short)(in[size * i + red] * HALF), (short)(in[size * i + green] * HALF),
            (short)(in[size * i + blue] * HALF));
}

/* Rounds and clips as a conversion for display would, so that a frame equals its own sample. */
PF_INLINE short to_level(int value)
{
    return (short)(pf_sclamp((short)(value + PF_LEVEL / 4), 0, PF_WHITE / 2) & -(PF_LEVEL / 2));
}

PF_INLINE void convert_yuv(row out, const uint8_t *y, const uint8_t *u, const uint8_t *v,
                           const pf_pixels *pixels, int width)
{
    const double kr = pixels->bt709 ? 0.2126 : 0.299, kb = pixels->bt709 ? 0.0722 : 0.114;
    const double scale = 2 * 8192 * (pixels->full_range ? 1 : 255.0 / 224), kg = 1 - kr - kb;
    const short black = pixels->full_range ? 0 : 16, gain = pixels->full_range ? 16384 : 19078;
    const short red_v = (short)(scale * (1 - kr)), blue_u = (short)(scale * (1 - kb));
    const short green_u = (short)(scale * (1 - kb) * kb / kg),
                green_v = (short)(scale * (1 - kr) * kr / kg);
    INDEPENDENT
    for (int i = 0; i < width; i++) {
        const short luma = times((short)((y[i] - black) * 128), gain);
        const short cb = (short)((u[i] - 128) * 256), cr = (short)((v[i] - 128) * 256);
        put(out, i, to_level(luma + times(cr, red_v)),
            to_level(luma - times(cb, green_u) - times(cr, green_v)),
            to_level(luma + times(cb, blue_u)));
    }
}

static void unpack_yuv(row out, const pf_pixels *p, int x, ptrdiff_t y, int width)
{
    const uint8_t *luma = p->plane[0] + y * p->stride[0] + x;
    const ptrdiff_t chroma_y = p->format == PF_YUV420 ? y / 2 : y;
    const uint8_t *chroma[2];
    uint16_t doubled[2][PF_MAX_SIDE / 2 + 1];
    for (int c = 0; c < 2; c++) {
        const uint8_t *from = p->plane[1 + c] + chroma_y * p->stride[1 + c];
        const int count = p->format == PF_YUV444 ? 0 : (x % 2 + width + 1) / 2;
        INDEPENDENT
        for (int i = 0; i < count; i++)
            doubled[c][i] = (uint16_t)(from[x / 2 + i] * 0x101);
        chroma[c] = count ? (const uint8_t *)doubled[c] + x % 2 : from + x;
    }
    convert_yuv(out, luma, chroma[0], chroma[1], p, width);
}

static void unpack(const pf_image *image, int at, const pf_pixels *p, int x, int y, int width)
{
    const row out = {image->plane[0] + at, image->plane[1] + at, image->plane[2] + at};
    const uint8_t *in = p->plane[0] + y * p->stride[0] + (ptrdiff_t)x * pf_pixel_size(p->format);
    switch (p->format) {
    case PF_GREY: unpack_packed(out, in, PF_GREY, width); break;
    case PF_RGB: unpack_packed(out, in, PF_RGB, width); break;
    case PF_BGR: unpack_packed(out, in, PF_BGR, width); break;
    case PF_RGBA: unpack_packed(out, in, PF_RGBA, width); break;
    case PF_BGRA: unpack_packed(out, in, PF_BGRA, width); break;
    default: unpack_yuv(out, p, x, y, width);
    }
}

/* From a quarter of the planes' scale, where sums fit 16 bits. */
PF_INLINE uint8_t to_byte(int value)
{
    return (uint8_t)(pf_sclamp((short)(value + PF_LEVEL / 8), 0, PF_WHITE / 4) >> 4);
}

static void pack(uint8_t *out, const pf_image *image, int at, int channels, int width)
{
    const row in = {image->plane[0] + at, image->plane[1] + at, image->plane[2] + at};
    if (channels == 1) {
        INDEPENDENT
        for (int i = 0; i < width; i++)
            out[i] = to_byte(in.luma[i] >> 2);
        return;
    }
    /* Compilers interleave by four much better than by three. */
    enum { CHUNK = 256 };
    uint8_t wide[CHUNK][4] = {0};
    for (int first = 0; first < width; first += CHUNK) {
        const int count = pf_imin(CHUNK, width - first);
        INDEPENDENT
        for (ptrdiff_t k = 0, i = first; k < count; k++, i++) {
            const int luma = in.luma[i] >> 2, orange = in.orange[i] >> 2, green = in.green[i] >> 2;
            wide[k][0] = to_byte(luma - green + orange);
            wide[k][1] = wide[k][3] = to_byte(luma + green);
            wide[k][2] = to_byte(luma - green - orange);
        }
        for (int k = 0; k < count - 1; k++, out += 3)
            memcpy(out, wide[k], 4);
        memcpy(out, wide[count - 1], 3);
        out += 3;
    }
}

void FOR_THIS_ISA(pf_dsp_init_formats)(pf_dsp *dsp)
{
    dsp->unpack = unpack;
    dsp->pack = pack;
}
