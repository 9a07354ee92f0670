/* Decodes one page of a TIFF file into a frame. */
#include "io/input/images/tiff_page.h"

#include <libavutil/pixdesc.h>

#include "io/log.h"
#include "io/scaler.h"

typedef struct page {
    uint32_t width, height;
    uint16_t bits, samples, kind, planes, photometric;
} page;

static page describe(TIFF *file)
{
    page p = {.photometric = PHOTOMETRIC_MINISBLACK};
    TIFFGetField(file, TIFFTAG_IMAGEWIDTH, &p.width);
    TIFFGetField(file, TIFFTAG_IMAGELENGTH, &p.height);
    TIFFGetField(file, TIFFTAG_PHOTOMETRIC, &p.photometric);
    TIFFGetFieldDefaulted(file, TIFFTAG_BITSPERSAMPLE, &p.bits);
    TIFFGetFieldDefaulted(file, TIFFTAG_SAMPLESPERPIXEL, &p.samples);
    TIFFGetFieldDefaulted(file, TIFFTAG_SAMPLEFORMAT, &p.kind);
    TIFFGetFieldDefaulted(file, TIFFTAG_PLANARCONFIG, &p.planes);
    return p;
}

static int channels_of(const page *p)
{
    return p->photometric == PHOTOMETRIC_RGB ? 3 : 1;
}

/* Whether its samples are read here. libtiff turns the other kinds that it knows into 8-bit RGB. */
static bool is_deep(const page *p)
{
    const bool is_integer =
        p->kind == SAMPLEFORMAT_UINT || p->kind == SAMPLEFORMAT_INT || p->kind == SAMPLEFORMAT_VOID;
    const bool is_real = p->kind == SAMPLEFORMAT_IEEEFP;
    const bool has_known_type =
        is_integer ? p->bits == 16 || p->bits == 32 : is_real && (p->bits == 32 || p->bits == 64);
    return has_known_type && p->photometric <= PHOTOMETRIC_RGB && p->samples >= channels_of(p) &&
           p->samples <= 4;
}

int pf_check_tiff_page(TIFF *file, const char *label)
{
    const page p = describe(file);
    char why[1024] = "";
    if (pf_is_too_large(p.width, p.height))
        return pf_fail(
            "%s: its pages of %ux%u are beyond the limits of %d pixels a side and %d in all", label,
            p.width, p.height, PF_MAX_SIDE, PF_MAX_PIXELS);
    if (is_deep(&p) ||
        (p.bits <= 16 && p.kind != SAMPLEFORMAT_IEEEFP && TIFFRGBAImageOK(file, why)))
        return 0;
    return pf_fail("%s: pages with %d %s sample%s of %d bits cannot be read%s%s", label, p.samples,
                   p.kind == SAMPLEFORMAT_IEEEFP ? "floating-point"
                   : p.kind > SAMPLEFORMAT_VOID  ? "complex"
                                                 : "integer",
                   pf_plural(p.samples), p.bits, *why ? ": " : "", why);
}

/* Signed 16-bit samples are moved up, to fit unsigned ones. */
static double sample_at(const page *p, const void *samples, size_t i)
{
    const bool is_signed = p->kind == SAMPLEFORMAT_INT;
    if (p->kind == SAMPLEFORMAT_IEEEFP)
        return p->bits == 32 ? ((const float *)samples)[i] : ((const double *)samples)[i];
    if (p->bits == 16)
        return ((const uint16_t *)samples)[i] ^ (is_signed ? 0x8000 : 0);
    return is_signed ? (double)((const int32_t *)samples)[i]
                     : (double)((const uint32_t *)samples)[i];
}

/* A tile or a row, as it is stored: of one plane, or of all the samples side by side. */
typedef struct block {
    uint32_t left, top, width, height;
    uint16_t plane;
    void *samples;
} block;

