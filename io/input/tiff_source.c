/* The pages of a TIFF stack, at a steady rate. */
#include <libavutil/pixdesc.h>
#include <tiffio.h>

#include "io/input/source.h"
#include "io/input/tiff.h"
#include "io/log.h"
#include "io/scaler.h"

typedef struct stack {
    TIFF *file;
    uint64_t *page; /* the offset of each */
    int count, next;
} stack;

static TIFF *open_file(const char *path)
{
    TIFFSetErrorHandler(NULL);
    TIFFSetWarningHandler(NULL);
    /* Not mapped, or a long stack would stay in memory. */
    return TIFFOpen(path, "rm");
}

static bool is_thumbnail(TIFF *file)
{
    uint32_t type = 0;
    return TIFFGetField(file, TIFFTAG_SUBFILETYPE, &type) &&
           (type & (FILETYPE_REDUCEDIMAGE | FILETYPE_MASK));
}

/* A number from the description that ImageJ writes, or 0. */
static long described(TIFF *file, const char *key)
{
    const char *text;
    const char *at = TIFFGetField(file, TIFFTAG_IMAGEDESCRIPTION, &text) ? strstr(text, key) : NULL;
    return at ? strtol(at + strlen(key), NULL, 10) : 0;
}

bool pf_is_tiff_stack(const char *path)
{
    TIFF *file = av_match_ext(path, "tif,tiff,btf,tf8") ? open_file(path) : NULL;
    if (!file)
        return false;
    int pages = described(file, "\nimages=") > 1 ? 2 : 1;
    while (pages < 2 && !TIFFLastDirectory(file))
        pages += !TIFFReadDirectory(file) || !is_thumbnail(file);
    TIFFClose(file);
    return pages > 1;
}

static int open_stack(pf_source *source)
{
    stack *s = source->state = av_mallocz(sizeof *s);
    if (!s)
        return pf_out_of_memory();
    if (!(s->file = open_file(source->settings.name)))
        return pf_fail("%s: not a TIFF file that can be read", source->label);
    const long stated = described(s->file, "\nimages="),
               channels = described(s->file, "\nchannels=");
    for (bool more = true; more;) {
        const uint64_t offset = TIFFCurrentDirOffset(s->file);
        if (!is_thumbnail(s->file) && !av_dynarray2_add((void **)&s->page, &s->count, sizeof offset,
                                                        (const uint8_t *)&offset))
            return pf_out_of_memory();
        if ((more = !TIFFLastDirectory(s->file)) && !(more = TIFFReadDirectory(s->file)))
            pf_say_once("warning: %s: it is cut short after %d pages", source->label, s->count);
    }
    if (stated > s->count)
        pf_say_once("warning: %s: only %d of its %ld images are pages that can be read",
                    source->label, s->count, stated);
    if (channels > 1)
        pf_say_once(
            "warning: %s: its %ld channels are read as frames in turn; save one of them alone",
            source->label, channels);
    source->duration = pf_frame_time(source, s->count);
    return 0;
}

/* The format that holds the page's samples as they are, or none if 8 bits will do. */
static enum AVPixelFormat deep_format(TIFF *file, bool *is_signed)
{
    uint16_t bits = 0, samples = 0, kind = 0, planes = 0;
    TIFFGetFieldDefaulted(file, TIFFTAG_BITSPERSAMPLE, &bits);
    TIFFGetFieldDefaulted(file, TIFFTAG_SAMPLESPERPIXEL, &samples);
    TIFFGetFieldDefaulted(file, TIFFTAG_SAMPLEFORMAT, &kind);
    TIFFGetFieldDefaulted(file, TIFFTAG_PLANARCONFIG, &planes);
    *is_signed = kind == SAMPLEFORMAT_INT;
    if (kind == SAMPLEFORMAT_IEEEFP)
        return bits == 32 && samples == 1 ? AV_PIX_FMT_GRAYF32 : AV_PIX_FMT_NONE;
    if (bits != 16 || (samples != 1 && (samples != 3 || planes != PLANARCONFIG_CONTIG)))
        return AV_PIX_FMT_NONE;
    return samples == 1 ? AV_PIX_FMT_GRAY16 : AV_PIX_FMT_RGB48;
}

