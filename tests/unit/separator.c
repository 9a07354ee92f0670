/* The promises of separator.h. */
#include "model/separator.h"
#include "stage.h"

/* The linker sends the library's allocations here. */
static _Atomic long allocations;
void *counted_calloc(size_t count, size_t size) __asm__("__wrap_calloc");
void *real_calloc(size_t count, size_t size) __asm__("__real_calloc");
static long refused_allocation = -1;

void *counted_calloc(size_t count, size_t size)
{
    return allocations++ == refused_allocation ? NULL : real_calloc(count, size);
}

static void eventful(shot *s, int t)
{
    paint_wall(s, EVERYWHERE, t % 9 == 0 ? 3 : 0, 0);
    paint_box(s, (box){t < 45 ? 10 : 90, 5, 20, 20}, BLUE, false);
    paint_box(s, walker(t), RED, true);
    light(s, (box){0, 0, 64, HEIGHT}, t < 110 ? 1 : 0.3f);
    light(s, (box){0, 0, WIDTH, 50}, t < 110 ? 1 : 1.6f);
}

static void empty(shot *s, int t)
{
    (void)s, (void)t;
}

static void parked(shot *s, int t)
{
    (void)t;
    paint_box(s, (box){40, 30, 24, 24}, RED, true);
}

static pf_separator_settings defaults(pf_preset preset)
{
    pf_separator_settings settings;
    pf_separator_defaults(&settings, preset);
    settings.train = 6;
    return settings;
}

/* Destroys both. */
static void assert_same_masks(pf_separator *a, pf_separator *b, int from, int to)
{
    double foreground = 0;
    for (int t = from; t < to; t++) {
        uint8_t first[PIXELS], second[PIXELS];
        pf_frame_info info;
        process(a, eventful, t, first, &info);
        process(b, eventful, t, second, NULL);
        assert_memory_equal(first, second, PIXELS);
        foreground += info.foreground;
    }
    assert_true(foreground > 0);
    pf_separator_destroy(a);
    pf_separator_destroy(b);
}

static void masks_do_not_depend_on_threads_or_kernels(void **state)
{
    (void)state;
    pf_separator_settings other = defaults(PF_PRESET_DEFAULT);
    other.threads = 3;
    other.plain_c = 1;
    assert_same_masks(preview(eventful, 40, NULL), preview(eventful, 40, &other), 0, 150);
}

static uint8_t *save(pf_separator *separator, size_t *size)
{
    assert_ok(pf_separator_save(separator, NULL, 0, size));
    uint8_t *bytes = malloc(*size);
    assert_int_equal(pf_separator_save(separator, bytes, *size - 1, &(size_t){0}), PF_ERR_ARGUMENT);
    assert_ok(pf_separator_save(separator, bytes, *size, size));
    return bytes;
}

static void resume_at(pf_preset preset, int stop, int end)
{
    const pf_separator_settings settings = defaults(preset);
    pf_separator *unbroken = preview(eventful, 40, &settings),
                 *resumed = preview(eventful, 0, &settings);
    uint8_t mask[PIXELS];
    for (int t = 0; t < stop; t++)
        process(unbroken, eventful, t, mask, NULL);
    size_t size;
    uint8_t *model = save(unbroken, &size);
    assert_ok(pf_separator_load(resumed, model, size));
    free(model);
    assert_same_masks(unbroken, resumed, stop, end);
}

static void a_loaded_model_goes_on_as_if_never_stopped(void **state)
{
    (void)state;
    for (int stop = 0; stop < 130; stop += 28)
        resume_at(PF_PRESET_DEFAULT, stop, 150);
    resume_at(PF_PRESET_PAPER, 2, 12);
}