static void store_channel(const AVFrame *frame, const page *p, const block *b, int channel)
{
    const AVComponentDescriptor *to = &av_pix_fmt_desc_get(frame->format)->comp[channel];
    const bool is_planar = p->planes == PLANARCONFIG_SEPARATE;
    const size_t step = is_planar ? 1 : p->samples, first = is_planar ? 0 : (size_t)channel;
    const double white = p->photometric != PHOTOMETRIC_MINISWHITE ? NAN
                         : p->bits == 16                          ? UINT16_MAX
                                                                  : 0;
    for (size_t y = 0; y < FFMIN(b->height, p->height - b->top); y++) {
        uint8_t *at = frame->data[to->plane] + (b->top + y) * (size_t)frame->linesize[to->plane] +
                      (size_t)b->left * (size_t)to->step + to->offset;
        for (size_t x = 0; x < FFMIN(b->width, p->width - b->left); x++, at += to->step) {
            const double stored = sample_at(p, b->samples, (y * b->width + x) * step + first);
            const double value = isnan(white) ? stored : white - stored;
            if (p->bits == 16)
                memcpy(at, &(uint16_t){(uint16_t)value}, sizeof(uint16_t));
            else
                memcpy(at, &(float){fabs(value) < 1e38 ? (float)value : NAN}, sizeof(float));
        }
    }
}

static bool read_block(TIFF *file, const AVFrame *frame, const page *p, const block *b)
{
    if ((TIFFIsTiled(file) ? TIFFReadTile(file, b->samples, b->left, b->top, 0, b->plane)
                           : TIFFReadScanline(file, b->samples, b->top, b->plane)) < 0)
        return false;
    for (int channel = 0; channel < channels_of(p); channel++)
        if (p->planes != PLANARCONFIG_SEPARATE || channel == b->plane)
            store_channel(frame, p, b, channel);
    return true;
}

static bool read_deep(TIFF *file, const AVFrame *frame, const page *p)
{
    const bool is_planar = p->planes == PLANARCONFIG_SEPARATE;
    block b = {.width = p->width, .height = 1};
    if (TIFFIsTiled(file)) {
        TIFFGetField(file, TIFFTAG_TILEWIDTH, &b.width);
        TIFFGetField(file, TIFFTAG_TILELENGTH, &b.height);
    }
    if (!b.width || !b.height || pf_is_too_large(b.width, b.height))
        return false;
    const size_t size = (size_t)b.width * b.height * (is_planar ? 1 : p->samples) * p->bits / 8;
    const tmsize_t stated = TIFFIsTiled(file) ? TIFFTileSize(file) : TIFFScanlineSize(file);
    bool whole = (size_t)stated == size && (b.samples = av_malloc(size));
    for (b.plane = 0; whole && b.plane < (is_planar ? channels_of(p) : 1); b.plane++)
        for (b.top = 0; whole && b.top < p->height; b.top += b.height)
            for (b.left = 0; whole && b.left < p->width; b.left += b.width)
                whole = read_block(file, frame, p, &b);
    av_free(b.samples);
    return whole;
}

/* libtiff packs its rows, and a frame's are no shorter. */
static bool read_rgba(TIFF *file, AVFrame *frame)
{
    frame->linesize[0] = 4 * frame->width;
    return TIFFReadRGBAImageOriented(file, (uint32_t)frame->width, (uint32_t)frame->height,
                                     (uint32_t *)frame->data[0], ORIENTATION_TOPLEFT, 1);
}

static enum AVPixelFormat format_for(const page *p)
{
    if (!is_deep(p))
        return AV_PIX_FMT_BGR32;
    if (p->bits == 16)
        return channels_of(p) == 1 ? AV_PIX_FMT_GRAY16 : AV_PIX_FMT_RGB48;
    return channels_of(p) == 1 ? AV_PIX_FMT_GRAYF32 : AV_PIX_FMT_GBRPF32;
}

AVFrame *pf_read_tiff_page(TIFF *file)
{
    const page p = describe(file);
    if (!p.width || !p.height || pf_is_too_large(p.width, p.height))
        return NULL;
    AVFrame *frame = pf_frame_create((pf_size){(int)p.width, (int)p.height}, format_for(&p));
    if (frame && !(is_deep(&p) ? read_deep(file, frame, &p) : read_rgba(file, frame)))
        av_frame_free(&frame);
    return frame;
}
