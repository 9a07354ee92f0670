/* The fixed-point and vector kernels against the rules of reference.h, on random tiles.
 * kernels.c then holds every instruction set to the same bits. */
#include "check.h"
#include "model/model.h"
#include "random.h"
#include "reference.h"

enum { WIDTH = 3 * PF_TILE_WIDTH, HEIGHT = 3 * PF_BAND_ROWS, TRIALS = 60 };

/* The tile in the middle is the one that is checked. */
typedef struct bench {
    pf_arena arena;
    pf_layout layout;
    pf_tile tile;
    pf_tuning tuning;
    pf_dsp dsp;
    uint64_t seed;
} bench;

#define FOR_TILE(b)                        \
    for (int y = 0; y < PF_BAND_ROWS; y++) \
        for (int x = 0, at = (b).tile.start + y * (b).tile.stride; x < PF_TILE_WIDTH; x++, at++)

static bench bench_for(int trial)
{
    bench b = {.layout = pf_layout_for(WIDTH, HEIGHT),
               .tuning = pf_default_tuning(),
               .seed = (uint64_t)trial * 0x9E3779B97F4A7C15U};
    b.tile = pf_tile_at(&b.layout, pf_band_at(&b.layout, 1), 1);
    pf_dsp_init(&b.dsp, PF_ISA_AVX512);
    return b;
}

/* From `low` up to `high`, and added to `base` if that is not NULL. */
static int16_t *random_words(bench *b, const int16_t *base, int low, int high)
{
    int16_t *plane = PF_NEW_PLANE(&b->arena, &b->layout, int16_t);
    for (int i = 0; i < pf_plane_length(&b->layout); i++)
        plane[i] = (int16_t)((base ? base[i] : 0) + low + random_below(&b->seed, high - low));
    return plane;
}

static uint8_t *random_bytes(bench *b, int low, int high)
{
    uint8_t *plane = PF_NEW_PLANE(&b->arena, &b->layout, uint8_t);
    for (int i = 0; i < pf_plane_length(&b->layout); i++)
        plane[i] = (uint8_t)(low + random_below(&b->seed, high - low));
    return plane;
}

/* Trials go from dark to bright, and from residuals far below the noise to far above it. */
static pf_comparison random_comparison(bench *b, int trial)
{
    const int dim = (10 + 3 * trial) * PF_LEVEL, size = (1 + trial % 12 * 3) * PF_LEVEL;
    pf_comparison c = {.tuning = &b->tuning,
                       .contrast = random_words(b, NULL, 0, size / 4),
                       .peak = random_words(b, NULL, 0, size),
                       .valid = random_bytes(b, trial % 2, 2),
                       .near_mask = random_bytes(b, 0, 1),
                       .floor = {200, 100},
                       .glare = {90, 40},
                       .raise = {1.2f, 1.5f}};
    for (int k = 0; k < PF_CHANNELS; k++) {
        c.predicted.plane[k] = k == PF_LUMA ? random_words(b, NULL, dim, dim + 40 * PF_LEVEL)
                                            : random_words(b, NULL, -30 * PF_LEVEL, 30 * PF_LEVEL);
        c.frame.plane[k] = random_words(b, c.predicted.plane[k], -size, size);
    }
    c.mean_luma = c.predicted.plane[PF_LUMA];
    for (int k = 0; k < PF_COMPONENTS; k++)
        c.noise[k] = random_words(b, NULL, 0, (1 + trial % 7 * 2) * PF_LEVEL);
    /* A ramp, so that a ratio at the border of two bins gives nearly the same either way. */
    for (int bin = 0; bin < PF_RATIO_BINS; bin++)
        c.shadow[bin] = bin < PF_RATIO_BINS / 2 ? 0.9f - 0.001f * (float)bin : 0;
    return c;
}

static void evidence_and_capacities_follow_their_rules(void **state)
{
    (void)state;
    for (int trial = 0; trial < TRIALS; trial++) {
        bench b = bench_for(trial);
        const pf_comparison c = random_comparison(&b, trial);
        const pf_cut_planes out = {random_words(&b, NULL, 0, 1), NULL,
                                   random_words(&b, NULL, 0, 1)};
        b.dsp.weigh(&out, &c, b.tile);
        FOR_TILE (b) {
            const place p = {&c, at, b.layout.stride};
            assert_near(out.evidence[at] / (double)PF_UNIT, reference_evidence(p), 0.01);
            assert_near(out.capacity[at] / (double)PF_UNIT, reference_capacity(p), 0.005);
        }
        pf_arena_free(&b.arena);
    }
}