static void a_bad_model_is_refused_by_name(void **state)
{
    (void)state;
    const pf_separator_settings paper = defaults(PF_PRESET_PAPER);
    pf_separator *s = preview(eventful, 0, NULL), *other;
    size_t size;
    assert_int_equal(pf_separator_save(s, NULL, 0, &size), PF_ERR_NOT_LEARNED);
    pf_separator_destroy(s);
    s = preview(eventful, 10, NULL);
    uint8_t *model = save(s, &size);
    assert_ok(pf_separator_create(&other, WIDTH + 1, HEIGHT, 3, NULL));
    assert_int_equal(pf_separator_load(other, model, size), PF_ERR_MODEL_SIZE);
    pf_separator_destroy(other);
    other = preview(eventful, 0, &paper);
    assert_int_equal(pf_separator_load(other, model, size), PF_ERR_MODEL_PRESET);
    pf_separator_destroy(other);
    assert_int_equal(pf_separator_load(s, model, size - 1), PF_ERR_MODEL_DAMAGED);
    assert_int_equal(pf_separator_load(s, model, 5), PF_ERR_MODEL_DAMAGED);
    model[size / 2] ^= 4;
    assert_int_equal(pf_separator_load(s, model, size), PF_ERR_MODEL_DAMAGED);
    model[8]++;
    assert_int_equal(pf_separator_load(s, model, size), PF_ERR_MODEL_NEWER);
    free(model);
    assert_same_masks(s, preview(eventful, 10, NULL), 0, 20);
}

static void live_frames_get_empty_masks_until_it_has_learned(void **state)
{
    (void)state;
    const pf_separator_settings settings = defaults(PF_PRESET_DEFAULT);
    pf_separator *s = preview(eventful, 0, &settings);
    for (int t = 0; t < 40; t++) {
        uint8_t mask[PIXELS];
        pf_frame_info info;
        memset(mask, 7, sizeof mask);
        if (t == 20)
            pf_separator_relearn(s);
        process(s, eventful, t, mask, &info);
        assert_int_equal(info.learning, t % 20 < settings.train);
        assert_int_equal(!memchr(mask, 255, PIXELS), info.learning);
        assert_null(memchr(mask, 7, PIXELS));
    }
    pf_separator_destroy(s);
}

static void the_hold_time_is_in_seconds_at_any_rate(void **state)
{
    (void)state;
    static const double INTERVALS[] = {0.5, 3, 60, 600};
    for (size_t i = 0; i < COUNT(INTERVALS); i++) {
        static shot s;
        pf_separator_settings settings = defaults(PF_PRESET_DEFAULT);
        settings.hold = 5.5 * INTERVALS[i];
        pf_separator *separator = preview(empty, 10, &settings);
        int seen = 0;
        for (int t = 0; t < 12; t++) {
            uint8_t mask[PIXELS];
            pf_frame_info info;
            shoot(&s, parked, t);
            assert_ok(pf_separator_process(separator, s.frame[0], sizeof s.frame / HEIGHT,
                                           INTERVALS[i], mask, WIDTH, &info));
            seen += info.foreground > 0.02;
        }
        assert_int_equal(seen, 7);
        pf_separator_destroy(separator);
    }
}

static void skipping_the_unwanted_previews_changes_nothing(void **state)
{
    (void)state;
    static shot s;
    pf_separator *skipping = preview(eventful, 0, NULL);
    int given = 0;
    for (int t = 0; t < 100; t += 1 + pf_separator_skip_preview(skipping), given++) {
        shoot(&s, eventful, t);
        assert_ok(pf_separator_preview(skipping, s.frame[0], sizeof s.frame / HEIGHT));
    }
    assert_below(given, 70);
    assert_same_masks(skipping, preview(eventful, 100, NULL), 0, 10);
}

static int is_second_round(void *rounds)
{
    return ++*(int *)rounds >= 2;
}

static void an_interruption_ends_the_solver_between_rounds(void **state)
{
    (void)state;
    pf_separator_settings settings = defaults(PF_PRESET_PAPER);
    settings.tolerance = 1e-12;
    settings.interrupted = is_second_round;
    settings.user = &(int){0};
    pf_separator *s = preview(eventful, 6, &settings);
    uint8_t mask[PIXELS];
    pf_frame_info info;
    process(s, eventful, 20, mask, &info);
    assert_int_equal(info.rounds, 2);
    assert_below(1e-6, info.gap);
    pf_separator_destroy(s);
}

