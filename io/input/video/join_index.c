/* Indexes the first key frame after each join in a file. */
#include "io/input/video/join_index.h"

struct pf_indexed_join {
    int64_t time;
    pf_entry_point point;
};

int pf_join_index_add(pf_join_index *index, const AVFrame *frame, bool follows_join,
                      const pf_entry_point *point)
{
    const bool is_resized = index->size.width && (index->size.width != frame->width ||
                                                  index->size.height != frame->height);
    index->size = (pf_size){frame->width, frame->height};
    index->awaits_key_frame |= follows_join || is_resized;
    const bool can_enter = pf_is_key_frame(frame) && !pf_is_damaged(frame) &&
                           point->position >= 0 && point->stamp != AV_NOPTS_VALUE;
    if (!index->awaits_key_frame || !can_enter)
        return 0;
    index->awaits_key_frame = false;
    const bool is_known = index->count && frame->pts <= index->join[index->count - 1].time;
    if (is_known)
        return 0;
    const struct pf_indexed_join join = {frame->pts, *point};
    if (!av_dynarray2_add((void **)&index->join, &index->count, sizeof join,
                          (const uint8_t *)&join))
        return AVERROR(ENOMEM);
    return 0;
}

const pf_entry_point *pf_join_index_find(const pf_join_index *index, int64_t time)
{
    for (int i = index->count - 1; i >= 0; i--)
        if (index->join[i].time <= time)
            return &index->join[i].point;
    return NULL;
}

void pf_join_index_free(pf_join_index *index)
{
    av_freep(&index->join);
    index->count = 0;
}
