/* Connects FFmpeg's muxers to our own files. */
#include "io/output/muxer.h"

#include <unistd.h>

enum { BUFFER_SIZE = 1 << 16 };

static int write_bytes(void *opaque, pf_avio_bytes *bytes, int size)
{
    return pf_file_write(opaque, bytes, (size_t)size) ? AVERROR(EIO) : size;
}

static int64_t seek_bytes(void *opaque, int64_t offset, int whence)
{
    const pf_file *file = opaque;
    const off_t position = lseek(file->descriptor, offset, whence);
    return position < 0 ? AVERROR(errno) : position;
}

int pf_muxer_start(AVFormatContext *muxer, pf_file *file, const pf_target *target,
                   AVDictionary **options)
{
    if (pf_file_create(file, target) < 0)
        return AVERROR(EIO);
    const bool seekable = file->regular && !pf_is_stdio(target->path);
    uint8_t *buffer = av_malloc(BUFFER_SIZE);
    if (!buffer || !(muxer->pb = avio_alloc_context(buffer, BUFFER_SIZE, 1, file, NULL, write_bytes,
                                                    seekable ? seek_bytes : NULL))) {
        av_free(buffer);
        return AVERROR(ENOMEM);
    }
    if (!seekable)
        av_dict_set(options, "movflags", "frag_keyframe+empty_moov", 0);
    return avformat_write_header(muxer, options);
}

void pf_muxer_free(AVFormatContext **muxer)
{
    if (*muxer)
        pf_avio_free(&(*muxer)->pb);
    avformat_free_context(*muxer);
    *muxer = NULL;
}
