/* The pages of a TIFF stack, at a steady rate. */
#include "io/input/source.h"
#include "io/input/tiff.h"
#include "io/input/tiff_page.h"
#include "io/log.h"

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
    return s->count && TIFFSetSubDirectory(s->file, s->page[0])
               ? pf_check_tiff_page(s->file, source->label)
               : 0;
}

static int read_stack(pf_source *source, AVFrame *frame)
{
    stack *s = source->state;
    while (s->next < s->count) {
        AVFrame *page =
            TIFFSetSubDirectory(s->file, s->page[s->next++]) ? pf_read_tiff_page(s->file) : NULL;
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
