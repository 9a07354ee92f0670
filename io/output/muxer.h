/* FFmpeg's muxers on our own files, so that errors are named and nothing is overwritten. */
#ifndef PF_IO_OUTPUT_MUXER_H
#define PF_IO_OUTPUT_MUXER_H

#include "io/ffmpeg.h"
#include "io/file.h"

/* Creates the file and writes the header. Returns 0 or an FFmpeg error; if the file has `failed`,
 * it has said why. */
int pf_muxer_start(AVFormatContext *muxer, pf_file *file, const pf_target *target,
                   AVDictionary **options);
/* Accepts NULL. */
void pf_muxer_free(AVFormatContext **muxer);

#endif
