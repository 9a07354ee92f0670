/* Everything that the program says on stderr. Any thread may call these. */
#ifndef PF_IO_LOG_H
#define PF_IO_LOG_H

#include <stdbool.h>
#include <stddef.h>

#define PF_PRINTF(index) __attribute__((format(printf, index, (index) + 1)))

/* Prints one line, without passwords or control characters. */
void pf_say(const char *format, ...) PF_PRINTF(1);
/* The same as an expression whose value is -1, which is how functions here report failure. */
#define pf_fail(...) (pf_say(__VA_ARGS__), -1)
#define pf_out_of_memory() pf_fail("out of memory")

/* Shows a line that the next one replaces on a terminal. NULL removes it. */
void pf_show_status(const char *line);

/* Hides, in place, the credentials of any URL in the text, and makes it one line. */
void pf_make_printable(char *text);

/* Keeps FFmpeg quiet, but remembers its last complaint as a cause to give. */
void pf_capture_ffmpeg_log(void);
void pf_take_ffmpeg_complaint(char *text, size_t size);

#endif