/* A faint box with a window of 2x2 pixels, through which the wall shows. Nothing is noisy. */
static void pierced_box(shot *s, int t)
{
    s->noise = 0;
    if (t < 10)
        return;
    FOR_BOX (((box){40, 30, 30, 30})) {
        s->colour[i][2] += 16;
        s->truth[i] = true;
    }
    paint_wall(s, (box){54, 44, 2, 2}, 0, 0);
}

static void assert_mask_of_pierced_box(double tolerance, bool is_window_filled)
{
    pf_separator_settings settings = defaults(PF_PRESET_DEFAULT);
    settings.tolerance = tolerance;
    pf_separator *s = preview(pierced_box, 10, &settings);
    uint8_t mask[PIXELS];
    pf_frame_info info;
    const shot *truth = process(s, pierced_box, 10, mask, &info);
    int wrong = 0;
    for (int i = 0; i < PIXELS; i++)
        wrong += !mask[i] != !truth->truth[i];
    assert_int_equal(mask[44 * WIDTH + 54], is_window_filled ? 255 : 0);
    assert_int_equal(wrong, is_window_filled ? 0 : 4);
    assert_true(tolerance > 0 ? info.gap <= tolerance : isnan(info.gap));
    pf_separator_destroy(s);
}

/* A prox leaves zeros at zero. The default's demands are not residuals, and can fill them in. */
static void a_tolerance_solves_for_the_real_residual(void **state)
{
    (void)state;
    assert_mask_of_pierced_box(1e-6, false);
    assert_mask_of_pierced_box(0, true);
}

static void reading_the_background_writes_nothing(void **state)
{
    (void)state;
    pf_separator *s = preview(eventful, 40, NULL);
    uint8_t mask[PIXELS], background[3 * PIXELS];
    process(s, eventful, 0, mask, NULL);
    static int16_t before[4 * PIXELS];
    int16_t *luma = s->scene.shortcut.background.plane[PF_LUMA];
    const size_t size = (size_t)pf_plane_length(&s->ws.layout) * sizeof *luma;
    memcpy(before, memset(luma, 1, size), size);
    assert_ok(pf_separator_background(s, background, 3L * WIDTH));
    assert_memory_equal(luma, before, size);
    pf_separator_destroy(s);
}

static void comes_late(shot *s, int t)
{
    if (t >= 52)
        paint_box(s, walker(t), RED, true);
}

static bool skim_is_refused(pf_separator *s, int t, pf_expectation expected)
{
    static shot taken;
    uint8_t mask[PIXELS];
    pf_frame_info info;
    shoot(&taken, comes_late, t);
    const pf_pixels pixels = pf_packed_pixels(taken.frame[0], 3L * WIDTH, 3);
    assert_ok(pf_separator_skim(s, &pixels, 0.2, expected, mask, WIDTH, &info));
    return info.unexpected;
}

static void a_skimmed_frame_that_is_unexpected_leaves_no_trace(void **state)
{
    (void)state;
    pf_separator *both[] = {preview(comes_late, 40, NULL), preview(comes_late, 40, NULL)};
    uint8_t mask[2][PIXELS];
    for (int k = 0; k < 2; k++) {
        assert_true(skim_is_refused(both[k], 40, PF_NOTHING_NEW));
        process(both[k], comes_late, 40, mask[k], NULL);
        assert_false(skim_is_refused(both[k], 45, PF_NOTHING_NEW) ||
                     skim_is_refused(both[k], 50, PF_NOTHING_NEW));
    }
    assert_true(skim_is_refused(both[0], 55, PF_NOTHING_NEW));
    for (int t = 51; t < 70; t++) {
        for (int k = 0; k < 2; k++)
            process(both[k], comes_late, t, mask[k], NULL);
        assert_memory_equal(mask[0], mask[1], PIXELS);
    }
    assert_non_null(memchr(mask[0], 255, PIXELS));
    assert_true(skim_is_refused(both[0], 0, PF_STILL_THERE));
    assert_false(skim_is_refused(both[0], 66, PF_STILL_THERE));
    pf_separator_destroy(both[0]);
    pf_separator_destroy(both[1]);
}

