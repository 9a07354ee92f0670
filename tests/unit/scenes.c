/* One generated scene for each kind of failure that subtractors are known for. */
#include "stage.h"

enum { TRAIN = 100, MAX_FRAMES = 400 };

static struct {
    int tp, fp, fn;
} counts[MAX_FRAMES];

static void play(script *scene, int frames, int previewed, double hold)
{
    pf_separator_settings settings;
    pf_separator_defaults(&settings, PF_PRESET_DEFAULT);
    settings.hold = hold > 0 ? hold : settings.hold;
    pf_separator *separator = preview(scene, previewed, &settings);
    memset(counts, 0, sizeof counts);
    for (int t = 0; t < frames; t++) {
        uint8_t mask[PIXELS];
        const shot *s = process(separator, scene, t, mask, NULL);
        for (int i = 0; i < PIXELS; i++) {
            counts[t].tp += mask[i] && s->truth[i];
            counts[t].fp += mask[i] && !s->truth[i];
            counts[t].fn += !mask[i] && s->truth[i];
        }
    }
    pf_separator_destroy(separator);
}

static double f_score(int from, int to)
{
    double tp = 0, errors = 0;
    for (int t = from; t < to; t++) {
        tp += counts[t].tp;
        errors += counts[t].fp + counts[t].fn;
    }
    return 2 * tp / (2 * tp + errors);
}

/* The largest share of any frame. */
static double worst_false_alarm(int from, int to)
{
    int most = 0;
    for (int t = from; t < to; t++)
        most = counts[t].fp > most ? counts[t].fp : most;
    return (double)most / PIXELS;
}

static void stands_then_leaves(shot *s, int t)
{
    paint_box(s, (box){20 + (t > 70 ? 3 * (t - 70) : 0), 30, 18, 44}, RED, true);
}

static void someone_there_from_the_start_is_found_by_reading_ahead(void **state)
{
    (void)state;
    play(stands_then_leaves, 130, 130, 0);
    assert_below(0.95, f_score(0, 70));
    assert_below(worst_false_alarm(70, 130), 0.005);
}

static void a_live_ghost_fades_within_two_seconds(void **state)
{
    (void)state;
    play(stands_then_leaves, 160, 0, 0);
    assert_below(0.03, worst_false_alarm(75, 85));
    assert_below(worst_false_alarm(125, 160), 0.002);
}

static void moved_object(shot *s, int t)
{
    paint_box(s, (box){t < 110 ? 15 : 80, 30, 24, 24}, BLUE, false);
}

static void a_moved_object_becomes_background(void **state)
{
    (void)state;
    play(moved_object, 220, TRAIN, 0);
    assert_below(0.04, worst_false_alarm(110, 120));
    assert_below(worst_false_alarm(190, 220), 0.002);
}

static void arrives_and_stands(shot *s, int t)
{
    paint_box(s, (box){t < 130 ? 3 * (t - 110) : 60, 30, 18, 44}, RED, true);
}

static void someone_still_stays_for_the_hold_time(void **state)
{
    (void)state;
    play(arrives_and_stands, 400, TRAIN, 0);
    assert_below(0.97, f_score(390, 400));
    play(arrives_and_stands, 260, TRAIN, 4);
    assert_below(0.97, f_score(130, 220));
    assert_below(f_score(240, 260), 0);
}

static void exposure_step(shot *s, int t)
{
    paint_box(s, walker(t), RED, true);
    light(s, EVERYWHERE, t < 120 ? 1 : t < 170 ? 0.55f : 1.3f);
}

static void an_exposure_step_costs_nothing(void **state)
{
    (void)state;
    play(exposure_step, 220, TRAIN, 0);
    assert_below(0.95, f_score(120, 220));
    assert_below(worst_false_alarm(120, 220), 0.01);
}

/* Lamps light each part of a room by a factor of its own. */
static void light_switch(shot *s, int t)
{
    paint_box(s, walker(t), RED, true);
    for (int part = 0; t < 150 && part < 16; part++)
        light(s, (box){part % 4 * 32, part / 4 * 24, 32, 24},
              0.05f + 0.03f * (float)(part * 7 % 11));
}

static void a_light_switch_is_over_within_a_second(void **state)
{
    (void)state;
    play(light_switch, 230, TRAIN, 0);
    assert_below(worst_false_alarm(150, 175), 0.15);
    assert_below(0.9, f_score(175, 230));
}

static void flash(shot *s, int t)
{
    arrives_and_stands(s, t);
    for (int y = 0; t == 150 && y < HEIGHT; y += 8)
        light(s, (box){0, y, WIDTH, 4}, 0.2f);
    light(s, EVERYWHERE, t == 150 ? 1.5f : 1);
}

static void one_bad_frame_does_not_cost_the_background(void **state)
{
    (void)state;
    play(flash, 180, TRAIN, 0);
    assert_below(0.97, f_score(151, 180));
}

static void daylight(shot *s, int t)
{
    paint_box(s, walker(t), BLUE, true);
    for (int x = 0; x < WIDTH; x += 4)
        light(s, (box){x, 0, 4, HEIGHT}, 0.4f + (float)t / 500 * (1 + 0.3f * sinf((float)x / 20)));
}

static void slow_daylight_is_followed(void **state)
{
    (void)state;
    play(daylight, 300, TRAIN, 0);
    assert_below(0.95, f_score(0, 300));
}

