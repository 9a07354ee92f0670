/* Lists V4L2 cameras, and chooses among their modes. */
#include "io/input/v4l2/camera.h"

#include <sys/stat.h>

#define NO_SUCH_MODE AVERROR_OPTION_NOT_FOUND

#ifdef __linux__

#include <fcntl.h>
#include <linux/videodev2.h>
#include <sys/ioctl.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include "io/log.h"

enum { MAX_DEVICES = 64, MAX_MODES = 512, V4L2_MAJOR = 81, USUAL_RATE = 30 };

#define RAW(code, name, pixels)                                              \
    {                                                                        \
        V4L2_PIX_FMT_##code, name, AV_CODEC_ID_RAWVIDEO, AV_PIX_FMT_##pixels \
    }
#define CODED(code, name, codec)                                        \
    {                                                                   \
        V4L2_PIX_FMT_##code, name, AV_CODEC_ID_##codec, AV_PIX_FMT_NONE \
    }

/* At equal rates the earlier wins: raw formats have no compression noise. */
// clang-format off
static const pf_camera_format FORMATS[] = {
    RAW(YUYV, "yuyv422", YUYV422),  RAW(UYVY, "uyvy422", UYVY422),    RAW(YVYU, "yvyu422", YVYU422),
    RAW(YUV420, "yuv420p", YUV420P), RAW(YUV420M, "yuv420m", YUV420P), RAW(YUV422P, "yuv422p", YUV422P),
    RAW(NV12, "nv12", NV12),        RAW(NV12M, "nv12m", NV12),        RAW(NV21, "nv21", NV21),
    RAW(RGB24, "rgb24", RGB24),     RAW(BGR24, "bgr24", BGR24),       RAW(XBGR32, "bgr0", BGR0),
    RAW(BGR32, "bgra", BGR0),       RAW(XRGB32, "0rgb", 0RGB),
    CODED(MJPEG, "mjpeg", MJPEG),   CODED(JPEG, "jpeg", MJPEG),       CODED(H264, "h264", H264),
    CODED(HEVC, "hevc", HEVC),
    RAW(RGB565, "rgb565le", RGB565LE), RAW(RGB555, "rgb555le", RGB555LE),
    RAW(SBGGR8, "bayer_bggr8", BAYER_BGGR8), RAW(SGBRG8, "bayer_gbrg8", BAYER_GBRG8),
    RAW(SGRBG8, "bayer_grbg8", BAYER_GRBG8), RAW(SRGGB8, "bayer_rggb8", BAYER_RGGB8),
    RAW(GREY, "gray", GRAY8),       RAW(Y16, "gray16le", GRAY16LE),
};
// clang-format on

/* A single size is a range too. */
typedef struct sizes {
    const pf_camera_format *format;
    struct v4l2_frmsize_stepwise range;
} sizes;

typedef struct camera {
    char name[33];
    pf_camera_mode current;
    sizes sizes[MAX_MODES];
    int count;
} camera;

const pf_camera_format *pf_camera_format_for(uint32_t code)
{
    for (size_t f = 0; f < FF_ARRAY_ELEMS(FORMATS); f++)
        if (FORMATS[f].code == code)
            return &FORMATS[f];
    return NULL;
}

/* 0 if the driver does not say. */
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

/* Some drivers give sizes for formats that they do not have. One that lists none may have any. */
static bool offers(const camera *c, int device, uint32_t code)
{
    struct v4l2_fmtdesc format = {.type = c->current.buffer_type};
    for (; !ioctl(device, VIDIOC_ENUM_FMT, &format); format.index++)
        if (format.pixelformat == code)
            return true;
    return !format.index;
}

static void find_sizes(camera *c, int device)
{
    for (const pf_camera_format *f = FORMATS; f < FORMATS + FF_ARRAY_ELEMS(FORMATS); f++) {
        struct v4l2_frmsizeenum step = {.pixel_format = f->code};
        for (const bool offered = offers(c, device, f->code);
             offered && c->count < MAX_MODES && !ioctl(device, VIDIOC_ENUM_FRAMESIZES, &step);
             step.index++) {
            const uint32_t width = step.discrete.width, height = step.discrete.height;
            const struct v4l2_frmsize_stepwise single = {width, width, 1, height, height, 1};
            c->sizes[c->count++] =
                (sizes){f, step.type == V4L2_FRMSIZE_TYPE_DISCRETE ? single : step.stepwise};
        }
    }
}

static int inspect(camera *c, int device)
{
    struct v4l2_capability about = {0};
    struct v4l2_format now = {.type = V4L2_BUF_TYPE_VIDEO_CAPTURE};
    if (ioctl(device, VIDIOC_G_FMT, &now))
        now.type = V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE;
    /* Codecs and scalers capture too, but only what they are given. */
    if (ioctl(device, VIDIOC_QUERYCAP, &about) || ioctl(device, VIDIOC_G_FMT, &now) ||
        (about.device_caps & (V4L2_CAP_VIDEO_M2M | V4L2_CAP_VIDEO_M2M_MPLANE)))
        return AVERROR(ENOTTY);
    /* Both layouts begin with these three fields. */
    *c = (camera){.current = {now.type,
                              now.fmt.pix.pixelformat,
                              {(int)now.fmt.pix.width, (int)now.fmt.pix.height},
                              {0, 1}}};
    memcpy(c->name, about.card, sizeof about.card);
    find_sizes(c, device);
    return 0;
}

