/* What an output's name asks for. */
#ifndef PF_IO_OUTPUT_VIDEO_FORMAT_H
#define PF_IO_OUTPUT_VIDEO_FORMAT_H

#include "io/ffmpeg.h"

typedef struct pf_video_format {
    const char *extensions;
    const char *muxer;       /* NULL for one file for each frame */
    const char *encoders[2]; /* the first that this FFmpeg has */
    /* What GRAY8, RGB24 and RGBA frames are stored as. */
    enum AVPixelFormat grey, colour, alpha;
    bool even_size, steady_rate;
    const char *options;       /* for the encoder and the muxer */
    const char *large_options; /* if not NULL, faster ones that override those for large frames */
    const char *grey_encoder;  /* if not NULL, a better one for masks */
} pf_video_format;

/* Says why when it returns NULL. */
const pf_video_format *pf_video_format_for(const char *path);
const AVCodec *pf_video_encoder(const pf_video_format *format, bool grey);

#endif
