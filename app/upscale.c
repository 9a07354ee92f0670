#include "app/upscale.h"

#include "io/log.h"

/* `working` itself if it has the size, and otherwise `from` scaled. */
static const AVFrame *upscale(struct pf_upscaled *e, const pf_job *job, const AVFrame *working,
                              const AVFrame *from)
{
    const pf_size size = job->source->size;
    if (working->width == size.width && working->height == size.height)
        return working;
    if (!e->frame && !(e->frame = pf_frame_create(size, working->format))) {
        (void)pf_out_of_memory();
        return NULL;
    }
    const bool is_mask = working->format == AV_PIX_FMT_GRAY8;
    return (is_mask ? pf_scale_mask : pf_scale)(&e->scaler, e->frame, from) ? NULL : e->frame;
}

const AVFrame *pf_displayed_input(pf_upscaler *upscaler, const pf_job *job, const pf_item *item)
{
    return upscale(&upscaler->input, job, item->input, item->decoded);
}

const AVFrame *pf_displayed_background(pf_upscaler *upscaler, const pf_job *job,
                                       const pf_item *item)
{
    return upscale(&upscaler->background, job, item->background, item->background);
}

const AVFrame *pf_displayed_mask(pf_upscaler *upscaler, const pf_job *job, const pf_item *item)
{
    return upscale(&upscaler->mask, job, item->mask, item->mask);
}

void pf_upscaler_free(pf_upscaler *upscaler)
{
    struct pf_upscaled *const all[] = {&upscaler->input, &upscaler->background, &upscaler->mask};
    for (size_t i = 0; i < FF_ARRAY_ELEMS(all); i++) {
        av_frame_free(&all[i]->frame);
        pf_scaler_free(&all[i]->scaler);
    }
}
