/* Scales a frame's pictures from the working size to the displayed size. */
#include "app/upscale.h"

#include "io/log.h"

/* `from` itself if it has the size and the format. */
static const AVFrame *upscale(struct pf_upscaled *e, const pf_job *job, const AVFrame *from,
                              enum AVPixelFormat format)
{
    const pf_size size = job->source->size;
    if (from->width == size.width && from->height == size.height && from->format == format)
        return from;
    if (!e->frame && !(e->frame = pf_frame_create(size, format))) {
        (void)pf_out_of_memory();
        return NULL;
    }
    const int result = format == AV_PIX_FMT_GRAY8 ? pf_scale_mask(&e->scaler, e->frame, from)
                                                  : pf_scale(&e->scaler, e->frame, from);
    return result < 0 ? NULL : e->frame;
}

const AVFrame *pf_displayed_input(pf_upscaler *upscaler, const pf_job *job, const pf_item *item)
{
    return upscale(&upscaler->input, job, item->decoded, AV_PIX_FMT_RGB24);
}

const AVFrame *pf_displayed_background(pf_upscaler *upscaler, const pf_job *job,
                                       const pf_item *item)
{
    return upscale(&upscaler->background, job, item->background, AV_PIX_FMT_RGB24);
}

const AVFrame *pf_displayed_mask(pf_upscaler *upscaler, const pf_job *job, const pf_item *item)
{
    return upscale(&upscaler->mask, job, item->mask, AV_PIX_FMT_GRAY8);
}

void pf_upscaler_free(pf_upscaler *upscaler)
{
    struct pf_upscaled *const all[] = {&upscaler->input, &upscaler->background, &upscaler->mask};
    for (size_t i = 0; i < FF_ARRAY_ELEMS(all); i++) {
        av_frame_free(&all[i]->frame);
        pf_scaler_free(&all[i]->scaler);
    }
}
