/* Drawn scenes from a camera that moves. Masks and boxes are judged in the frame's own position. */
#include <proxflow/tracker.h>

#include "scripts.h"

enum { TRAIN = 50, MAX_FRAMES = 300 };

/* Where the camera points: the scene's pixel at the frame's centre, a turn, a zoom and a tilt. */
typedef struct pose {
    double x, y, turn, zoom, tilt;
} pose;

typedef struct filming {
    pose (*camera)(int t);
    box (*figure)(int t); /* in the scene */
    bool is_bare, has_bars, is_declared_fixed;
    box region; /* in the first frame, if it has a width */
} filming;

static filming current;

/* Value noise at two scales, which is smooth and so can be seen from between its pixels. */
static float ground_at(double x, double y)
{
    float level = 125;
    for (int size = 5; size < 30; size *= 4) {
        const int i = (int)floor(x / size), j = (int)floor(y / size);
        const float u = (float)(x / size - i), v = (float)(y / size - j);
        level += 42 * ((1 - v) * ((1 - u) * hashed(i, j, size) + u * hashed(i + 1, j, size)) +
                       v * ((1 - u) * hashed(i, j + 1, size) + u * hashed(i + 1, j + 1, size)));
    }
    return level;
}

static void film(shot *s, int t)
{
    const pose p = current.camera(t);
    const box figure = current.figure(t);
    for (int i = 0; i < PIXELS; i++) {
        const int row = i / WIDTH;
        const double u = i % WIDTH - WIDTH / 2.0, v = row - HEIGHT / 2.0;
        const double scale = (1 + p.zoom) / (1 + p.tilt * v / HEIGHT);
        const double x = p.x + scale * (u * cos(p.turn) - v * sin(p.turn));
        const double y = p.y + scale * (u * sin(p.turn) + v * cos(p.turn));
        const bool is_bar = current.has_bars && fabs(v) > 36;
        s->truth[i] = !is_bar && x >= figure.x && x < figure.x + figure.width && y >= figure.y &&
                      y < figure.y + figure.height;
        const float level = is_bar ? 0 : current.is_bare ? 125 : ground_at(x, y);
        const float markings = 0.6f + ground_at(x - figure.x + 999, y) / 300;
        for (int c = 0; c < 3; c++)
            s->colour[i][c] = s->truth[i] ? RED[c] * markings : level;
    }
}

static struct {
    int tp[MAX_FRAMES], fp[MAX_FRAMES], fn[MAX_FRAMES], lost[MAX_FRAMES];
    int box_error[MAX_FRAMES], background_error[MAX_FRAMES];
} counts;
static int64_t last_id;

static void judge(int t, const shot *s, const uint8_t *mask, const uint8_t *background,
                  const pf_tracked *tracked)
{
    int left = WIDTH;
    for (int i = 0; i < PIXELS; i++) {
        counts.tp[t] += mask[i] && s->truth[i];
        counts.fp[t] += mask[i] && !s->truth[i];
        counts.fn[t] += !mask[i] && s->truth[i];
        counts.background_error[t] += !s->truth[i] && abs(background[3L * i] - s->frame[i][0]) > 12;
        left = s->truth[i] && i % WIDTH < left ? i % WIDTH : left;
    }
    for (int k = 0; k < tracked->count; k++) {
        counts.box_error[t] += abs(tracked->objects[k].box.x - left);
        last_id = tracked->objects[k].id > last_id ? tracked->objects[k].id : last_id;
    }
}

