/* The tracker on drawn masks. */
#include <proxflow/tracker.h>

#include "check.h"
#include "random.h"

enum { WIDTH = 320, HEIGHT = 240, MAX_IDS = 1024 };

static uint8_t mask[HEIGHT][WIDTH];

static void paint(double left, double top, int width, int height, uint8_t value)
{
    for (int y = (int)top; y < (int)top + height; y++)
        for (int x = (int)left; x < (int)left + width; x++)
            if (x >= 0 && x < WIDTH && y >= 0 && y < HEIGHT)
                mask[y][x] = value;
}

typedef struct outcome {
    int ids, moving_frames;
    pf_box first[MAX_IDS], last[MAX_IDS];
    pf_tracked totals;
} outcome;

static const outcome *follow(void (*draw)(double time), double rate, double seconds)
{
    static outcome o;
    memset(&o, 0, sizeof o);
    pf_tracker *tracker;
    assert_ok(pf_tracker_create(&tracker, WIDTH, HEIGHT, 4));
    for (int frame = 0; frame < rate * seconds; frame++) {
        memset(mask, 0, sizeof mask);
        draw(frame / rate);
        assert_ok(pf_tracker_update(tracker, mask[0], WIDTH, 1 / rate, &o.totals));
        bool moves = false;
        for (const pf_object *k = o.totals.objects; k < o.totals.objects + o.totals.count; k++) {
            assert_in_range(k->id, 0, MAX_IDS - 1);
            moves |= k->moving != 0;
            if (k->id > o.ids)
                o.first[o.ids = (int)k->id] = k->box;
            o.last[k->id] = k->box;
        }
        o.moving_frames += moves;
    }
    pf_tracker_destroy(tracker);
    return &o;
}

static void walker(double time)
{
    paint(10 + 50 * time, 100, 16, 40, 255);
}

static void behind_a_pillar(double time)
{
    walker(time);
    paint(120, 0, 40, HEIGHT, 0);
}

static void behind_a_rail(double time)
{
    walker(time);
    paint(100, 118, 100, 3, 0);
}

static void an_id_survives_occlusion_and_splitting_at_any_rate(void **state)
{
    (void)state;
    static const double rates[] = {10, 25, 240};
    void (*const scenes[])(double) = {walker, behind_a_pillar, behind_a_rail};
    for (size_t i = 0; i < COUNT(rates) * COUNT(scenes); i++) {
        const outcome *o = follow(scenes[i % 3], rates[i / 3], 5);
        assert_int_equal(o->ids, 1);
        assert_below(250, o->last[1].x);
        assert_below(3.5 * rates[i / 3], o->moving_frames);
    }
}

static void passing(double time)
{
    walker(time);
    paint(260 - 50 * time, 104, 18, 36, 255);
}

static void two_who_pass_keep_their_ids(void **state)
{
    (void)state;
    const outcome *o = follow(passing, 25, 5);
    assert_int_equal(o->ids, 2);
    for (int id = 1; id <= 2; id++)
        assert_below(200, abs(o->last[id].x - o->first[id].x));
}

static void waving(double time)
{
    paint(150, 100 + 8 * cos(6 * time), 8, 12, 255);
}

static void a_hand_that_waves_moves(void **state)
{
    (void)state;
    assert_below(100, follow(waving, 25, 5)->moving_frames);
}

static void digits(double time)
{
    const int second = (int)time;
    paint(20 + second * 7 % 4, 220 + second * 5 % 3, 4 + second % 3, 8, 255);
}

static void streaks(double time)
{
    uint64_t seed = (uint64_t)(time * 12.5 + 0.1) * 0x9E3779B97F4A7C15U;
    seed ^= seed >> 29;
    for (int k = 0; k < 40; k++) {
        const double left = WIDTH * random_unit(&seed);
        paint(left, HEIGHT * random_unit(&seed), 5, 25, 255);
    }
}

static void digits_and_streaks_do_not_move_and_are_counted(void **state)
{
    (void)state;
    const outcome *o = follow(digits, 25, 20);
    assert_true(!o->moving_frames && o->totals.stationary > 0);
    o = follow(streaks, 25, 60);
    assert_true(!o->moving_frames && o->totals.brief > 1000);
}

