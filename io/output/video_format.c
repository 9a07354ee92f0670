/* Maps an output's extension to a muxer, a codec and pixel formats. */
#include "io/output/video_format.h"

#include "io/file.h"
#include "io/log.h"

#define STORED(grey, colour, alpha) AV_PIX_FMT_##grey, AV_PIX_FMT_##colour, AV_PIX_FMT_##alpha

/* Short clusters are what keep a Matroska file playable after the program is killed. No encoder
 * holds frames back, so there is nothing to wait for when it is stopped. For masks, PNG is
 * faster than FFV1, whose encoder also takes 148 bytes of memory for each pixel. */
// clang-format off
static const pf_video_format FORMATS[] = {
    {"nut", "nut", {"rawvideo"}, STORED(GRAY8, RGB24, RGBA), .options = ""},
    {"mkv", "matroska", {"ffv1"}, STORED(GRAY8, 0RGB32, RGB32),
     .options = "g=1:compression_level=1:cluster_time_limit=1000", .grey_encoder = "png"},
    {"avi", "avi", {"ffv1"}, STORED(GRAY8, 0RGB32, RGB32), .options = "g=1", .steady_rate = true},
    {"mp4,m4v", "mp4", {"libx264", "mpeg4"}, STORED(YUV420P, YUV420P, YUV420P),
     .options = "preset=veryfast:tune=zerolatency:crf=18", .even_size = true,
     .large_options = "preset=ultrafast:crf=23:deblock=0,0"},
    {"mov", "mov", {"qtrle"}, STORED(RGB24, RGB24, ARGB), .options = ""},
    {"webm", "webm", {"libvpx-vp9"}, STORED(YUV420P, YUV420P, YUVA420P),
     .options = "deadline=realtime:cpu-used=8:lag-in-frames=0:crf=24:b=0:cluster_time_limit=1000"},
    {"y4m", "yuv4mpegpipe", {"wrapped_avframe"}, STORED(GRAY8, YUV444P, YUV444P), .options = "",
     .steady_rate = true},
    {"png", NULL, {"png"}, STORED(GRAY8, RGB24, RGBA), .options = "compression_level=2"},
    {"bmp", NULL, {"bmp"}, STORED(GRAY8, BGR24, BGRA), .options = ""},
    {"jpg,jpeg", NULL, {"mjpeg"}, STORED(YUVJ444P, YUVJ444P, YUVJ444P), .options = "qmax=3"},
};
// clang-format on

const AVCodec *pf_video_encoder(const pf_video_format *format, bool grey)
{
    const AVCodec *codec = grey ? avcodec_find_encoder_by_name(format->grey_encoder) : NULL;
    for (size_t i = 0; !codec && i < FF_ARRAY_ELEMS(format->encoders); i++)
        codec = avcodec_find_encoder_by_name(format->encoders[i]);
    return codec;
}

const pf_video_format *pf_video_format_for(const char *path)
{
    for (const pf_video_format *f = FORMATS; f < FORMATS + FF_ARRAY_ELEMS(FORMATS); f++) {
        if (!pf_is_stdio(path) && !av_match_ext(path, f->extensions))
            continue;
        if (pf_video_encoder(f, false))
            return f;
        pf_say("%s: this FFmpeg has no %s encoder", path, f->encoders[0]);
        return NULL;
    }
    pf_say("%s: unknown format; end the name in .mkv, .mp4, .mov, .webm, .avi, .nut, .y4m, or "
           "%%05d.png, .bmp or .jpg",
           path);
    return NULL;
}