static void lamp(shot *s, int t)
{
    for (int i = 0; t >= 110 && i < PIXELS; i++) {
        const int x = i % WIDTH - 40, y = i / WIDTH - 45;
        for (int c = 0; c < 3; c++)
            s->colour[i][c] *= 1 + 0.6f * expf((float)(x * x + y * y) / -600);
    }
}

static void a_patch_of_light_fades(void **state)
{
    (void)state;
    play(lamp, 170, TRAIN, 0);
    assert_below(worst_false_alarm(145, 170), 0.002);
}

/* The wind doubles after the training, and a screen rolls in the corner. */
static void foliage_and_screen(shot *s, int t)
{
    for (int y = 0; y < 70; y += 2)
        paint_wall(s, (box){0, y, 70, 2}, (int)lrint((t < 130 ? 2 : 4) * sin(0.5 * t + 0.2 * y)),
                   0);
    paint_box(s, (box){90, 5, 30, 26}, BLUE, false);
    light(s, (box){90, 5 + t * 7 % 20, 30, 6}, 0.4f);
    paint_box(s, walker(t), RED, true);
}

static void foliage_and_screens_are_quiet_but_not_blind(void **state)
{
    (void)state;
    play(foliage_and_screen, 260, TRAIN, 0);
    assert_below(0.9, f_score(0, 130));
    assert_below(0.9, f_score(130, 260));
}

static void shake(shot *s, int t)
{
    paint_wall(s, EVERYWHERE, t * 5 % 7 - 3, t * 3 % 5 - 2);
    paint_box(s, walker(t), RED, true);
}

static void camera_shake_is_undone(void **state)
{
    (void)state;
    play(shake, 160, TRAIN, 0);
    assert_below(0.93, f_score(0, 160));
}

static void bump(shot *s, int t)
{
    paint_wall(s, EVERYWHERE, t < 110 ? 0 : 6, 0);
    if (t >= 330)
        paint_box(s, (box){WIDTH - 6, 2 * (t - 330), 6, 30}, RED, true);
}

static void a_bumped_camera_sees_its_new_edge(void **state)
{
    (void)state;
    play(bump, 360, TRAIN, 0);
    assert_below(worst_false_alarm(0, 330), 0.002);
    assert_below(0.9, f_score(330, 360));
}

static void shadow(shot *s, int t)
{
    const box body = walker(t);
    for (int inset = 0; inset < 3; inset++)
        light(s, (box){body.x + inset, 66 + inset, 50 - 2 * inset, 22 - 2 * inset}, 0.92f);
    paint_box(s, body, BLACK, true);
}

static void a_shadow_is_left_out_and_its_dark_owner_kept(void **state)
{
    (void)state;
    play(shadow, 200, TRAIN, 0);
    assert_below(0.92, f_score(0, 200));
}

static void hollow_object(shot *s, int t)
{
    const box body = {t < 110 ? -100 : t - 105, 15, 60, 66};
    paint_box(s, body, BLUE, true);
    paint_wall(s, (box){body.x + 13, 30, 34, 36}, 0, 0);
}

static void the_plain_inside_of_a_large_object_is_kept(void **state)
{
    (void)state;
    play(hollow_object, 160, TRAIN, 0);
    assert_below(0.98, f_score(110, 160));
}

static void distant_person(shot *s, int t)
{
    paint_box(s, (box){t % WIDTH, 20, 4, 12}, BLACK, true);
}

static void a_small_person_keeps_their_outline(void **state)
{
    (void)state;
    play(distant_person, 120, TRAIN, 0);
    assert_below(0.88, f_score(5, 120));
}

static void dim_grey(shot *s, int t)
{
    paint_box(s, walker(t), BLACK, true);
    for (int i = 0; i < PIXELS; i++)
        s->colour[i][0] = s->colour[i][1] = s->colour[i][2] = 10 + 0.25f * s->colour[i][1];
    s->noise = 4;
}

static void dim_noisy_grey_video_works(void **state)
{
    (void)state;
    play(dim_grey, 200, TRAIN, 0);
    assert_below(0.92, f_score(0, 200));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(someone_there_from_the_start_is_found_by_reading_ahead),
        cmocka_unit_test(a_live_ghost_fades_within_two_seconds),
        cmocka_unit_test(a_moved_object_becomes_background),
        cmocka_unit_test(someone_still_stays_for_the_hold_time),
        cmocka_unit_test(an_exposure_step_costs_nothing),
        cmocka_unit_test(a_light_switch_is_over_within_a_second),
        cmocka_unit_test(one_bad_frame_does_not_cost_the_background),
        cmocka_unit_test(slow_daylight_is_followed),
        cmocka_unit_test(a_patch_of_light_fades),
        cmocka_unit_test(foliage_and_screens_are_quiet_but_not_blind),
        cmocka_unit_test(camera_shake_is_undone),
        cmocka_unit_test(a_bumped_camera_sees_its_new_edge),
        cmocka_unit_test(a_shadow_is_left_out_and_its_dark_owner_kept),
        cmocka_unit_test(the_plain_inside_of_a_large_object_is_kept),
        cmocka_unit_test(a_small_person_keeps_their_outline),
        cmocka_unit_test(dim_noisy_grey_video_works),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
