/* Which container holds a clip's streams as they are, and whether one stream can follow another. */
#ifndef PF_IO_CLIPS_CONTAINER_H
#define PF_IO_CLIPS_CONTAINER_H

#include "io/input/packet_tee.h"

typedef struct pf_container {
    const char *muxer, *extension; /* NULL if none holds the video */
    bool holds_sound, plays_in_browsers;
} pf_container;

/* Returns 0 or an FFmpeg error. */
int pf_add_clip_stream(AVFormatContext *muxer, const pf_track_info *info);

/* `sound` may be NULL. It tries each container, so keep the answer. */
pf_container pf_container_for(const pf_track_info *video, const pf_track_info *sound);

/* Whether packets of `next` can go on in a stream that was begun for `first`. */
bool pf_can_follow(const pf_track_info *first, const pf_track_info *next);
bool pf_same_headers(const pf_track_info *first, const pf_track_info *next);

/* Puts the parameter sets of a key frame's stream before it, so that it can follow a stream with
 * others. Returns 0 or an FFmpeg error. */
int pf_prepend_headers(AVPacket *packet, const pf_track_info *info);

#endif
