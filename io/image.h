/* Single image files. */
#ifndef PF_IO_IMAGE_H
#define PF_IO_IMAGE_H

#include <stdatomic.h>

#include "io/scaler.h"

/* Starts zeroed, and keeps its decoder from file to file. */
typedef struct pf_image_reader {
    AVCodecContext *decoder;
    AVPacket *packet;
    AVFrame *decoded;
    pf_scaler scaler;
    atomic_bool complained;
} pf_image_reader;

/* Returns 0 or an FFmpeg error, and says nothing. A frame that is partly lost has
 * AV_FRAME_FLAG_CORRUPT. */
int pf_image_decode(pf_image_reader *reader, const char *path, AVFrame *frame);
/* Returns a new RGB24 frame, or says why not. */
AVFrame *pf_image_read(pf_image_reader *reader, const char *path);
void pf_image_reader_free(pf_image_reader *reader);

/* These say why they fail. */
int pf_image_write(const char *path, const AVFrame *frame, bool overwrite);
AVPacket *pf_image_encode_jpeg(const AVFrame *frame);

#endif
