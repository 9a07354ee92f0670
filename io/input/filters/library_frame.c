/* Converts decoded frames to a size and format that the library takes. */
#include "io/input/filters/library_frame.h"

#include <libavutil/imgutils.h>

#include "io/log.h"

enum { NONE = -1 };

static int format_of(const AVFrame *frame)
{
    const enum AVColorSpace matrix = frame->colorspace;
    const bool usual = matrix == AVCOL_SPC_UNSPECIFIED || matrix == AVCOL_SPC_BT709 ||
                       matrix == AVCOL_SPC_BT470BG || matrix == AVCOL_SPC_SMPTE170M;
    switch (frame->format) {
    case AV_PIX_FMT_GRAY8: return pf_is_full_range(frame) ? PF_GREY : NONE;
    case AV_PIX_FMT_RGB24: return PF_RGB;
    case AV_PIX_FMT_BGR24: return PF_BGR;
    case AV_PIX_FMT_RGBA:
    case AV_PIX_FMT_RGB0: return PF_RGBA;
    case AV_PIX_FMT_BGRA:
    case AV_PIX_FMT_BGR0: return PF_BGRA;
    case AV_PIX_FMT_YUV420P:
    case AV_PIX_FMT_YUVJ420P: return usual ? PF_YUV420 : NONE;
    case AV_PIX_FMT_YUV422P:
    case AV_PIX_FMT_YUVJ422P: return usual ? PF_YUV422 : NONE;
    case AV_PIX_FMT_YUV444P:
    case AV_PIX_FMT_YUVJ444P: return usual ? PF_YUV444 : NONE;
    default: return NONE;
    }
}

pf_pixels pf_pixels_of(const AVFrame *f)
{
    return (pf_pixels){.format = (pf_format)format_of(f),
                       .plane = {f->data[0], f->data[1], f->data[2]},
                       .stride = {f->linesize[0], f->linesize[1], f->linesize[2]},
                       .bt709 = f->colorspace == AVCOL_SPC_BT709,
                       .full_range = pf_is_full_range(f)};
}

/* 1080p comes to this at the usual working size, where libswscale would take a third as long as
 * decoding. */
static void halve(const AVFrame *to, const AVFrame *from)
{
    for (int y = 0, width = to->width; y < to->height; y++) {
        const uint8_t *restrict above = pf_row(from, 2 * y), *restrict below =
                                                                 pf_row(from, 2 * y + 1);
        uint8_t *restrict row = pf_row(to, y);
        for (ptrdiff_t x = 0; x < width; x++)
            row[x] = (uint8_t)((uint16_t)(above[2 * x] + above[2 * x + 1] + below[2 * x] +
                                          below[2 * x + 1] + 2) >>
                               2);
    }
    for (int c = 1; c < 3; c++)
        av_image_copy_plane(to->data[c], to->linesize[c], from->data[c], from->linesize[c],
                            to->width, to->height);
}

const AVFrame *pf_fit_for_library(pf_scaler *scaler, AVFrame **scaled, const AVFrame *decoded,
                                  pf_size size, bool as_rgb)
{
    const int own = as_rgb ? NONE : format_of(decoded);
    if (own != NONE && decoded->width == size.width && decoded->height == size.height)
        return decoded;
    /* At half the size, 4:2:0 has its colour in full, and only luma need be scaled. */
    const bool halves = own == PF_YUV420 && decoded->width >= 2 * size.width;
    const enum AVPixelFormat format = halves             ? AV_PIX_FMT_YUV444P
                                      : own >= PF_YUV420 ? decoded->format
                                                         : AV_PIX_FMT_RGB24;
    if (*scaled && (*scaled)->format != format)
        av_frame_free(scaled);
    if (!*scaled && !(*scaled = pf_frame_create(size, format))) {
        (void)pf_out_of_memory();
        return NULL;
    }
    (*scaled)->colorspace = decoded->colorspace;
    (*scaled)->color_range = pf_is_full_range(decoded) ? AVCOL_RANGE_JPEG : AVCOL_RANGE_MPEG;
    if (halves && decoded->width == 2 * size.width && decoded->height == 2 * size.height) {
        halve(*scaled, decoded);
        return *scaled;
    }
    return pf_scale(scaler, *scaled, decoded) < 0 ? NULL : *scaled;
}
