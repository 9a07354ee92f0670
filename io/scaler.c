/* Converts frames with libswscale, and keeps its context between them. */
#include "io/scaler.h"

#include <assert.h>
#include <libavutil/pixdesc.h>
#include <libswscale/swscale.h>

#include "io/log.h"

AVFrame *pf_frame_create(pf_size size, enum AVPixelFormat format)
{
    AVFrame *frame = av_frame_alloc();
    if (!frame)
        return NULL;
    frame->width = size.width;
    frame->height = size.height;
    frame->format = format;
    if (av_frame_get_buffer(frame, 64) < 0)
        av_frame_free(&frame);
    else
        memset(frame->buf[0]->data, 0, frame->buf[0]->size);
    return frame;
}

bool pf_is_full_range(const AVFrame *frame)
{
    const AVPixFmtDescriptor *format = av_pix_fmt_desc_get(frame->format);
    return frame->color_range == AVCOL_RANGE_JPEG || av_strstart(format->name, "yuvj", NULL) ||
           (format->nb_components < 3 && frame->color_range != AVCOL_RANGE_MPEG) ||
           (format->flags & AV_PIX_FMT_FLAG_RGB);
}

static int prepare(pf_scaler *scaler, const AVFrame *to, const AVFrame *from)
{
    const int key[] = {
        from->width, from->height, from->format, (int)from->colorspace, pf_is_full_range(from),
        to->width,   to->height,   to->format,   (int)to->colorspace,   pf_is_full_range(to)};
    if (scaler->context && !memcmp(key, scaler->made_for, sizeof key))
        return 0;
    sws_freeContext(scaler->context);
    scaler->context =
        sws_getContext(from->width, from->height, from->format, to->width, to->height, to->format,
                       to->width < from->width ? SWS_AREA : SWS_BILINEAR, NULL, NULL, NULL);
    if (!scaler->context)
        return pf_fail("cannot convert %dx%d %s to %dx%d %s", from->width, from->height,
                       av_get_pix_fmt_name(from->format), to->width, to->height,
                       av_get_pix_fmt_name(to->format));
    sws_setColorspaceDetails(scaler->context, sws_getCoefficients((int)from->colorspace),
                             pf_is_full_range(from), sws_getCoefficients((int)to->colorspace),
                             pf_is_full_range(to), 0, 1 << 16, 1 << 16);
    memcpy(scaler->made_for, key, sizeof key);
    return 0;
}

int pf_scale(pf_scaler *scaler, AVFrame *to, const AVFrame *from)
{
    if (prepare(scaler, to, from) < 0)
        return -1;
    const int error = sws_scale(scaler->context, (const uint8_t *const *)from->data, from->linesize,
                                0, from->height, to->data, to->linesize);
    return error < 0 ? pf_fail("cannot convert a frame: %s", av_err2str(error)) : 0;
}

int pf_scale_mask(pf_scaler *scaler, AVFrame *to, const AVFrame *from)
{
    assert(to->format == AV_PIX_FMT_GRAY8);
    if (pf_scale(scaler, to, from) < 0)
        return -1;
    for (int y = 0, width = to->width; y < to->height; y++) {
        uint8_t *row = pf_row(to, y);
        for (int x = 0; x < width; x++)
            row[x] = row[x] > 127 ? 255 : 0;
    }
    return 0;
}

void pf_scaler_free(pf_scaler *scaler)
{
    sws_freeContext(scaler->context);
    scaler->context = NULL;
}
