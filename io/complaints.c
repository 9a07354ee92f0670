/* Listens to FFmpeg's log for signs of damage and causes of failure. */
#include "io/complaints.h"

#include <pthread.h>
#include <stdatomic.h>

#include "io/ffmpeg.h"

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static char complaint[160];

/* Not every error will do: many sound cameras draw one with each frame, for a malformed header. */
static bool tells_of_damage(const char *format)
{
    static const char *const SIGNS[] = {
        /* H.264 and older */
        "error while decoding MB", "concealing",
        /* H.265 */
        "Could not find ref", "cu_qp_delta", "CABAC_MAX_BIN", "First slice in a frame missing",
        /* JPEG */
        "overread", "EOI missing", "error count", "error dc", "error y=",
        /* RTP and Matroska */
        "RTP: missed", "File ended prematurely", "invalid as first byte of an EBML number",
        "exceeds containing master element"};
    for (size_t i = 0; i < FF_ARRAY_ELEMS(SIGNS); i++)
        if (strstr(format, SIGNS[i]))
            return true;
    return false;
}

static atomic_bool *damage_flag_of(void *context)
{
    const AVClass *class = *(const AVClass **)context;
    return class == avcodec_get_class()    ? ((AVCodecContext *)context)->opaque
           : class == avformat_get_class() ? ((AVFormatContext *)context)->opaque
                                           : NULL;
}

static void listen_to(void *context, int level, const char *format, va_list arguments)
{
    atomic_bool *damaged = context && level <= AV_LOG_INFO ? damage_flag_of(context) : NULL;
    if (damaged && tells_of_damage(format))
        *damaged = true;
    if (level > AV_LOG_ERROR)
        return;
    pthread_mutex_lock(&lock);
    /* What follows a refused certificate is only its consequence. */
    if (!strstr(complaint, "certificate"))
        vsnprintf(complaint, sizeof complaint, format, arguments);
    complaint[strcspn(complaint, "\n")] = 0;
    pthread_mutex_unlock(&lock);
}

void pf_capture_ffmpeg_log(void)
{
    av_log_set_callback(listen_to);
}

void pf_take_ffmpeg_complaint(char *text, size_t size)
{
    pthread_mutex_lock(&lock);
    av_strlcpy(text, complaint, size);
    complaint[0] = 0;
    pthread_mutex_unlock(&lock);
}
