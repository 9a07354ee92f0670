/* A folder, pattern or list of images, at a steady rate. */
#include "io/image.h"
#include "io/input/source.h"
#include "io/log.h"

typedef struct images {
    pf_listing own;
    pf_image_reader reader;
    int next;
} images;

static int open_images(pf_source *source)
{
    const char *name = source->settings.name;
    images *s = source->state = av_mallocz(sizeof *s);
    if (!s)
        return pf_out_of_memory();
    source->images = source->settings.images ? source->settings.images : &s->own;
    if (!source->settings.images &&
        (pf_is_image_pattern(name) ? pf_list_pattern(&s->own, name)
                                   : pf_list_folder(&s->own, name, NULL)))
        return -1;
    source->duration = pf_frame_time(source, source->images->count);
    return source->images->count ? 0 : pf_fail("%s: no images are there", source->label);
}

static int read_image(pf_source *source, AVFrame *frame)
{
    images *s = source->state;
    while (s->next < source->images->count) {
        const int index = s->next++;
        const char *path = source->images->image[index].path;
        const int error = pf_image_decode(&s->reader, path, frame);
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
    s->next = (int)av_clip64(pf_frame_index(source, time), 0, source->images->count);
    return 0;
}

static void close_images(pf_source *source)
{
    images *s = source->state;
    pf_listing_free(&s->own);
    pf_image_reader_free(&s->reader);
    av_free(s);
}

const pf_source_kind pf_image_source = {open_images, read_image, seek_image, close_images, true};
