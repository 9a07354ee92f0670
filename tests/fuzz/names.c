/* Fuzzes text as an address, which must keep no password; as a playlist; and as a path. */
#include <libavutil/avstring.h>
#include <libavutil/mem.h>

#include "fuzz.h"
#include "io/input/open/playlist.h"
#include "io/paths.h"
#include "io/secrets.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char *text = strndup((const char *)data, size), resolved[PATH_MAX];
    av_free(pf_redact(text));
    char *address = av_asprintf("rtsp://me:%sQq7Zz@host/cam", text), *shown = pf_redact(address);
    if (strstr(shown, "Qq7Zz"))
        abort();
    av_free(address);
    av_free(shown);
    pf_resolve(text, resolved);
    pf_listing files = {0};
    pf_parse_playlist(&files, text, ".");
    pf_listing_free(&files);
    free(text);
    return 0;
}
