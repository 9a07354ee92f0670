/* Draws the region of --roi from boxes and images. */
#include "app/region.h"

#include "io/image.h"
#include "io/log.h"

enum { X, Y, WIDTH, HEIGHT, FIELDS };

static bool is_box(const char *text)
{
    return !text[strspn(text, "0123456789,- ")];
}

static int parse_box(const char *text, int box[FIELDS])
{
    const char *at = text;
    for (int i = 0; i < FIELDS; i++) {
        char *end;
        const long value = strtol(at, &end, 10);
        if (end == at || *end != (i < HEIGHT ? ',' : 0) || value < (i >= WIDTH) || value > 1000000)
            return pf_fail("--roi takes an image or X,Y,W,H with W and H above 0, not '%s'", text);
        box[i] = (int)value;
        at = end + 1;
    }
    return 0;
}

int pf_check_region(const pf_paths *parts)
{
    for (int i = 0; i < parts->count; i++)
        if (is_box(parts->of[i]) && parse_box(parts->of[i], (int[FIELDS]){0}) < 0)
            return -1;
    return 0;
}

/* A working pixel is inside if its centre is. */
static bool is_within(int at, int working, int displayed, int from, int length)
{
    const double centre = (at + 0.5) * displayed / working;
    return centre >= from && centre < from + length;
}

static int draw_box(const AVFrame *region, const char *text, pf_size displayed)
{
    int box[FIELDS];
    if (parse_box(text, box) < 0)
        return -1;
    for (int y = 0; y < region->height; y++)
        for (int x = 0; x < region->width; x++)
            pf_row(region, y)[x] =
                is_within(x, region->width, displayed.width, box[X], box[WIDTH]) &&
                        is_within(y, region->height, displayed.height, box[Y], box[HEIGHT])
                    ? 255
                    : 0;
    return 0;
}

static int draw_image(AVFrame *region, const char *path)
{
    pf_image_reader reader = {0};
    AVFrame *image = pf_image_read(&reader, path);
    const int result = image ? pf_scale_mask(&reader.scaler, region, image) : -1;
    av_frame_free(&image);
    pf_image_reader_free(&reader);
    return result;
}

bool pf_region_is_all(const AVFrame *region, uint8_t value)
{
    for (int y = 0; y < region->height; y++)
        for (int x = 0; x < region->width; x++)
            if (pf_row(region, y)[x] != value)
                return false;
    return true;
}

static AVFrame *create_part(const char *text, pf_size displayed, pf_size working)
{
    AVFrame *region = pf_frame_create(working, AV_PIX_FMT_GRAY8);
    int result = !region        ? pf_out_of_memory()
                 : is_box(text) ? draw_box(region, text, displayed)
                                : draw_image(region, text);
    if (!result && pf_region_is_all(region, 0))
        result = pf_fail("--roi %s leaves nothing of the %dx%d frame", text, displayed.width,
                         displayed.height);
    if (result)
        av_frame_free(&region);
    return region;
}

AVFrame *pf_region_create(const pf_paths *parts, pf_size displayed, pf_size working)
{
    AVFrame *region =
        create_part(parts->count ? parts->of[0] : "0,0,8192,8192", displayed, working);
    for (int i = 1; region && i < parts->count; i++) {
        AVFrame *part = create_part(parts->of[i], displayed, working);
        for (int y = 0; part && y < region->height; y++)
            for (int x = 0; x < region->width; x++)
                pf_row(region, y)[x] |= pf_row(part, y)[x];
        if (!part)
            av_frame_free(&region);
        av_frame_free(&part);
    }
    return region;
}

int pf_apply_region(pf_separator *separator, const pf_paths *parts, pf_size displayed,
                    pf_size working)
{
    AVFrame *region = pf_region_create(parts, displayed, working);
    if (!region)
        return -1;
    pf_separator_set_region(separator, region->data[0], region->linesize[0]);
    av_frame_free(&region);
    return 0;
}