static void fading(double time)
{
    paint(100, 100, (int)(80 * exp(-2 * time)), 30, 255);
}

static void spreading(double time)
{
    paint(100, 100, (int)(80 - 50 * exp(-3 * time)), 30, 255);
}

static void a_patch_that_spreads_or_fades_does_not_move(void **state)
{
    (void)state;
    assert_int_equal(follow(fading, 25, 3)->moving_frames, 0);
    assert_int_equal(follow(spreading, 25, 3)->moving_frames, 0);
}

static void creeper_behind_a_wall(double time)
{
    const int step = (int)(6 * time);
    paint(100 + step, 100, 55 - step, 30, 255);
}

static void a_figure_that_creeps_out_of_sight_moves(void **state)
{
    (void)state;
    assert_true(follow(creeper_behind_a_wall, 25, 5)->moving_frames > 25);
}

/* In from the right, a pause, and out on the left, in six frames. */
static void close_to_the_lens(double time)
{
    static const int left[] = {235, 120, 116, 118, 20, -110};
    const long frame = lrint(8 * time);
    if (frame < (long)COUNT(left))
        paint(left[frame], 25, 180, HEIGHT, 255);
}

static void swelling(double time)
{
    const double side = 260 * sin(3 * time);
    paint(40 - side / 8, 30, (int)side, 150, 255);
}

static void someone_close_to_the_lens_moves_in_a_few_uneven_steps(void **state)
{
    (void)state;
    const outcome *o = follow(close_to_the_lens, 8, 2);
    assert_true(o->ids == 1 && o->moving_frames > 0);
    assert_int_equal(follow(swelling, 4, 1)->moving_frames, 0);
}

static void visitor(double time)
{
    if (time > 100 && time < 200)
        paint(time, 50, 20, 20, 255);
}

static void in_time_lapse_whatever_appears_moves(void **state)
{
    (void)state;
    assert_int_equal(follow(visitor, 1 / 60.0, 600)->moving_frames, 2);
}

static void crowd(double time)
{
    (void)time;
    for (int k = 0; k < PF_MAX_OBJECTS + 44; k++)
        paint(k % 20 * 16, (k - k % 20) * 0.75, 3, 3, 255);
}

static void blobs_beyond_the_limit_are_counted(void **state)
{
    (void)state;
    const outcome *o = follow(crowd, 25, 0.04);
    assert_int_equal(o->totals.count, PF_MAX_OBJECTS);
    assert_int_equal(o->totals.overflow, 44);
}

static void bad_arguments_are_refused(void **state)
{
    (void)state;
    pf_tracker *tracker;
    pf_tracked tracked;
    assert_int_equal(pf_tracker_create(&tracker, 2, 2, 0), PF_ERR_ARGUMENT);
    assert_int_equal(pf_tracker_create(&tracker, 9, 9, NAN), PF_ERR_ARGUMENT);
    assert_int_equal(pf_tracker_create(&tracker, 9, 9000, 0), PF_ERR_TOO_LARGE);
    assert_ok(pf_tracker_create(&tracker, WIDTH, HEIGHT, 0));
    assert_int_equal(pf_tracker_update(tracker, mask[0], WIDTH - 1, 1, &tracked), PF_ERR_ARGUMENT);
    assert_int_equal(pf_tracker_update(tracker, mask[0], WIDTH, NAN, &tracked), PF_ERR_ARGUMENT);
    assert_int_equal(pf_tracker_update(tracker, NULL, WIDTH, 1, &tracked), PF_ERR_ARGUMENT);
    pf_tracker_destroy(tracker);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_id_survives_occlusion_and_splitting_at_any_rate),
        cmocka_unit_test(two_who_pass_keep_their_ids),
        cmocka_unit_test(a_hand_that_waves_moves),
        cmocka_unit_test(digits_and_streaks_do_not_move_and_are_counted),
        cmocka_unit_test(a_patch_that_spreads_or_fades_does_not_move),
        cmocka_unit_test(a_figure_that_creeps_out_of_sight_moves),
        cmocka_unit_test(someone_close_to_the_lens_moves_in_a_few_uneven_steps),
        cmocka_unit_test(in_time_lapse_whatever_appears_moves),
        cmocka_unit_test(blobs_beyond_the_limit_are_counted),
        cmocka_unit_test(bad_arguments_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