static void play(filming f, int frames)
{
    static uint8_t mask[PIXELS], background[3 * PIXELS];
    pf_separator_settings settings;
    pf_separator_defaults(&settings, PF_PRESET_DEFAULT);
    settings.fixed_camera = f.is_declared_fixed;
    current = f;
    pf_separator *separator = preview(film, TRAIN, &settings);
    pf_tracker *tracker;
    assert_ok(pf_tracker_create(&tracker, WIDTH, HEIGHT, 0));
    memset(mask, 0, sizeof mask);
    FOR_BOX (f.region)
        mask[i] = 1;
    assert_ok(pf_separator_set_region(separator, f.region.width ? mask : NULL, WIDTH));
    memset(&counts, 0, sizeof counts);
    last_id = 0;
    for (int t = 0; t < frames; t++) {
        pf_frame_info info;
        pf_tracked tracked;
        const shot *s = process(separator, film, t, mask, &info);
        assert_ok(pf_separator_background(separator, background, 3L * WIDTH));
        assert_ok(pf_tracker_follow(tracker, separator, 1.0 / RATE, &tracked));
        judge(t, s, mask, background, &tracked);
        counts.lost[t] = info.camera_lost;
    }
    pf_tracker_destroy(tracker);
    pf_separator_destroy(separator);
}

static double sum(const int *by_frame, int from, int to)
{
    double total = 0;
    for (int t = from; t < to; t++)
        total += by_frame[t];
    return total;
}

static double f_score(int from, int to)
{
    const double tp = sum(counts.tp, from, to);
    return 2 * tp / (2 * tp + sum(counts.fp, from, to) + sum(counts.fn, from, to));
}

static box crosses(int t)
{
    return (box){t - 130, -15, 16, 36};
}

static box nobody(int t)
{
    (void)t;
    return (box){0};
}

static pose at_rest(int t)
{
    (void)t;
    return (pose){0};
}

static pose drifts(int t)
{
    return (pose){.x = 4.3 * sin(0.07 * t) + 0.4 * hashed(t, 0, 0), .y = 3.1 * sin(0.05 * t)};
}

static pose turns(int t)
{
    return (pose){.turn = 0.05 * sin(0.06 * t)};
}

static pose zooms(int t)
{
    return (pose){.zoom = -0.001 * t};
}

static pose tilts(int t)
{
    return (pose){.y = 3 * sin(0.06 * t), .tilt = 0.05 * sin(0.06 * t)};
}

static void drift_turn_zoom_and_tilt_are_followed(void **state)
{
    (void)state;
    pose (*const cameras[])(int) = {drifts, turns, zooms, tilts};
    for (size_t i = 0; i < COUNT(cameras); i++) {
        play((filming){.camera = cameras[i], .figure = crosses}, 165);
        assert_below(0.95, f_score(0, 165));
        assert_below(sum(counts.lost, 0, 165), 0);
        assert_below(sum(counts.box_error, 90, 165) / 75, 1);
        assert_below(sum(counts.background_error, 0, 165) / 165, 0.005 * PIXELS);
    }
}

static void a_camera_that_is_declared_fixed_is_not_followed(void **state)
{
    (void)state;
    play((filming){drifts, nobody, .is_declared_fixed = true}, 100);
    assert_below(0.05 * PIXELS, sum(counts.background_error, 0, 100) / 100);
    assert_below(sum(counts.lost, 0, 100), 0);
}

static void black_bars_are_no_foreground(void **state)
{
    (void)state;
    play((filming){drifts, crosses, .has_bars = true}, 165);
    assert_below(0.95, f_score(0, 165));
}

static pose pans_slowly(int t)
{
    return (pose){.x = t > TRAIN ? 0.7 * (t - TRAIN) : 0};
}

static void a_slow_pan_keeps_its_masks_and_ids(void **state)
{
    (void)state;
    play((filming){.camera = pans_slowly, .figure = crosses}, 280);
    assert_below(0.95, f_score(130, 280));
    assert_below(sum(counts.lost, 0, 280), 0);
    assert_int_equal(last_id, 1);
}

static pose pans_fast(int t)
{
    return (pose){.x = 45 * fmin(fmax(t - 60, 0), 20) - 900};
}

static pose cuts(int t)
{
    return (pose){.x = t < 80 ? 900 : 0};
}

static box comes_late(int t)
{
    return (box){2 * (t - 110) - 80, -15, 16, 36};
}