static void demands_follow_their_rule(void **state)
{
    (void)state;
    int pinned_above = 0, pinned_below = 0, unpinned = 0;
    for (int trial = 0; trial < TRIALS; trial++) {
        bench b = bench_for(trial);
        const pf_comparison c = random_comparison(&b, trial);
        const pf_cut_planes out = {
            random_words(&b, NULL, 0, (trial + 1) * PF_MAX_EVIDENCE / TRIALS),
            random_words(&b, NULL, 0, 1), random_words(&b, NULL, 0, PF_UNIT)};
        b.dsp.demand(&out, &c, b.tile);
        FOR_TILE (b) {
            const float wanted = reference_demand(&out, (place){&c, at, b.layout.stride});
            if (isnan(wanted))
                continue;
            assert_near(out.demand[at] / (double)PF_UNIT, wanted, 0.01);
            pinned_above += wanted > 10;
            pinned_below += wanted == 0 && c.valid[at];
            unpinned += wanted > 0 && wanted < 10;
        }
        pf_arena_free(&b.arena);
    }
    assert_true(pinned_above > 1000 && pinned_below > 1000 && unpinned > 1000);
}

static int outlying_squares(const bench *b, const pf_comparison *c, float above)
{
    int count = 0;
    FOR_TILE (*b) {
        const place p = {c, at, b->layout.stride}, right = moved(p, 1, 0);
        count += y % 2 == 0 && x + 1 < PF_TILE_WIDTH && c->valid[at] && c->valid[right.at] &&
                 fminf(reference_pair_size(p), reference_pair_size(right)) > above;
    }
    return count;
}

/* Fixed point puts the limit out by up to a tenth. */
static void the_screen_counts_outlying_squares(void **state)
{
    (void)state;
    int quiet_tiles = 0;
    for (int trial = 0; trial < TRIALS; trial++) {
        bench b = bench_for(trial);
        const pf_comparison c = random_comparison(&b, trial);
        uint8_t quiet;
        b.dsp.find_quiet(&quiet, &c, b.tile, 1);
        if (quiet)
            assert_int_equal(outlying_squares(&b, &c, 1.1f), 0);
        else
            assert_true(outlying_squares(&b, &c, 0.9f) > 0);
        quiet_tiles += quiet;
        pf_arena_free(&b.arena);
    }
    assert_in_range(quiet_tiles, TRIALS / 5, TRIALS * 4 / 5);
}

static pf_adaptation random_adaptation(bench *b, int trial)
{
    const pf_comparison c = random_comparison(b, trial);
    pf_adaptation s = {
        .tuning = &b->tuning,
        .rates = {0.1f, 0.05f, 0.2f, .ticks = trial % 4, .hold = 30, .rest = 1 + trial % 3},
        .dither = 0.5f,
        .relit = true,
        .history = {.last_luma = c.predicted.plane[PF_LUMA],
                    .noise = {random_words(b, NULL, 0, 200), random_words(b, NULL, 0, 200)},
                    .peak = random_words(b, NULL, 0, 500),
                    .foreground_ticks = (uint16_t *)random_words(b, NULL, 0, 34),
                    .still = random_bytes(b, 0, trial % 2 ? 256 : 4)},
        .resting = random_bytes(b, 0, 2),
        .frame = c.frame,
        .predicted = c.predicted,
        .contrast = c.contrast,
        .gain = random_words(b, NULL, PF_UNIT_GAIN / 2, 3 * PF_UNIT_GAIN / 2),
        .mask = random_bytes(b, 0, 2),
        .near_mask = random_bytes(b, 0, 2),
        .absorption = random_bytes(b, 0, 6 * PF_USUAL_RATE),
    };
    for (int k = 0; k < PF_CHANNELS; k++)
        s.mean.plane[k] = random_words(b, c.predicted.plane[k], -100, 100);
    return s;
}

/* The kernels work in place, so the reference reads a second bench with the same values. */
static void history_and_learning_follow_their_rules(void **state)
{
    (void)state;
    for (int trial = 0; trial < TRIALS; trial++) {
        bench b = bench_for(trial), twin = bench_for(trial);
        const pf_adaptation after = random_adaptation(&b, trial);
        const pf_adaptation before = random_adaptation(&twin, trial);
        const float w[PF_ATOMS] = {[PF_ATOM_MEAN] = 1.1f};
        pf_tile_rates rates;
        b.dsp.advance_history(&rates, &after, b.tile);
        b.dsp.adapt(&after, &rates, w, b.tile);
        FOR_TILE (b) {
            const pixel_history wanted = reference_history(&before, at);
            if (wanted.is_borderline)
                continue;
            assert_near((float)after.history.peak[at], wanted.peak, 1.1);
            assert_int_equal(after.history.still[at], wanted.still);
            assert_int_equal(after.history.foreground_ticks[at], wanted.foreground);
            assert_int_equal(after.resting[at], wanted.is_resting);
            assert_near((float)after.history.noise[PF_LUMA][at],
                        reference_luma_noise(&before, at, wanted.rate), 0.51);
            for (int c = 0; c < PF_CHANNELS; c++)
                assert_near((float)after.mean.plane[c][at],
                            reference_mean(&before, at, c, wanted.rate, w[PF_ATOM_MEAN]), 0.52);
        }
        pf_arena_free(&b.arena);
        pf_arena_free(&twin.arena);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(evidence_and_capacities_follow_their_rules),
        cmocka_unit_test(demands_follow_their_rule),
        cmocka_unit_test(the_screen_counts_outlying_squares),
        cmocka_unit_test(history_and_learning_follow_their_rules),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
