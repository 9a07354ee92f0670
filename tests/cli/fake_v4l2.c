/* A preloaded stand-in for the kernel's V4L2 drivers. It hides every real /dev/videoN.
 *
 *   video0  a USB webcam: raw at 30 fps when small and 5 fps when large, and MJPEG at 30 fps
 *   video1  its metadata node     video2  busy     video3  not permitted
 *
 * Raw frames show a moving box, and MJPEG frames are ./frame.jpg. The mode that streams is written
 * to ./mode, and ./sent gets a line for each frame. While ./stall exists no frame comes, and while
 * ./unplug does the camera is gone. */
#undef _FILE_OFFSET_BITS
#undef _FORTIFY_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <linux/videodev2.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

enum { BUFFERS = 4, BUFFER_SIZE = 1 << 18 };

static struct v4l2_pix_format format = {
    .width = 160, .height = 120, .pixelformat = V4L2_PIX_FMT_YUYV};
static unsigned queued, sequence, interval = 30;
static double due;

static int refuse(int error)
{
    errno = error;
    return -1;
}

/* A device is a file in memory, which mmap needs no help with. Its size gives its number. */
static int open_any(const char *path, int flags, va_list rest)
{
    if (strncmp(path, "/dev/video", 10) != 0)
        return (int)syscall(SYS_openat, AT_FDCWD, path, flags,
                            flags & O_CREAT ? va_arg(rest, int) : 0);
    const int number = path[11] ? 9 : path[10] - '0';
    if (number > 2 || !access("unplug", F_OK))
        return refuse(number == 3 ? EACCES : ENOENT);
    const int device = memfd_create("camera", 0);
    return ftruncate(device, BUFFERS * BUFFER_SIZE + number) ? -1 : device;
}

#define DEFINE_OPEN(name, symbol)                               \
    int name(const char *path, int flags, ...) __asm__(symbol); \
    int name(const char *path, int flags, ...)                  \
    {                                                           \
        va_list rest;                                           \
        va_start(rest, flags);                                  \
        const int result = open_any(path, flags, rest);         \
        va_end(rest);                                           \
        return result;                                          \
    }
DEFINE_OPEN(fake_open, "open")
DEFINE_OPEN(fake_open64, "open64")

static unsigned fastest(unsigned code, unsigned width)
{
    return code == V4L2_PIX_FMT_YUYV && width > 160 ? 5 : 30;
}

static unsigned draw(unsigned char *bytes)
{
    if (format.pixelformat == V4L2_PIX_FMT_MJPEG) {
        const int file = open("frame.jpg", O_RDONLY);
        const ssize_t size = read(file, bytes, BUFFER_SIZE);
        close(file);
        return (unsigned)size;
    }
    for (unsigned i = 0; i < format.width * format.height; i++) {
        const unsigned x = i % format.width, y = i / format.width,
                       left = 3 * sequence % format.width;
        *bytes++ =
            (unsigned char)(x >= left && x < left + 20 && y >= 40 && y < 80 ? 30
                                                                            : 150 + (x ^ y) % 32);
        *bytes++ = 128;
    }
    return 2 * format.width * format.height;
}

static void count_frame(void)
{
    FILE *file = fopen("sent", "a");
    if (file) {
        fputc('\n', file);
        fclose(file);
    }
}

static int dequeue(int device, struct v4l2_buffer *buffer)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    const double now = (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
    if (!access("unplug", F_OK))
        return refuse(ENODEV);
    if (!queued || now < due || !access("stall", F_OK))
        return refuse(EAGAIN);
    due = (now > due + 0.1 ? now : due) + 1.0 / interval;
    static unsigned char bytes[BUFFER_SIZE];
    buffer->index = (unsigned)__builtin_ctz(queued);
    __atomic_fetch_and(&queued, ~(1U << buffer->index), __ATOMIC_SEQ_CST);
    buffer->bytesused = draw(bytes);
    buffer->sequence = sequence++;
    count_frame();
    buffer->timestamp = (struct timeval){time.tv_sec, time.tv_nsec / 1000};
    return pwrite(device, bytes, buffer->bytesused, (off_t)buffer->index * BUFFER_SIZE) < 0 ? -1
                                                                                            : 0;
}

