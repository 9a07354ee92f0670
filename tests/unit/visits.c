/* Drawn scenes through the separator, the tracker and the event finder: what is a visit, and what
 * is not. Each has three empty seconds first, to learn from. */
#include <proxflow/events.h>

#include "scripts.h"

enum { START = 3 * RATE, MAX_EVENTS = 32, FRAME_TIME = 1000000 / RATE };

typedef struct outcome {
    int count;
    double start[MAX_EVENTS], end[MAX_EVENTS]; /* seconds after START */
    int64_t weather, first_id, last_id;
    int most_objects, widest;
} outcome;

typedef struct watching {
    script *scene; /* its frame 0 is at START */
    int seconds;
    bool keeps_weather, is_blind; /* the second gives the tracker masks alone */
} watching;

static script *current;

static void delayed(shot *s, int t)
{
    if (t >= START)
        current(s, t - START);
}

static void note_event(outcome *o, const pf_event *e)
{
    if (!e->peak_area)
        return;
    assert_below(o->count, MAX_EVENTS - 1);
    o->start[o->count] = (double)e->start / 1e6;
    o->end[o->count++] = (double)e->end / 1e6;
}

static void note_objects(outcome *o, const pf_tracked *tracked)
{
    int with_id = 0;
    for (const pf_object *k = tracked->objects; k < tracked->objects + tracked->count; k++) {
        with_id += k->id != 0;
        o->first_id = o->first_id ? o->first_id : k->id;
        o->last_id = k->id ? k->id : o->last_id;
        o->widest = k->box.width > o->widest ? k->box.width : o->widest;
    }
    o->most_objects = with_id > o->most_objects ? with_id : o->most_objects;
}

static outcome watch(watching w)
{
    outcome o = {0};
    pf_tracker *tracker;
    pf_event_finder *finder;
    pf_tracked tracked = {0};
    pf_events events;
    current = w.scene;
    pf_separator *separator = preview(delayed, START, NULL);
    assert_ok(pf_tracker_create(&tracker, WIDTH, HEIGHT, 0));
    assert_ok(pf_event_finder_create(&finder, NULL));
    pf_tracker_keep_weather(tracker, w.keeps_weather);
    for (int t = -RATE; t < w.seconds * RATE; t++) {
        uint8_t mask[PIXELS];
        process(separator, delayed, START + t, mask, NULL);
        assert_ok(w.is_blind ? pf_tracker_update(tracker, mask, WIDTH, 1.0 / RATE, &tracked)
                             : pf_tracker_follow(tracker, separator, 1.0 / RATE, &tracked));
        assert_ok(
            pf_event_finder_add(finder, &tracked, (int64_t)t * FRAME_TIME, FRAME_TIME, &events));
        note_event(&o, &events.ended);
        note_objects(&o, &tracked);
    }
    assert_ok(pf_event_finder_flush(finder, &events));
    note_event(&o, &events.ended);
    o.weather = tracked.weather + events.weather;
    pf_event_finder_destroy(finder);
    pf_tracker_destroy(tracker);
    pf_separator_destroy(separator);
    return o;
}

static void assert_one_event(outcome o, double start, double end)
{
    assert_int_equal(o.count, 1);
    assert_near(o.start[0], start, 0.5);
    assert_near(o.end[0], end, 0.5);
}

/* A body with markings, which sway by `sway` pixels while its outline stays. */
static void paint_marked(shot *s, box body, double sway)
{
    paint_box(s, body, BLUE, true);
    for (int x = 5; x < body.width - 6; x += 7)
        paint_box(s, (box){body.x + x + (int)lrint(sway), body.y + 3, 3, body.height - 6}, BLACK,
                  true);
}

static void feeds_in_one_place(shot *s, int t)
{
    if (t < 6 * RATE)
        paint_marked(s, (box){50, 40, 22, 16}, 2 * sin(0.3 * t));
}

static void what_stirs_in_one_place_is_an_event(void **state)
{
    (void)state;
    assert_one_event(watch((watching){feeds_in_one_place, .seconds = 9}), 0, 6);
    assert_int_equal(watch((watching){feeds_in_one_place, 9, .is_blind = true}).count, 0);
}

static void head_rises(shot *s, int t)
{
    const int height = (int)(50 * sin(t * M_PI / (3 * RATE)));
    if (t < 3 * RATE)
        paint_box(s, (box){20, HEIGHT - height, 90, height}, RED, true);
    for (int y = 6; t < 3 * RATE && y < height; y += 12)
        paint_box(s, (box){30, HEIGHT - height + y, 70, 4}, BLACK, true);
}

static void a_head_that_rises_close_to_the_lens_is_an_event(void **state)
{
    (void)state;
    assert_one_event(watch((watching){head_rises, .seconds = 6}), 0, 3);
}

static void parcel_in_changing_light(shot *s, int t)
{
    paint_marked(s, (box){50, 40, 22, 16}, 0);
    light(s, EVERYWHERE, 1 + 0.3f * sinf((float)t / 8));
}

