/* Every call of separator.h in seeded random order, against a model of the separator's state. */
#include <proxflow/separator.h>

#include "check.h"
#include "random.h"

enum { WIDTH = 20, HEIGHT = 12, PIXELS = WIDTH * HEIGHT, MAX_MODEL = 1 << 16, SCENES = 2 };

typedef struct saved {
    uint8_t bytes[MAX_MODEL];
    size_t size;
    int scene;
} saved;

typedef struct walk {
    pf_separator *separator;
    pf_separator_settings settings;
    int channels;
    uint64_t seed;
    saved model;
    /* What the header's promises imply. */
    bool learned, previewed;
    int frames; /* given for training */
    int scene;  /* that the frames show, and any background must */
} walk;

static ptrdiff_t row_of(const walk *k)
{
    return (ptrdiff_t)WIDTH * k->channels;
}

/* The two scenes are ramps in opposite directions. */
static int level_at(int scene, int x)
{
    return 40 + 8 * (scene ? x : WIDTH - 1 - x);
}

static const uint8_t *draw(walk *k)
{
    static uint8_t frame[3 * PIXELS];
    for (int i = 0; i < PIXELS * k->channels; i++)
        frame[i] =
            (uint8_t)(level_at(k->scene, i / k->channels % WIDTH) + random_below(&k->seed, 3));
    return frame;
}

static void preview(walk *k)
{
    assert_ok(pf_separator_preview(k->separator, draw(k), row_of(k)));
    k->previewed |= !k->learned;
    k->frames += !k->learned;
    assert_int_equal(pf_separator_skip_preview(k->separator), 0);
}

static void learn(walk *k)
{
    k->learned |= k->frames > 0;
    assert_int_equal(pf_separator_learn(k->separator), k->learned ? PF_OK : PF_ERR_NOT_LEARNED);
}

static void process(walk *k)
{
    uint8_t mask[PIXELS];
    pf_frame_info info;
    const double interval = pow(10, random_below(&k->seed, 9) - 3);
    assert_ok(pf_separator_process(k->separator, draw(k), row_of(k), interval, mask, WIDTH, &info));
    k->learned |= k->previewed || k->frames == k->settings.train;
    k->frames += !k->learned;
    assert_int_equal(info.learning, !k->learned);
    assert_below(info.foreground, 0);
}

static void background(walk *k)
{
    uint8_t frame[3 * PIXELS];
    assert_int_equal(pf_separator_background(k->separator, frame, row_of(k)),
                     k->learned ? PF_OK : PF_ERR_NOT_LEARNED);
    for (int i = 0; k->learned && i < PIXELS * k->channels; i++)
        assert_near((double)frame[i], level_at(k->scene, i / k->channels % WIDTH), 12);
}

static void adjust(walk *k)
{
    k->settings.groups = random_below(&k->seed, 2);
    k->settings.clean_up = random_below(&k->seed, 2);
    k->settings.freeze = random_below(&k->seed, 2);
    k->settings.tolerance = k->settings.preset || random_below(&k->seed, 2) ? 1e-3 : 0;
    assert_ok(pf_separator_adjust(k->separator, &k->settings));
}

static void set_region(walk *k)
{
    uint8_t region[PIXELS];
    memset(region, random_below(&k->seed, 2), sizeof region);
    assert_int_equal(pf_separator_set_region(k->separator, region, random_below(&k->seed, WIDTH)),
                     PF_ERR_ARGUMENT);
    assert_ok(pf_separator_set_region(k->separator, region + PIXELS - WIDTH, -WIDTH));
    if (random_below(&k->seed, 2))
        assert_ok(pf_separator_set_region(k->separator, NULL, 0));
}

static void relearn(walk *k)
{
    pf_separator_relearn(k->separator);
    k->learned = k->previewed = false;
    k->frames = 0;
    k->scene = random_below(&k->seed, SCENES);
}

static void ask_size(walk *k)
{
    assert_int_equal(pf_separator_save(k->separator, NULL, 0, &(size_t){0}),
                     k->learned || k->frames ? PF_OK : PF_ERR_NOT_LEARNED);
}

static void save(walk *k)
{
    size_t size;
    if (pf_separator_save(k->separator, NULL, 0, &size))
        return;
    assert_ok(pf_separator_save(k->separator, k->model.bytes, MAX_MODEL, &k->model.size));
    assert_int_equal(k->model.size, size);
    /* A paper model holds every training frame, whatever was loaded before. */
    if (k->settings.preset && !k->learned)
        assert_int_equal(k->model.bytes[28],
                         k->frames < k->settings.train ? k->frames : k->settings.train);
    k->model.scene = k->scene;
    k->learned = true;
}

static void load(walk *k)
{
    if (!k->model.size)
        return;
    const size_t missing = (size_t)random_below(&k->seed, 2);
    assert_int_equal(pf_separator_load(k->separator, k->model.bytes, k->model.size - missing),
                     missing ? PF_ERR_MODEL_DAMAGED : PF_OK);
    k->learned |= !missing;
    k->scene = missing ? k->scene : k->model.scene;
}

static void create(walk *k)
{
    pf_separator_destroy(k->separator);
    assert_ok(pf_separator_create(&k->separator, WIDTH, HEIGHT, k->channels, &k->settings));
    relearn(k);
}

static void any_call_in_any_state_keeps_its_promise(void **state)
{
    (void)state;
    static void (*const CALLS[])(walk *) = {preview,  learn,      process, process,    process,
                                            process,  background, adjust,  set_region, relearn,
                                            ask_size, save,       load,    create};
    for (int trial = 0; trial < 24; trial++) {
        static walk k;
        k = (walk){.channels = trial & 2 ? 1 : 3, .seed = (uint64_t)trial};
        pf_separator_defaults(&k.settings, trial & 1 ? PF_PRESET_PAPER : PF_PRESET_DEFAULT);
        k.settings.train = 2 + trial % 3;
        k.settings.threads = 1 + trial / 20;
        create(&k);
        for (int step = 0; step < 300; step++)
            CALLS[random_below(&k.seed, COUNT(CALLS))](&k);
        pf_separator_destroy(k.separator);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(any_call_in_any_state_keeps_its_promise)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
