/* Recognises the names of clips and thumbnails. */
#include "io/clip_names.h"

#include <libavutil/avstring.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

enum { MIN_DIGITS = 4 };
static const char DIGITS[] = "0123456789";
static const char *const EXTENSIONS[] = {".mp4", ".mkv", ".mov", ".jpg", NULL};

int pf_event_number_in(const char *name)
{
    const char *digits;
    if (!av_strstart(name, PF_EVENT_PREFIX, &digits) || strspn(digits, DIGITS) < MIN_DIGITS)
        return 0;
    char *rest;
    const long long number = strtoll(digits, &rest, 10);
    const bool has_piece = rest[0] == '-' && av_isdigit(rest[1]);
    if (has_piece)
        rest += 1 + strspn(rest + 1, DIGITS);
    for (const char *const *extension = EXTENSIONS; *extension; extension++)
        if (!strcmp(rest, *extension) && number <= PF_MAX_EVENT_NUMBER)
            return (int)number;
    return 0;
}
