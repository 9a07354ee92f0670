/* libavdevice prints a camera's modes only to its log, and never their rates, so they are asked of
 * the driver here. */
#include "io/input/camera.h"

#define NO_SUCH_MODE AVERROR_OPTION_NOT_FOUND

#ifdef __linux__

#include <fcntl.h>
#include <libavdevice/avdevice.h>
#include <linux/videodev2.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "io/log.h"

enum { MAX_DEVICES = 64, MAX_MODES = 512 };

static const struct {
    uint32_t code;
    const char *name;
} FORMATS[] = {
    /* At equal rates the earlier wins: raw formats have no compression noise. */
    {V4L2_PIX_FMT_YUYV, "yuyv422"},   {V4L2_PIX_FMT_UYVY, "uyvy422"},
    {V4L2_PIX_FMT_YUV420, "yuv420p"}, {V4L2_PIX_FMT_NV12, "nv12"},
    {V4L2_PIX_FMT_RGB24, "rgb24"},    {V4L2_PIX_FMT_BGR24, "bgr24"},
    {V4L2_PIX_FMT_MJPEG, "mjpeg"},    {V4L2_PIX_FMT_H264, "h264"},
    {V4L2_PIX_FMT_GREY, "gray"},
};

typedef struct mode {
    const char *format;
    pf_size size;
    AVRational rate; /* the fastest, or 0 if the driver does not say */
} mode;

typedef struct camera {
    char name[33];
    pf_size current;
    mode modes[MAX_MODES];
    int count;
} camera;

static AVRational fastest_rate(int device, uint32_t code, pf_size size)
{
    struct v4l2_frmivalenum step = {
        .pixel_format = code, .width = (uint32_t)size.width, .height = (uint32_t)size.height};
    AVRational best = {0, 1};
    /* A range's shortest interval lies where a discrete one does. */
    for (; !ioctl(device, VIDIOC_ENUM_FRAMEINTERVALS, &step); step.index++) {
        const AVRational rate = {(int)step.discrete.denominator, (int)step.discrete.numerator};
        if (rate.den && av_cmp_q(rate, best) > 0)
            best = rate;
    }
    return best;
}

static void find_modes(camera *c, int device)
{
    for (size_t f = 0; f < FF_ARRAY_ELEMS(FORMATS); f++) {
        struct v4l2_frmsizeenum step = {.pixel_format = FORMATS[f].code};
        for (; c->count < MAX_MODES && !ioctl(device, VIDIOC_ENUM_FRAMESIZES, &step) &&
               step.type == V4L2_FRMSIZE_TYPE_DISCRETE;
             step.index++) {
            const pf_size size = {(int)step.discrete.width, (int)step.discrete.height};
            c->modes[c->count++] =
                (mode){FORMATS[f].name, size, fastest_rate(device, FORMATS[f].code, size)};
        }
    }
}

static int inspect(camera *c, const char *path)
{
    const int device = open(path, O_RDWR | O_NONBLOCK | O_CLOEXEC);
    if (device < 0)
        return AVERROR(errno);
    struct v4l2_capability about = {0};
    struct v4l2_format current = {.type = V4L2_BUF_TYPE_VIDEO_CAPTURE};
    const bool captures =
        !ioctl(device, VIDIOC_QUERYCAP, &about) && !ioctl(device, VIDIOC_G_FMT, &current);
    *c = (camera){.current = {(int)current.fmt.pix.width, (int)current.fmt.pix.height}};
    memcpy(c->name, about.card, sizeof about.card);
    if (captures)
        find_modes(c, device);
    close(device);
    return captures ? 0 : AVERROR(ENOTTY);
}

static const mode *choose(const camera *c, const pf_source_settings *wanted)
{
    const pf_size size = wanted->camera_size.width ? wanted->camera_size : c->current;
    const double enough = wanted->rate.num ? av_q2d(wanted->rate) : 30;
    const mode *best = NULL;
    for (const mode *m = c->modes; m < c->modes + c->count; m++) {
        if (m->size.width != size.width || m->size.height != size.height ||
            (wanted->camera_format && strcmp(m->format, wanted->camera_format) != 0))
            continue;
        if (!best || fmin(av_q2d(m->rate), enough) > 1.01 * av_q2d(best->rate))
            best = m;
    }
    return best;
}

int pf_camera_prepare(const pf_source_settings *settings, const AVInputFormat **demuxer,
                      AVDictionary **options)
{
    camera c = {0};
    const int error = inspect(&c, settings->name);
    if (error < 0)
        return error;
    avdevice_register_all();
    if (!(*demuxer = av_find_input_format("video4linux2")))
        return AVERROR_DEMUXER_NOT_FOUND;
    const mode *best = choose(&c, settings);
    if (!best && c.count && (settings->camera_size.width || settings->camera_format))
        return NO_SUCH_MODE;
    /* A driver that lists no modes is simply asked for what the user wants. */
    const mode m = best ? *best : (mode){settings->camera_format, settings->camera_size, {0, 1}};
    char text[32];
    av_dict_set(options, "input_format", m.format, 0);
    snprintf(text, sizeof text, "%dx%d", m.size.width, m.size.height);
    av_dict_set(options, "video_size", m.size.width ? text : NULL, 0);
    snprintf(text, sizeof text, "%d/%d", m.rate.num, m.rate.den);
    if (m.rate.num && !settings->rate.num)
        av_dict_set(options, "framerate", av_q2d(m.rate) > 30 ? "30" : text, 0);
    return 0;
}

int pf_list_cameras(FILE *out)
{
    int found = 0;
    for (int i = 0; i < MAX_DEVICES; i++) {
        char path[32];
        camera c;
        snprintf(path, sizeof path, "/dev/video%d", i);
        const int error = inspect(&c, path);
        if (error == AVERROR(ENOENT) || error == AVERROR(ENOTTY))
            continue;
        found++;
        if (error) {
            fprintf(out, "%s  %s\n", path, pf_camera_trouble(error));
            continue;
        }
        pf_make_printable(c.name);
        fprintf(out, "%s  %s\n", path, c.name);
        for (const mode *m = c.modes; m < c.modes + c.count; m++)
            fprintf(out, "    %-8s %4dx%-4d up to %.4g frames a second\n", m->format, m->size.width,
                    m->size.height, av_q2d(m->rate));
    }
    return found;
}

#else

int pf_camera_prepare(const pf_source_settings *settings, const AVInputFormat **demuxer,
                      AVDictionary **options)
{
    (void)settings, (void)demuxer, (void)options;
    return AVERROR(ENOSYS);
}

int pf_list_cameras(FILE *out)
{
    (void)out;
    return 0;
}

#endif

bool pf_is_camera(const char *name)
{
    return av_strstart(name, "/dev/video", NULL) || av_strstart(name, "/dev/v4l/", NULL);
}

const char *pf_camera_trouble(int error)
{
    switch (error) {
    case AVERROR(ENOENT):
    case AVERROR(ENODEV):
    case AVERROR(ENXIO): return "no such camera; 'proxflow cameras' lists them";
    case AVERROR(EACCES):
    case AVERROR(EPERM): return "not permitted; join the group 'video' and log in again";
    case AVERROR(EBUSY): return "busy; another program is using the camera";
    case AVERROR(ENOTTY): return "not a camera that captures video; 'proxflow cameras' lists them";
    case NO_SUCH_MODE:
        return "the camera has no such size and format; 'proxflow cameras' lists them";
    case AVERROR_DEMUXER_NOT_FOUND: return "this FFmpeg was built without V4L2";
    default: return strerror(AVUNERROR(error));
    }
}
