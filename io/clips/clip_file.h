/* One clip's packets, copied from a packet ring into a file. These say why they fail. */
#ifndef PF_IO_CLIPS_CLIP_FILE_H
#define PF_IO_CLIPS_CLIP_FILE_H

#include "io/clips/container.h"
#include "io/clips/packet_ring.h"
#include "io/file.h"

/* Where the video changes its kind or size, and after ten minutes, the clip goes on in another
 * file.
 */
typedef struct pf_clip_file {
    /* Set before the first call, with the rest zeroed. */
    pf_target stem; /* the path without its extension */
    int track;
    bool is_live; /* it is written so that it plays even if the run is killed */
    int64_t from;
    int64_t date; /* of that time, or 0 */

    char **piece; /* the paths so far */
    int pieces;
    int64_t start; /* of the first piece */

    int sound_track; /* of the piece */
    bool begun, headers_changed;
    int64_t cursor, key; /* numbers in the ring: the next to look at, and the piece's first frame */
    int64_t origin;      /* the time that is 0 in the piece */
    int64_t shown_until; /* the end of the latest frame written */
    AVBufferRef *info[2];
    int64_t next_dts[2];
    AVFormatContext *muxer;
    pf_file file;
} pf_clip_file;

/* Writes what the ring has up to that time. Unless it is `the_last`, stops at the first packet that
 * is beyond it. */
int pf_clip_file_write(pf_clip_file *clip, const pf_packet_ring *ring, int64_t until,
                       bool the_last);
/* Leaves the paths. */
int pf_clip_file_close(pf_clip_file *clip);
void pf_clip_file_free(pf_clip_file *clip);

#endif
