/* Everything that the program says on stderr. Any thread may call these. */
#ifndef PF_IO_LOG_H
#define PF_IO_LOG_H

#include <stdbool.h>
#include <stddef.h>

#define PF_PRINTF(index) __attribute__((format(printf, index, (index) + 1)))

/* Prints one line, without control characters. */
void pf_say(const char *format, ...) PF_PRINTF(1);
/* The same as an expression whose value is -1, which is how functions here report failure. */
#define pf_fail(...) (pf_say(__VA_ARGS__), -1)
#define pf_out_of_memory() pf_fail("out of memory")
/* For what reading ahead would have said twice. */
void pf_say_once(const char *format, ...) PF_PRINTF(1);

/* From now on, any of these that is an address is redacted wherever a message quotes it. The texts
 * must last. Call it before starting a thread. */
void pf_hide_secrets_in(int count, char *const *arguments);

/* Shows a line that the next one replaces on a terminal. NULL removes it. */
void pf_show_status(const char *line);

/* Makes the text one line, in place. */
void pf_make_printable(char *text);

static inline const char *pf_plural(long long count)
{
    return count == 1 ? "" : "s";
}

#endif
