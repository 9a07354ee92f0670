/* Reads the pages of a TIFF stack as a source. */
#include "io/input/images/tiff_source.h"

#include "io/input/images/tiff_file.h"
#include "io/input/images/tiff_page.h"
#include "io/log.h"

typedef struct stack {
    TIFF *file;
    uint64_t *page; /* the offset of each */
    int count, next;
} stack;

static int open_stack(pf_source *source)
{
    stack *s = source->state = av_mallocz(sizeof *s);
    if (!s)
        return pf_out_of_memory();
    if (!(s->file = pf_tiff_open(source->settings.name)))
        return pf_fail("%s: not a TIFF file that can be read", source->label);
    const long stated = pf_tiff_described(s->file, "\nimages="),
               channels = pf_tiff_described(s->file, "\nchannels=");
    for (bool more = true; more;) {
        const uint64_t offset = TIFFCurrentDirOffset(s->file);
        if (!pf_tiff_is_thumbnail(s->file) &&
            !av_dynarray2_add((void **)&s->page, &s->count, sizeof offset,
                              (const uint8_t *)&offset))
            return pf_out_of_memory();
        const bool is_last = TIFFLastDirectory(s->file);
        more = !is_last && TIFFReadDirectory(s->file);
        if (!is_last && !more)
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
