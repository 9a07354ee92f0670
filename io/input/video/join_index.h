/* Remembers where each recording starts in a file of joined ones, whose timestamps cannot be
 * sought. Without it, every seek would decode from the start of the file. */
#ifndef PF_IO_INPUT_VIDEO_JOIN_INDEX_H
#define PF_IO_INPUT_VIDEO_JOIN_INDEX_H

#include "io/ffmpeg.h"
#include "io/input/timeline.h"

/* The first sound key frame after a join. */
typedef struct pf_entry_point {
    int64_t position;     /* of its packet, in bytes */
    int stream_id;        /* the container's own, which outlasts a reopening */
    int64_t stamp;        /* as the file has it */
    pf_timeline timeline; /* as it was before this frame */
} pf_entry_point;

/* Starts zeroed. */
typedef struct pf_join_index {
    struct pf_indexed_join *join; /* by rising time */
    int count;
    pf_size size;          /* of the last frame */
    bool awaits_key_frame; /* since a join */
} pf_join_index;

/* Takes each frame in turn, with its time in `pts` and the point at which it could be entered. A
 * change of size is a join too. Returns 0 or an FFmpeg error. */
int pf_join_index_add(pf_join_index *index, const AVFrame *frame, bool follows_join,
                      const pf_entry_point *point);
/* The last point up to that time, or NULL. */
const pf_entry_point *pf_join_index_find(const pf_join_index *index, int64_t time);
void pf_join_index_free(pf_join_index *index);

#endif
