/* Streams from a V4L2 camera. libavdevice cannot read the multi-planar ones that most boards have,
 * and its packets point into buffers that go when the camera does. These are copies. */
#ifndef PF_IO_INPUT_V4L2_CAPTURE_H
#define PF_IO_INPUT_V4L2_CAPTURE_H

#include "io/input/source.h"

typedef struct pf_capture pf_capture;

/* These return 0 or an FFmpeg error. */

/* Adds the camera's stream to an empty format. Close the capture even if this fails. */
int pf_capture_open(pf_capture **capture, const pf_source_settings *settings,
                    AVFormatContext *format);
/* Waits a moment at most, and then gives AVERROR(EAGAIN). */
int pf_capture_read(pf_capture *capture, AVPacket *packet);
/* Accepts NULL. */
void pf_capture_close(pf_capture *capture);

#endif
