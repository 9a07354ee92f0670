/* Reads the input's address from the file that --input-file names. */
#include "app/input_file.h"

#include "io/ffmpeg.h"
#include "io/file.h"
#include "io/log.h"

enum { MAX_SIZE = 8192 };
#define SPACE " \t\r\n"

char *pf_read_input_name(const char *path)
{
    uint8_t *bytes;
    size_t size;
    const int error = pf_read_file(path, MAX_SIZE, &bytes, &size);
    if (error < 0) {
        pf_say("%s: %s", path, av_err2str(error));
        return NULL;
    }
    const char *text = (const char *)bytes;
    const bool is_text = strlen(text) == size;
    av_strstart(text, "\xEF\xBB\xBF", &text);
    text += strspn(text, SPACE);
    size_t length = strcspn(text, "\r\n");
    const bool is_one_line = length && !text[length + strspn(text + length, SPACE)];
    while (length && strchr(SPACE, text[length - 1]))
        length--;
    char *name = is_text && is_one_line ? av_strndup(text, length) : NULL;
    if (!name)
        pf_say("%s: it must hold one line of UTF-8 text, with the input's address", path);
    av_free(bytes);
    return name;
}
