/* One generated scene for each kind of failure that subtractors are known for. */
#include "scripts.h"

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

static void a_moved_object_becomes_background(void **state)
{
    (void)state;
    play(moved_object, 220, TRAIN, 0);
    assert_below(0.04, worst_false_alarm(110, 120));
    assert_below(worst_false_alarm(190, 220), 0.002);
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

static void an_exposure_step_costs_nothing(void **state)
{
    (void)state;
    play(exposure_step, 220, TRAIN, 0);
    assert_below(0.95, f_score(120, 220));
    assert_below(worst_false_alarm(120, 220), 0.01);
}

static void a_light_switch_is_over_within_a_second(void **state)
{
    (void)state;
    play(light_switch, 230, TRAIN, 0);
    assert_below(worst_false_alarm(150, 175), 0.15);
    assert_below(0.9, f_score(175, 230));
}

static void one_bad_frame_does_not_cost_the_background(void **state)
{
    (void)state;
    play(flash, 180, TRAIN, 0);
    assert_below(0.97, f_score(151, 180));
}

static void slow_daylight_is_followed(void **state)
{
    (void)state;
    play(daylight, 300, TRAIN, 0);
    assert_below(0.95, f_score(0, 300));
}

static void a_patch_of_light_fades(void **state)
{
    (void)state;
    play(lamp, 170, TRAIN, 0);
    assert_below(worst_false_alarm(145, 170), 0.002);
}

static void foliage_and_screens_are_quiet_but_not_blind(void **state)
{
    (void)state;
    play(foliage_and_screen, 260, TRAIN, 0);
    assert_below(0.9, f_score(0, 130));
    assert_below(0.9, f_score(130, 260));
}

static void camera_shake_is_undone(void **state)
{
    (void)state;
    play(shake, 160, TRAIN, 0);
    assert_below(0.93, f_score(0, 160));
}

static void a_bumped_camera_sees_its_new_edge(void **state)
{
    (void)state;
    play(bump, 360, TRAIN, 0);
    assert_below(worst_false_alarm(0, 330), 0.002);
    assert_below(0.9, f_score(330, 360));
}

static void a_shadow_is_left_out_and_its_dark_owner_kept(void **state)
{
    (void)state;
    play(shadow, 200, TRAIN, 0);
    assert_below(0.92, f_score(0, 200));
}

static void camouflaged_parts_of_an_object_are_kept(void **state)
{
    (void)state;
    play(camouflage, 160, TRAIN, 0);
    assert_below(0.97, f_score(110, 160));
}

static void a_small_person_keeps_their_outline(void **state)
{
    (void)state;
    play(distant_person, 120, TRAIN, 0);
    assert_below(0.88, f_score(5, 120));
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
        cmocka_unit_test(camouflaged_parts_of_an_object_are_kept),
        cmocka_unit_test(a_small_person_keeps_their_outline),
        cmocka_unit_test(dim_noisy_grey_video_works),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
