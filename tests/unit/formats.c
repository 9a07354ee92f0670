/* Every pixel format gives what RGB does. */
#include "scripts.h"

typedef struct converted {
    uint8_t bytes[3][4 * PIXELS];
    pf_pixels pixels;
} converted;

/* Packed formats are stored bottom row first. */
static void repack(converted *out, const shot *s, pf_format format)
{
    const int size = format >= PF_RGBA ? 4 : 3, swapped = format == PF_BGR || format == PF_BGRA;
    for (int i = 0; i < PIXELS; i++)
        for (int c = 0; c < 3; c++)
            out->bytes[0][((HEIGHT - 1 - i / WIDTH) * WIDTH + i % WIDTH) * size + c] =
                s->frame[i][swapped ? 2 - c : c];
    const ptrdiff_t stride = (ptrdiff_t)WIDTH * size;
    out->pixels = (pf_pixels){
        .format = format, .plane = {out->bytes[0] + (HEIGHT - 1) * stride}, .stride = {-stride}};
}

static void to_yuv(converted *out, const shot *s, pf_format format, int bt709, int full_range)
{
    const double kr = bt709 ? 0.2126 : 0.299, kb = bt709 ? 0.0722 : 0.114;
    const double span = full_range ? 1 : 224.0 / 255;
    for (int i = 0; i < PIXELS; i++) {
        const uint8_t *rgb = s->frame[i];
        const double y = kr * rgb[0] + (1 - kr - kb) * rgb[1] + kb * rgb[2];
        const int at =
            (i / WIDTH >> (format == PF_YUV420)) * WIDTH + (i % WIDTH >> (format != PF_YUV444));
        out->bytes[0][i] = (uint8_t)lrint(full_range ? y : 16 + y * 219 / 255);
        out->bytes[1][at] = (uint8_t)lrint(128 + span * (rgb[2] - y) / (2 - 2 * kb));
        out->bytes[2][at] = (uint8_t)lrint(128 + span * (rgb[0] - y) / (2 - 2 * kr));
    }
    out->pixels = (pf_pixels){format,
                              {out->bytes[0], out->bytes[1], out->bytes[2]},
                              {WIDTH, WIDTH, WIDTH},
                              bt709,
                              full_range,
                              {0}};
}

/* Its colours change only at even places, so halving them loses nothing. */
static void blocks(shot *s, int t)
{
    s->noise = 0;
    paint_box(s, EVERYWHERE, GREEN, false);
    paint_box(s, (box){20, 10, 40, 20}, BLUE, false);
    paint_box(s, (box){t < 20 ? -99 : 4 * t - 70, 40, 16, 40}, RED, true);
}

static void check_format(pf_format format, int variant)
{
    static shot s;
    static converted frame;
    static uint8_t mask[PIXELS], background[PIXELS][3];
    pf_separator *separator;
    assert_ok(pf_separator_create(&separator, WIDTH, HEIGHT, 3, NULL));
    for (int t = 0; t < 30; t++) {
        shoot(&s, blocks, t);
        if (format < PF_YUV420)
            repack(&frame, &s, format);
        else
            to_yuv(&frame, &s, format, variant & 1, variant & 2);
        assert_ok(t < 20 ? pf_separator_preview_pixels(separator, &frame.pixels)
                         : pf_separator_process_pixels(separator, &frame.pixels, 0.04, mask, WIDTH,
                                                       NULL));
    }
    assert_ok(pf_separator_background(separator, background[0], 3L * WIDTH));
    for (int i = 0; i < PIXELS; i++) {
        assert_int_equal(mask[i], 255 * s.truth[i]);
        for (int c = 0; c < 3 && i < 36 * WIDTH; c++)
            assert_below(abs(background[i][c] - s.frame[i][c]), format < PF_YUV420 ? 0 : 2);
    }
    pf_separator_destroy(separator);
}

static void every_format_gives_the_mask_and_the_colours(void **state)
{
    (void)state;
    for (pf_format format = PF_RGB; format <= PF_YUV444; format++)
        for (int variant = 0; variant < (format < PF_YUV420 ? 1 : 4); variant++)
            check_format(format, variant);
}

static void a_frame_that_does_not_fit_is_refused(void **state)
{
    (void)state;
    static const uint8_t bytes[4 * PIXELS];
    const pf_pixels bad[] = {
        {.format = PF_BGRA, .plane = {bytes}, .stride = {4 * WIDTH - 1}},
        {.format = PF_YUV420, .plane = {bytes, bytes}, .stride = {WIDTH, WIDTH, WIDTH}},
        {.format = PF_YUV444, .plane = {bytes, bytes, bytes}, .stride = {WIDTH, WIDTH, WIDTH / 2}},
        {.format = PF_YUV444 + 1, .plane = {bytes, bytes, bytes}, .stride = {WIDTH, WIDTH, WIDTH}},
    };
    pf_separator *colour, *grey;
    assert_ok(pf_separator_create(&colour, WIDTH, HEIGHT, 3, NULL));
    assert_ok(pf_separator_create(&grey, WIDTH, HEIGHT, 1, NULL));
    for (size_t i = 0; i < COUNT(bad); i++)
        assert_int_equal(pf_separator_preview_pixels(colour, &bad[i]), PF_ERR_ARGUMENT);
    assert_int_equal(pf_separator_preview_pixels(colour, NULL), PF_ERR_ARGUMENT);
    const pf_pixels bgr = {.format = PF_BGR, .plane = {bytes}, .stride = {3L * WIDTH}};
    assert_int_equal(pf_separator_preview_pixels(grey, &bgr), PF_ERR_ARGUMENT);
    pf_separator_destroy(colour);
    pf_separator_destroy(grey);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_format_gives_the_mask_and_the_colours),
        cmocka_unit_test(a_frame_that_does_not_fit_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