static int set_format(struct v4l2_pix_format *asked)
{
    format.width = asked->width > 160 ? 320 : 160;
    format.height = format.width * 3 / 4;
    format.pixelformat =
        asked->pixelformat == V4L2_PIX_FMT_MJPEG ? V4L2_PIX_FMT_MJPEG : V4L2_PIX_FMT_YUYV;
    interval = fastest(format.pixelformat, format.width);
    *asked = format;
    return 0;
}

static int set_rate(struct v4l2_captureparm *capture, int change)
{
    const struct v4l2_fract asked = capture->timeperframe;
    if (change && asked.denominator / asked.numerator < interval)
        interval = asked.denominator / asked.numerator;
    *capture = (struct v4l2_captureparm){.capability = V4L2_CAP_TIMEPERFRAME,
                                         .timeperframe = {1, interval}};
    return 0;
}

static int list_size(struct v4l2_frmsizeenum *size)
{
    size->type = V4L2_FRMSIZE_TYPE_DISCRETE;
    size->discrete =
        (struct v4l2_frmsize_discrete){160 * (size->index + 1), 120 * (size->index + 1)};
    const int known =
        size->pixel_format == V4L2_PIX_FMT_YUYV || size->pixel_format == V4L2_PIX_FMT_MJPEG;
    return known && size->index < 2 ? 0 : refuse(EINVAL);
}

static int list_rate(struct v4l2_frmivalenum *rate)
{
    rate->type = V4L2_FRMIVAL_TYPE_DISCRETE;
    rate->discrete = (struct v4l2_fract){1, fastest(rate->pixel_format, rate->width)};
    return rate->index ? refuse(EINVAL) : 0;
}

static int start_streaming(void)
{
    FILE *file = fopen("mode", "w");
    fprintf(file, "%.4s %ux%u %u\n", (const char *)&format.pixelformat, format.width, format.height,
            interval);
    return fclose(file);
}

static int answer(int device, long number, unsigned request, void *argument)
{
    struct v4l2_buffer *buffer = argument;
    struct v4l2_format *asked = argument;
    switch (request) {
    case VIDIOC_QUERYCAP:
        *(struct v4l2_capability *)argument = (struct v4l2_capability){
            .card = "Fake Cam", .capabilities = V4L2_CAP_VIDEO_CAPTURE | V4L2_CAP_STREAMING};
        return 0;
    case VIDIOC_G_INPUT: return *(int *)argument = 0;
    case VIDIOC_ENUMINPUT:
    case VIDIOC_S_INPUT: return 0;
    case VIDIOC_G_FMT: asked->fmt.pix = format; return number == 1 ? refuse(EINVAL) : 0;
    case VIDIOC_S_FMT: return number == 2 ? refuse(EBUSY) : set_format(&asked->fmt.pix);
    case VIDIOC_ENUM_FRAMESIZES: return list_size(argument);
    case VIDIOC_ENUM_FRAMEINTERVALS: return list_rate(argument);
    case VIDIOC_G_PARM:
    case VIDIOC_S_PARM:
        return set_rate(&((struct v4l2_streamparm *)argument)->parm.capture,
                        request == VIDIOC_S_PARM);
    case VIDIOC_REQBUFS: ((struct v4l2_requestbuffers *)argument)->count = BUFFERS; return 0;
    case VIDIOC_QUERYBUF:
        buffer->length = BUFFER_SIZE;
        buffer->m.offset = buffer->index * BUFFER_SIZE;
        return 0;
    case VIDIOC_QBUF: __atomic_fetch_or(&queued, 1U << buffer->index, __ATOMIC_SEQ_CST); return 0;
    case VIDIOC_DQBUF: return dequeue(device, buffer);
    case VIDIOC_STREAMON: return start_streaming();
    case VIDIOC_STREAMOFF: return 0;
    default: return refuse(ENOTTY);
    }
}

int ioctl(int device, unsigned long request, ...)
{
    va_list rest;
    va_start(rest, request);
    void *argument = va_arg(rest, void *);
    va_end(rest);
    if (_IOC_TYPE(request) != 'V')
        return (int)syscall(SYS_ioctl, device, request, argument);
    return answer(device, lseek(device, 0, SEEK_END) % BUFFER_SIZE, (unsigned)request, argument);
}