static bool is_within(int side, uint32_t min, uint32_t max, uint32_t step)
{
    return (uint32_t)side >= min && (uint32_t)side <= max &&
           ((uint32_t)side - min) % FFMAX(step, 1) == 0;
}

/* A driver that lists no sizes is simply asked for what the user wants. */
static int choose_unlisted(pf_camera_mode *mode, const char *name)
{
    if (!name && !pf_camera_format_for(mode->code))
        mode->code = FORMATS[0].code;
    for (size_t f = 0; name && f < FF_ARRAY_ELEMS(FORMATS); f++) {
        if (!strcmp(FORMATS[f].name, name)) {
            mode->code = FORMATS[f].code;
            return 0;
        }
    }
    return name ? NO_SUCH_MODE : 0;
}

int pf_camera_choose(pf_camera_mode *mode, int device, const pf_source_settings *wanted)
{
    camera c;
    const int error = inspect(&c, device);
    if (error < 0)
        return error;
    *mode = c.current;
    mode->size = wanted->camera_size.width ? wanted->camera_size : mode->size;
    const double enough = wanted->rate.num ? av_q2d(wanted->rate) : USUAL_RATE;
    bool found = false;
    for (const sizes *s = c.sizes; s < c.sizes + c.count; s++) {
        if (!is_within(mode->size.width, s->range.min_width, s->range.max_width,
                       s->range.step_width) ||
            !is_within(mode->size.height, s->range.min_height, s->range.max_height,
                       s->range.step_height) ||
            (wanted->camera_format && strcmp(s->format->name, wanted->camera_format) != 0))
            continue;
        const AVRational rate = fastest_rate(device, s->format->code, mode->size);
        if (!found || fmin(av_q2d(rate), enough) > 1.01 * av_q2d(mode->rate)) {
            mode->code = s->format->code;
            mode->rate = rate;
        }
        found = true;
    }
    if (wanted->rate.num || av_q2d(mode->rate) > USUAL_RATE)
        mode->rate = wanted->rate.num ? wanted->rate : (AVRational){USUAL_RATE, 1};
    if (!found && c.count && (wanted->camera_size.width || wanted->camera_format))
        return NO_SUCH_MODE;
    return found ? 0 : choose_unlisted(mode, wanted->camera_format);
}

static void print_sizes(FILE *out, const sizes *s, int device)
{
    const struct v4l2_frmsize_stepwise *r = &s->range;
    const AVRational rate =
        fastest_rate(device, s->format->code, (pf_size){(int)r->max_width, (int)r->max_height});
    fprintf(out, "    %-8s %4ux%-4u", s->format->name, r->min_width, r->min_height);
    if (r->max_width > r->min_width || r->max_height > r->min_height)
        fprintf(out, " to %ux%u in steps of %ux%u", r->max_width, r->max_height, r->step_width,
                r->step_height);
    fprintf(out, rate.num ? " up to %.4g frames a second\n" : "\n", av_q2d(rate));
}

int pf_list_cameras(FILE *out)
{
    int found = 0;
    for (int i = 0; i < MAX_DEVICES; i++) {
        char path[32];
        camera c = {0};
        snprintf(path, sizeof path, "/dev/video%d", i);
        const int device = open(path, O_RDWR | O_NONBLOCK | O_CLOEXEC);
        const int error = device < 0 ? AVERROR(errno) : inspect(&c, device);
        if (error != AVERROR(ENOENT) && error != AVERROR(ENOTTY)) {
            pf_make_printable(c.name);
            fprintf(out, "%s  %s\n", path, error ? pf_camera_trouble(error) : c.name);
            found++;
        }
        for (int k = 0; k < c.count; k++)
            print_sizes(out, &c.sizes[k], device);
        if (device >= 0)
            close(device);
    }
    return found;
}

static bool is_device(const struct stat *status)
{
    return S_ISCHR(status->st_mode) && major(status->st_rdev) == V4L2_MAJOR;
}

#else

int pf_list_cameras(FILE *out)
{
    (void)out;
    return 0;
}

static bool is_device(const struct stat *status)
{
    (void)status;
    return false;
}

#endif

bool pf_is_camera(const char *name)
{
    struct stat status;
    return av_strstart(name, "/dev/video", NULL) || av_strstart(name, "/dev/v4l/", NULL) ||
           (!stat(name, &status) && is_device(&status));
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
    case AVERROR_DECODER_NOT_FOUND: return "the camera has no format that proxflow reads";
    default: return strerror(AVUNERROR(error));
    }
}
