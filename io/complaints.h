/* FFmpeg's log. It is kept quiet, but it is the only place where some failures show. */
#ifndef PF_IO_COMPLAINTS_H
#define PF_IO_COMPLAINTS_H

#include <stddef.h>

/* From now on, a codec or format context whose `opaque` is not NULL has an atomic_bool there, which
 * is set when it logs that data is missing or wrong. */
void pf_capture_ffmpeg_log(void);

/* The last error logged, as a cause to give. */
void pf_take_ffmpeg_complaint(char *text, size_t size);

#endif
