#include "io/video_format.h"

#include "io/file.h"
#include "io/log.h"

#define STORED(grey, colour, alpha) AV_PIX_FMT_##grey, AV_PIX_FMT_##colour, AV_PIX_FMT_##alpha

/* Short clusters are what keep a Matroska file playable after the program is killed. No encoder
 * holds frames back, so there is nothing to wait for when it is stopped. */
static const pf_video_format FORMATS[] = {
    {"nut", "nut", {"rawvideo"}, STORED(GRAY8, RGB24, RGBA), "", false, false},
    {"mkv",
     "matroska",
     {"ffv1"},
     STORED(GRAY8, 0RGB32, RGB32),
     "g=1:cluster_time_limit=1000",
     false,
     false},
    {"avi", "avi", {"ffv1"}, STORED(GRAY8, 0RGB32, RGB32), "g=1", false, true},
    {"mp4,m4v",
     "mp4",
     {"libx264", "mpeg4"},
     STORED(YUV420P, YUV420P, YUV420P),
     "preset=veryfast:tune=zerolatency:crf=18:qmax=30",
     true,
     false},
    {"mov", "mov", {"qtrle"}, STORED(RGB24, RGB24, ARGB), "", false, false},
    {"webm",
     "webm",
     {"libvpx-vp9"},
     STORED(YUV420P, YUV420P, YUVA420P),
     "deadline=realtime:cpu-used=8:lag-in-frames=0:crf=24:b=0:cluster_time_limit=1000",
     false,
     false},
    {"y4m", "yuv4mpegpipe", {"wrapped_avframe"}, STORED(GRAY8, YUV444P, YUV444P), "", false, true},
    {"png", NULL, {"png"}, STORED(GRAY8, RGB24, RGBA), "compression_level=2", false, false},
    {"bmp", NULL, {"bmp"}, STORED(GRAY8, BGR24, BGRA), "", false, false},
    {"jpg,jpeg", NULL, {"mjpeg"}, STORED(YUVJ444P, YUVJ444P, YUVJ444P), "qmax=3", false, false},
};

const AVCodec *pf_video_encoder(const pf_video_format *format)
{
    const AVCodec *codec = avcodec_find_encoder_by_name(format->encoders[0]);
    return codec ? codec : avcodec_find_encoder_by_name(format->encoders[1]);
}

const pf_video_format *pf_video_format_for(const char *path)
{
    for (const pf_video_format *f = FORMATS; f < FORMATS + FF_ARRAY_ELEMS(FORMATS); f++) {
        if (!pf_is_stdio(path) && !av_match_ext(path, f->extensions))
            continue;
        if (pf_video_encoder(f))
            return f;
        pf_say("%s: this FFmpeg has no %s encoder", path, f->encoders[0]);
        return NULL;
    }
    pf_say("%s: unknown format; end the name in .mkv, .mp4, .mov, .webm, .avi, .nut, .y4m, or "
           "%%05d.png, .bmp or .jpg",
           path);
    return NULL;
}