static void clock_face(shot *s, int t)
{
    for (int k = 0; k < 6; k++)
        paint_box(s, (box){50 + 4 * k, 80, 4, 10}, hashed(k, t / RATE, 0) > 0 ? BLACK : RED, false);
}

static void a_parcel_and_a_clock_are_no_events(void **state)
{
    (void)state;
    assert_int_equal(watch((watching){parcel_in_changing_light, .seconds = 8}).count, 0);
    assert_int_equal(watch((watching){clock_face, .seconds = 12}).count, 0);
}

static void delivery(shot *s, int t)
{
    if (t >= 35)
        paint_box(s, (box){56, 66, 14, 14}, BLUE, true);
    paint_box(s, (box){2 * t - 16, 40, 16, 40}, RED, true);
}

static void parks(shot *s, int t)
{
    paint_box(s, (box){t < 2 * RATE ? 2 * t - 30 : 70, 40, 30, 20}, RED, true);
}

static void an_event_ends_when_only_still_things_are_left(void **state)
{
    (void)state;
    assert_one_event(watch((watching){delivery, .seconds = 16}), 0, 2.9);
    assert_one_event(watch((watching){parks, .seconds = 16}), 0, 3);
}

static void stands_for_half_a_minute(shot *s, int t)
{
    const int walked = t < 35 ? t : t < 35 + 30 * RATE ? 35 : t - 30 * RATE;
    const int stoop = t > 10 * RATE && t < 15 * RATE ? 22 : 0;
    paint_box(s, (box){2 * walked - 16, 40 + stoop, 16, 40 - stoop}, RED, true);
}

static void someone_who_stoops_and_stands_has_one_event(void **state)
{
    (void)state;
    assert_one_event(watch((watching){stands_for_half_a_minute, .seconds = 36}), 0, 32.9);
}

/* The second appears just after the first has gone, and sets off three seconds later. */
static void one_after_another(shot *s, int t)
{
    paint_box(s, (box){4 * t - 16, 50, 16, 40}, RED, true);
    if (t > 45)
        paint_box(s, (box){20 + (t > 120 ? 4 * (t - 120) : 0), 5, 16, 30}, BLUE, true);
}

static void events_do_not_touch(void **state)
{
    (void)state;
    assert_one_event(watch((watching){one_after_another, .seconds = 9}), 0, 5.9);
}

static const float WHITE[3] = {245, 245, 245};

static void snow(shot *s, int t)
{
    for (int k = 0; k < 12; k++) {
        const int y = (int)((float)t * (2.5f + hashed(k, 0, 0)) - 50 * (1 + hashed(k, 1, 0)));
        const int x = (int)(64 + 60 * hashed(k, y / 110, 2) + 5 * sinf((float)(t + 9 * k) / 12));
        if (y > 0)
            paint_box(s, (box){x, y % 110, 4, 4}, WHITE, false);
    }
}

/* Each grows for a third of a second. */
static void splashes(shot *s, int t)
{
    for (int k = 0; k < 10; k++) {
        const int born = (t + k) / 8, side = 3 + (t + k) % 8 / 2;
        const int x = (int)(64 + 55 * hashed(k, born, 0)), y = (int)(75 + 15 * hashed(k, born, 1));
        paint_box(s, (box){x - side / 2, y, side, side}, WHITE, false);
    }
}

/* Drops that the wind carries through the beam of an infrared lamp, each for under a second. */
static void drizzle(shot *s, int t)
{
    for (int k = 0; k < 8; k++) {
        const int born = (t + 3 * k) / 20, age = (t + 3 * k) % 20;
        paint_box(s,
                  (box){(int)(50 + 50 * hashed(k, born, 0) + (float)age * (2 + hashed(k, born, 2))),
                        (int)(48 + 45 * hashed(k, born, 1) + (float)age * hashed(k, born, 3)), 4,
                        4},
                  WHITE, false);
    }
    make_grey(s);
}

static void web(shot *s, int t)
{
    for (int y = 0; y < HEIGHT; y++) {
        const double sway = 9 * sin(0.11 * t) * sin(M_PI * y / HEIGHT);
        paint_box(s, (box){40 + y / 3 + (int)lrint(sway), y, 3, 1}, WHITE, false);
    }
}

static script *const WEATHER[] = {snow, splashes, drizzle, web};
static script *current_weather;

static void walker_in_weather(shot *s, int t)
{
    paint_box(s, (box){2 * (t - 4 * RATE) - 16, 30, 16, 40}, BLACK, true);
    current_weather(s, t);
}

static void weather_is_no_event_but_a_walk_through_it_is(void **state)
{
    (void)state;
    for (size_t i = 0; i < COUNT(WEATHER); i++) {
        assert_int_equal(watch((watching){WEATHER[i], .seconds = 12}).count, 0);
        current_weather = WEATHER[i];
        const outcome o = watch((watching){walker_in_weather, .seconds = 12});
        assert_int_equal(o.count, 1);
        assert_near(o.start[0], 4, 1);
        assert_near(o.end[0], 6.9, 1);
    }
}