static void a_new_view_floods_nothing_and_is_soon_watched(void **state)
{
    (void)state;
    pose (*const cameras[])(int) = {pans_fast, cuts};
    for (size_t i = 0; i < COUNT(cameras); i++) {
        play((filming){.camera = cameras[i], .figure = comes_late}, 170);
        assert_below(sum(counts.fp, 0, 110), 0);
        assert_below(5, sum(counts.lost, 60, 110));
        assert_below(sum(counts.lost, 0, 60) + sum(counts.lost, 110, 170), 0);
        assert_below(0.95, f_score(120, 170));
    }
}

static void a_picture_with_no_texture_needs_no_alignment(void **state)
{
    (void)state;
    play((filming){drifts, crosses, .is_bare = true}, 165);
    assert_below(0.95, f_score(0, 165));
    assert_below(sum(counts.lost, 0, 165), 0);
}

static box lorry(int t)
{
    return (box){3 * (t - 60) - 264, -60, 200, 100};
}

static void a_lorry_that_fills_the_picture_drags_nothing(void **state)
{
    (void)state;
    play((filming){.camera = at_rest, .figure = lorry}, 200);
    assert_below(sum(counts.lost, 0, 200), 0);
    assert_below(0.95, f_score(60, 175));
    assert_below(sum(counts.fp, 175, 200), 0);
}

static pose pans_aside(int t)
{
    return (pose){.x = fmin(fmax(t - TRAIN, 0), 30)};
}

static void a_region_stays_on_its_part_of_the_scene(void **state)
{
    (void)state;
    /* It covers the scene from 0 to 30, which the figure is in from frame 115 to 160. */
    play((filming){pans_aside, crosses, .region = {WIDTH / 2, 0, 30, HEIGHT}}, 200);
    assert_below(0.95, f_score(132, 143));
    assert_below(sum(counts.tp, 0, 112) + sum(counts.tp, 163, 200), 0);
}

/* Asphalt with a speck here and there and one white line, as seen from `shift` pixels aside. */
static void draw_car_park(uint8_t *frame, int width, int height, int shift)
{
    enum { SPECKS = 120 };
    memset(frame, 110, (size_t)width * (size_t)height);
    for (int k = 0; k < SPECKS; k++) {
        const int x = 16 + (int)(hashed(k, 0, 1) * (float)(width - 32)) + shift;
        const int y = 16 + (int)(hashed(k, 1, 1) * (float)(height - 32));
        for (int row = y; row < y + 2; row++)
            memset(frame + (ptrdiff_t)row * width + x, 150, 2);
    }
    for (int row = 40; row < 80; row++)
        memset(frame + (ptrdiff_t)row * width + 100 + shift, 230, 8);
}

static void a_drift_over_bare_ground_is_followed(void **state)
{
    (void)state;
    enum { WIDE = 640, HIGH = 480 };
    static uint8_t frame[WIDE * HIGH], mask[WIDE * HIGH];
    pf_separator *separator;
    assert_ok(pf_separator_create(&separator, WIDE, HIGH, 1, NULL));
    draw_car_park(frame, WIDE, HIGH, 0);
    assert_ok(pf_separator_preview(separator, frame, WIDE));
    for (int shift = 0; shift <= 6; shift++) {
        pf_frame_info info;
        draw_car_park(frame, WIDE, HIGH, shift);
        assert_ok(pf_separator_process(separator, frame, WIDE, 1.0 / RATE, mask, WIDE, &info));
        assert_false(info.camera_lost);
        assert_below(info.foreground, 0);
    }
    pf_separator_destroy(separator);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_drift_over_bare_ground_is_followed),
        cmocka_unit_test(drift_turn_zoom_and_tilt_are_followed),
        cmocka_unit_test(a_camera_that_is_declared_fixed_is_not_followed),
        cmocka_unit_test(black_bars_are_no_foreground),
        cmocka_unit_test(a_slow_pan_keeps_its_masks_and_ids),
        cmocka_unit_test(a_new_view_floods_nothing_and_is_soon_watched),
        cmocka_unit_test(a_picture_with_no_texture_needs_no_alignment),
        cmocka_unit_test(a_lorry_that_fills_the_picture_drags_nothing),
        cmocka_unit_test(a_region_stays_on_its_part_of_the_scene),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
