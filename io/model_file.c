/* Loads and saves a separator's model. */
#include "io/model_file.h"

#include "io/ffmpeg.h"
#include "io/file.h"
#include "io/log.h"

/* Above the largest model: 52 bytes in version 1 for each of PF_MAX_PIXELS. */
enum { MAX_BYTES = 2000000000 };

int pf_model_save(pf_separator *separator, const pf_target *target)
{
    size_t size;
    uint8_t *bytes = NULL;
    pf_status status = pf_separator_save(separator, NULL, 0, &size);
    if (!status)
        status = (bytes = malloc(size)) ? pf_separator_save(separator, bytes, size, &size)
                                        : PF_ERR_MEMORY;
    const int result = status ? pf_fail("%s: %s", target->path, pf_status_text(status))
                              : pf_replace_file(target, bytes, size);
    free(bytes);
    return result;
}

int pf_model_load(pf_separator *separator, const char *path)
{
    size_t size;
    uint8_t *bytes;
    const int error = pf_read_file(path, MAX_BYTES, &bytes, &size);
    if (error < 0)
        return pf_fail("%s: cannot read the model: %s", path, av_err2str(error));
    const pf_status status = pf_separator_load(separator, bytes, size);
    av_free(bytes);
    return status ? pf_fail("%s: %s", path, pf_status_text(status)) : 0;
}
