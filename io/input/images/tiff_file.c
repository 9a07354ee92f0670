/* Opens TIFF files, and tells stacks from single images. */
#include "io/input/images/tiff_file.h"

#include "io/ffmpeg.h"

TIFF *pf_tiff_open(const char *path)
{
    TIFFSetErrorHandler(NULL);
    TIFFSetWarningHandler(NULL);
    /* Not mapped, or a long stack would stay in memory. */
    return TIFFOpen(path, "rm");
}

bool pf_tiff_is_thumbnail(TIFF *file)
{
    uint32_t type = 0;
    return TIFFGetField(file, TIFFTAG_SUBFILETYPE, &type) &&
           (type & (FILETYPE_REDUCEDIMAGE | FILETYPE_MASK));
}

long pf_tiff_described(TIFF *file, const char *key)
{
    const char *text;
    const char *at = TIFFGetField(file, TIFFTAG_IMAGEDESCRIPTION, &text) ? strstr(text, key) : NULL;
    return at ? strtol(at + strlen(key), NULL, 10) : 0;
}

bool pf_is_tiff_stack(const char *path)
{
    TIFF *file = av_match_ext(path, "tif,tiff,btf,tf8") ? pf_tiff_open(path) : NULL;
    if (!file)
        return false;
    int pages = pf_tiff_described(file, "\nimages=") > 1 ? 2 : 1;
    while (pages < 2 && !TIFFLastDirectory(file))
        pages += !TIFFReadDirectory(file) || !pf_tiff_is_thumbnail(file);
    TIFFClose(file);
    return pages > 1;
}