static bool read_tiles(TIFF *file, const AVFrame *frame, int pixel_size)
{
    uint32_t width = 0, height = 0;
    TIFFGetField(file, TIFFTAG_TILEWIDTH, &width);
    TIFFGetField(file, TIFFTAG_TILELENGTH, &height);
    const size_t size = (size_t)pixel_size;
    uint8_t *tile = width && height && !pf_is_too_large(width, height)
                        ? av_malloc(size * width * height)
                        : NULL;
    bool whole = tile && (size_t)TIFFTileSize(file) == size * width * height;
    for (int top = 0; whole && top < frame->height; top += (int)height) {
        for (int left = 0; whole && left < frame->width; left += (int)width) {
            whole = TIFFReadTile(file, tile, (uint32_t)left, (uint32_t)top, 0, 0) >= 0;
            for (int y = 0; whole && y < FFMIN((int)height, frame->height - top); y++)
                memcpy(pf_row(frame, top + y) + (size_t)left * size,
                       tile + (size_t)y * width * size,
                       (size_t)FFMIN((int)width, frame->width - left) * size);
        }
    }
    av_free(tile);
    return whole;
}

static bool read_deep(TIFF *file, const AVFrame *frame, bool is_signed)
{
    const int pixel_size = av_pix_fmt_desc_get(frame->format)->comp[0].step;
    bool whole = TIFFIsTiled(file) ? read_tiles(file, frame, pixel_size)
                                   : TIFFScanlineSize(file) == (tmsize_t)frame->width * pixel_size;
    for (int y = 0; whole && y < frame->height; y++) {
        uint16_t *row = (uint16_t *)pf_row(frame, y);
        whole = TIFFIsTiled(file) || TIFFReadScanline(file, row, (uint32_t)y, 0) >= 0;
        for (int i = 0; is_signed && i < frame->width * pixel_size / 2; i++)
            row[i] ^= 0x8000;
    }
    return whole;
}

/* libtiff packs its rows, and a frame's are no shorter. */
static bool read_rgba(TIFF *file, AVFrame *frame)
{
    frame->linesize[0] = 4 * frame->width;
    return TIFFReadRGBAImageOriented(file, (uint32_t)frame->width, (uint32_t)frame->height,
                                     (uint32_t *)frame->data[0], ORIENTATION_TOPLEFT, 1);
}

static AVFrame *read_page(TIFF *file, uint64_t offset)
{
    uint32_t width = 0, height = 0;
    if (!TIFFSetSubDirectory(file, offset) || !TIFFGetField(file, TIFFTAG_IMAGEWIDTH, &width) ||
        !TIFFGetField(file, TIFFTAG_IMAGELENGTH, &height) || FFMAX(width, height) > PF_MAX_SIDE ||
        pf_is_too_large(width, height))
        return NULL;
    bool is_signed;
    const enum AVPixelFormat deep = deep_format(file, &is_signed);
    AVFrame *frame = pf_frame_create((pf_size){(int)width, (int)height},
                                     deep == AV_PIX_FMT_NONE ? AV_PIX_FMT_BGR32 : deep);
    if (frame &&
        !(deep == AV_PIX_FMT_NONE ? read_rgba(file, frame) : read_deep(file, frame, is_signed)))
        av_frame_free(&frame);
    return frame;
}

static int read_stack(pf_source *source, AVFrame *frame)
{
    stack *s = source->state;
    while (s->next < s->count) {
        AVFrame *page = read_page(s->file, s->page[s->next++]);
        if (page) {
            av_frame_move_ref(frame, page);
            av_frame_free(&page);
            frame->pts = pf_frame_time(source, s->next - 1);
            return 1;
        }
        pf_source_note_damage(source, source->label);
    }
    return 0;
}

static int seek_stack(pf_source *source, int64_t time)
{
    stack *s = source->state;
    s->next = (int)av_clip64(pf_frame_index(source, time), 0, s->count);
    return 0;
}

static void close_stack(pf_source *source)
{
    stack *s = source->state;
    if (s->file)
        TIFFClose(s->file);
    av_free(s->page);
    av_free(s);
}

const pf_source_kind pf_tiff_source = {open_stack, read_stack, seek_stack, close_stack, true};