static void a_running_separator_allocates_nothing(void **state)
{
    (void)state;
    pf_separator *s = preview(eventful, 40, NULL);
    uint8_t mask[PIXELS];
    process(s, eventful, 0, mask, NULL);
    const long before = allocations;
    assert_true(before > 0);
    for (int t = 1; t < 130; t++)
        process(s, eventful, t, mask, NULL);
    assert_int_equal(allocations, before);
    pf_separator_destroy(s);
}

/* Runs three tiny grey frames through, and returns the first error. */
static pf_status run_tiny(const pf_separator_settings *settings)
{
    const uint8_t frame[9] = {10, 20, 30, 40, 50, 60, 70, 80, 90};
    uint8_t mask[9], background[9];
    pf_separator *s;
    pf_status status = pf_separator_create(&s, 3, 3, 1, settings);
    for (int t = 0; t < 3 && !status; t++)
        status = t ? pf_separator_process(s, frame, 3, 0.04, mask, 3, NULL)
                   : pf_separator_preview(s, frame, 3);
    if (!status) {
        assert_ok(pf_separator_background(s, background, 3));
        assert_in_range(background[4], 35, 51);
    }
    pf_separator_destroy(s);
    return status;
}

static void every_refused_allocation_is_an_error(void **state)
{
    (void)state;
    for (pf_preset preset = PF_PRESET_DEFAULT; preset <= PF_PRESET_PAPER; preset++) {
        const pf_separator_settings settings = defaults(preset);
        allocations = 0;
        assert_ok(run_tiny(&settings));
        for (refused_allocation = allocations - 1; refused_allocation >= 0; refused_allocation--) {
            allocations = 0;
            assert_int_equal(run_tiny(&settings), PF_ERR_MEMORY);
        }
    }
}

static void bad_arguments_get_a_named_error(void **state)
{
    (void)state;
    pf_separator *s;
    pf_separator_settings settings = defaults(PF_PRESET_PAPER);
    assert_int_equal(pf_separator_create(&s, 2, 10, 3, NULL), PF_ERR_ARGUMENT);
    assert_int_equal(pf_separator_create(&s, 10, 10, 2, NULL), PF_ERR_ARGUMENT);
    assert_int_equal(pf_separator_create(&s, 8000, 8000, 3, NULL), PF_ERR_TOO_LARGE);
    settings.train = 200;
    assert_int_equal(pf_separator_create(&s, 1920, 1080, 3, &settings), PF_ERR_TOO_LARGE);
    settings.lambda = NAN;
    assert_int_equal(pf_separator_create(&s, 10, 10, 3, &settings), PF_ERR_NOT_FINITE);
    assert_null(s);
    uint8_t pixels[300] = {0};
    assert_ok(pf_separator_create(&s, 10, 10, 3, NULL));
    assert_int_equal(pf_separator_process(s, pixels, 10, 0.04, pixels, 10, NULL), PF_ERR_ARGUMENT);
    assert_int_equal(pf_separator_background(s, pixels, 30), PF_ERR_NOT_LEARNED);
    pf_separator_destroy(s);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(masks_do_not_depend_on_threads_or_kernels),
        cmocka_unit_test(a_loaded_model_goes_on_as_if_never_stopped),
        cmocka_unit_test(a_bad_model_is_refused_by_name),
        cmocka_unit_test(live_frames_get_empty_masks_until_it_has_learned),
        cmocka_unit_test(the_hold_time_is_in_seconds_at_any_rate),
        cmocka_unit_test(skipping_the_unwanted_previews_changes_nothing),
        cmocka_unit_test(an_interruption_ends_the_solver_between_rounds),
        cmocka_unit_test(a_tolerance_solves_for_the_real_residual),
        cmocka_unit_test(reading_the_background_writes_nothing),
        cmocka_unit_test(a_skimmed_frame_that_is_unexpected_leaves_no_trace),
        cmocka_unit_test(a_running_separator_allocates_nothing),
        cmocka_unit_test(every_refused_allocation_is_an_error),
        cmocka_unit_test(bad_arguments_get_a_named_error),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
