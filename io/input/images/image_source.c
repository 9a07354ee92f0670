/* Reads a list of image files as a source. */
#include "io/input/images/image_source.h"

#include "io/image.h"
#include "io/input/images/tiff_file.h"
#include "io/log.h"

typedef struct images {
    pf_image_reader reader;
    int next;
} images;

static int open_images(pf_source *source)
{
    source->duration = pf_frame_time(source, source->files->count);
    source->state = av_mallocz(sizeof(images));
    return source->state ? 0 : pf_out_of_memory();
}

static int read_image(pf_source *source, AVFrame *frame)
{
    images *s = source->state;
    while (s->next < source->files->count) {
        const int index = s->next++;
        const char *path = source->files->file[index].path;
        const int error = pf_image_decode(&s->reader, path, frame);
        if (pf_is_tiff_stack(path))
            pf_say_once(
                "warning: %s: it is a stack among single images, and only its first page is read",
                path);
        if (error >= 0 && pf_is_damaged(frame))
            pf_source_note_damage(source, path);
        if (error >= 0) {
            frame->pts = pf_frame_time(source, index);
            return 1;
        }
        if (error == AVERROR(EACCES) || error == AVERROR(ENOMEM) || error == AVERROR(EIO))
            return pf_fail("%s: %s", path, av_err2str(error));
        pf_source_note_damage(source, path);
    }
    return 0;
}

static int seek_image(pf_source *source, int64_t time)
{
    images *s = source->state;
    s->next = (int)av_clip64(pf_frame_index(source, time), 0, source->files->count);
    return 0;
}

static void close_images(pf_source *source)
{
    images *s = source->state;
    pf_image_reader_free(&s->reader);
    av_free(s);
}

const pf_source_kind pf_image_source = {open_images, read_image, seek_image, close_images, true};
