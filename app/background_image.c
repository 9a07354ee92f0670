/* Reads, checks and learns the picture of --background-from. */
#include "app/background_image.h"

#include "io/image.h"
#include "io/input/filters/library_frame.h"
#include "io/log.h"

/* Enough for sizes that were rounded, as 1920x1088 is. */
static const double SHAPE_TOLERANCE = 0.02;

static bool has_shape(const AVFrame *image, int width, int height)
{
    const double ratio = (double)image->width * height / ((double)image->height * width);
    return fabs(ratio - 1) <= SHAPE_TOLERANCE;
}

/* Where pixels are not square, a still may have been saved as they are stored or as displayed. */
static int check_image(const AVFrame *image, const char *path, const pf_source *source)
{
    const pf_size displayed = source->size;
    if (pf_is_damaged(image))
        return pf_fail("%s: the image is damaged", path);
    if (has_shape(image, displayed.width, displayed.height) ||
        has_shape(image, source->first->width, source->first->height))
        return 0;
    return pf_fail("%s: at %dx%d it has another shape than the frames of %s, which are %dx%d", path,
                   image->width, image->height, source->label, displayed.width, displayed.height);
}

static int learn(pf_separator *separator, const AVFrame *image, const char *path)
{
    const pf_pixels pixels = pf_pixels_of(image);
    pf_status status = pf_separator_preview_pixels(separator, &pixels);
    if (!status)
        status = pf_separator_learn(separator);
    return status ? pf_fail("%s: %s", path, pf_status_text(status)) : 0;
}

int pf_learn_from_image(pf_separator *separator, const char *path, const pf_source *source,
                        pf_size working)
{
    pf_image_reader reader = {0};
    pf_scaler scaler = {0};
    AVFrame *scaled = NULL, *image = pf_image_read(&reader, path);
    const AVFrame *fitted = NULL;
    if (image && !check_image(reader.decoded, path, source))
        fitted = pf_fit_for_library(&scaler, &scaled, image, working, true);
    const int result = fitted ? learn(separator, fitted, path) : -1;
    av_frame_free(&scaled);
    av_frame_free(&image);
    pf_scaler_free(&scaler);
    pf_image_reader_free(&reader);
    return result;
}
