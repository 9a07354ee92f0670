/* Allocates and frees the pictures of one frame in the pipeline. */
#include "app/item.h"

#include "io/log.h"

int pf_item_alloc(pf_item *item, const pf_job *job)
{
    *item = (pf_item){
        .decoded = av_frame_alloc(),
        .background = job->wants_background ? pf_frame_create(job->size, AV_PIX_FMT_RGB24) : NULL,
        .mask = pf_frame_create(job->size, AV_PIX_FMT_GRAY8),
    };
    const bool whole = item->decoded && item->mask && (item->background || !job->wants_background);
    return whole ? 0 : pf_out_of_memory();
}

void pf_item_free(pf_item *item)
{
    av_frame_free(&item->decoded);
    av_frame_free(&item->scaled);
    av_frame_free(&item->background);
    av_frame_free(&item->mask);
}