static void weather_is_counted_and_can_be_kept(void **state)
{
    (void)state;
    assert_true(watch((watching){snow, .seconds = 8}).weather > 10);
    assert_one_event(watch((watching){snow, 8, .keeps_weather = true}), 0, 8);
    assert_true(watch((watching){web, 8, .keeps_weather = true}).count > 0);
}

static void flock(shot *s, int t)
{
    for (int k = 0; k < 16; k++)
        paint_box(s, (box){2 * t - 4 * k - 4, 5 + k * 29 % 80 + (int)(2 * sin(0.2 * t + k)), 4, 4},
                  BLACK, true);
}

static void particles(shot *s, int t)
{
    for (int k = 0; k < 20; k++) {
        const double x = 14 + 25 * (k % 5) + 8 * sin(0.05 * t + 3 * k);
        const double y = 10 + 4.5 * (k - k % 5) + 6 * cos(0.07 * t + k);
        paint_box(s, (box){(int)x, (int)y, 4, 4}, BLACK, true);
    }
}

static void a_flock_and_a_dish_of_particles_are_subjects(void **state)
{
    (void)state;
    assert_one_event(watch((watching){flock, .seconds = 7}), 0, 3.8);
    assert_one_event(watch((watching){particles, .seconds = 10}), 0, 10);
}

static const float *newcomer;

static void one_leaves_and_one_comes(shot *s, int t)
{
    if (t < 40)
        paint_box(s, (box){60 + 2 * t, 40, 12, 36}, RED, true);
    else
        paint_box(s, (box){WIDTH - 2 * (t - 45), 40, 12, 36}, newcomer, true);
}

static void an_id_is_inherited_only_in_the_same_colours(void **state)
{
    (void)state;
    newcomer = BLUE;
    outcome o = watch((watching){one_leaves_and_one_comes, .seconds = 3});
    assert_true(o.first_id == 1 && o.last_id == 2);
    newcomer = RED;
    o = watch((watching){one_leaves_and_one_comes, .seconds = 3});
    assert_true(o.first_id == 1 && o.last_id == 1);
}

static void two_who_drift_apart(shot *s, int t)
{
    const int apart = t > RATE ? (t - RATE) / 8 : 0;
    paint_box(s, (box){44 - apart, 20, 20, 50}, RED, true);
    paint_box(s, (box){64 + apart, 20, 20, 50}, RED, true);
}

static void blobs_that_move_apart_do_not_share_a_box(void **state)
{
    (void)state;
    const outcome o = watch((watching){two_who_drift_apart, .seconds = 4});
    assert_int_equal(o.most_objects, 2);
    assert_below(o.widest, 52);
}

static void bad_arguments_are_refused(void **state)
{
    (void)state;
    pf_event_finder *finder;
    pf_events events;
    assert_int_equal(pf_event_finder_create(&finder, &(pf_event_settings){.gap = -1}),
                     PF_ERR_ARGUMENT);
    assert_ok(pf_event_finder_create(&finder, NULL));
    assert_int_equal(pf_event_finder_add(finder, NULL, 0, -1, &events), PF_ERR_ARGUMENT);
    assert_int_equal(pf_event_finder_wait(finder, INT64_MAX, &events), PF_ERR_ARGUMENT);
    assert_int_equal(pf_event_finder_flush(finder, NULL), PF_ERR_ARGUMENT);
    pf_event_finder_destroy(finder);
    pf_tracker *tracker;
    pf_separator *separator = preview(snow, 1, NULL);
    assert_ok(pf_tracker_create(&tracker, WIDTH, HEIGHT + 1, 0));
    assert_int_equal(pf_tracker_follow(tracker, separator, 1, &(pf_tracked){0}), PF_ERR_ARGUMENT);
    pf_tracker_destroy(tracker);
    pf_separator_destroy(separator);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(what_stirs_in_one_place_is_an_event),
        cmocka_unit_test(a_head_that_rises_close_to_the_lens_is_an_event),
        cmocka_unit_test(a_parcel_and_a_clock_are_no_events),
        cmocka_unit_test(an_event_ends_when_only_still_things_are_left),
        cmocka_unit_test(someone_who_stoops_and_stands_has_one_event),
        cmocka_unit_test(events_do_not_touch),
        cmocka_unit_test(weather_is_no_event_but_a_walk_through_it_is),
        cmocka_unit_test(weather_is_counted_and_can_be_kept),
        cmocka_unit_test(a_flock_and_a_dish_of_particles_are_subjects),
        cmocka_unit_test(an_id_is_inherited_only_in_the_same_colours),
        cmocka_unit_test(blobs_that_move_apart_do_not_share_a_box),
        cmocka_unit_test(bad_arguments_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
