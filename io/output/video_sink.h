/* Encodes frames to a video file, to stdout, or to image files. These say why they fail. */
#ifndef PF_IO_OUTPUT_VIDEO_SINK_H
#define PF_IO_OUTPUT_VIDEO_SINK_H

#include "io/ffmpeg.h"
#include "io/file.h"

typedef struct pf_video_settings {
    pf_target target;
    bool literal;    /* an image's name is not a pattern, whatever it holds */
    AVPacket *image; /* if not NULL, it gets the image, and no file does */
    pf_size size;
    enum AVPixelFormat pixels; /* GRAY8, RGB24, RGBA, or what pf_video_sink_takes_yuv allows */
    AVRational rate;
    /* Of colour frames, which are not converted; 0 if unknown. */
    enum AVColorSpace matrix;
    enum AVColorPrimaries primaries;
    enum AVColorTransferCharacteristic transfer;
} pf_video_settings;

typedef struct pf_video_sink pf_video_sink;

/* Whether YUV420P frames of that size can be stored there as they are, which saves converting. */
bool pf_video_sink_takes_yuv(const char *path, pf_size size);
/* The matrix that YUV is stored with. */
enum AVColorSpace pf_stored_matrix(const pf_video_settings *settings);

pf_video_sink *pf_video_sink_open(const pf_video_settings *settings);
/* Numbered images count from 1. An image with no number gets the last frame. */
int pf_video_sink_write(pf_video_sink *sink, const AVFrame *frame, int64_t time);
/* Accepts NULL. */
int pf_video_sink_close(pf_video_sink *sink);

#endif
