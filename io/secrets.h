/* Keeps passwords out of what is shown. They turn up in every part of a camera's address, so only
 * what is known to be safe is kept. */
#ifndef PF_IO_SECRETS_H
#define PF_IO_SECRETS_H

#include <stdbool.h>

/* Whether the text is a URL or a mistyped one, and not a file that is there. */
bool pf_is_address(const char *text);

/* The address with a * for each part that could be a secret. Free it with av_free; NULL if memory
 * ran out. */
char *pf_redact(const char *address);

#endif
