/* Every vector kernel against the plain one, and the single cut against the full prox. */
#include "check.h"
#include "flow/grid_cut.h"
#include "flow/grid_prox.h"
#include "random.h"

enum { WIDTH = 203, HEIGHT = 37, WORDS = 15, BYTES = 12 + PF_STORED_ATOMS * PF_CHANNELS };

/* Every plane that any kernel reads or writes, filled with the same random values each time. */
typedef struct bench {
    pf_arena arena;
    pf_layout layout;
    int16_t *word[WORDS];
    uint8_t *byte[BYTES];
    pf_dictionary dictionary;
    float w[PF_ATOMS];
} bench;

enum { MEAN = 0, FRAME = 3, OTHER = 6, LAST = 9, NOISE = 12, CONTRAST = 14 };

static pf_image image_at(const bench *b, int first)
{
    return (pf_image){{b->word[first], b->word[first + 1], b->word[first + 2]}};
}

static void fill(bench *b, uint64_t seed)
{
    *b = (bench){.layout = pf_layout_for(WIDTH, HEIGHT)};
    const int length = pf_plane_length(&b->layout);
    for (int p = 0; p < WORDS; p++) {
        b->word[p] = PF_NEW_PLANE(&b->arena, &b->layout, int16_t);
        const int range = p >= NOISE ? 600 : seed & 1 ? 1500 : PF_WHITE;
        for (int i = 0; i < length; i++)
            b->word[p][i] =
                (int16_t)(random_below(&seed, range) - (p < NOISE && p % 3 ? range / 2 : 0));
    }
    for (int p = 0; p < BYTES; p++) {
        b->byte[p] = PF_NEW_PLANE(&b->arena, &b->layout, uint8_t);
        for (int i = 0; i < length; i++)
            b->byte[p][i] = (uint8_t)random_below(&seed, p < 6 ? 2 : 224);
    }
    pf_dictionary *d = &b->dictionary;
    *d = (pf_dictionary){.layout = b->layout, .mean = image_at(b, MEAN)};
    for (int k = 0; k < PF_STORED_ATOMS * PF_CHANNELS; k++)
        d->stored[k / PF_CHANNELS][k % PF_CHANNELS] = (int8_t *)b->byte[12 + k];
    d->x = PF_NEW(&b->arena, float, length);
    d->y = PF_NEW(&b->arena, float, length);
    for (int i = 0; i < length; i++) {
        d->x[i] = (float)random_unit(&seed) - 0.5f;
        d->y[i] = (float)random_unit(&seed) - 0.5f;
    }
    for (int k = 0; k < PF_ATOMS; k++)
        b->w[k] =
            (float)(k == PF_ATOM_MEAN) + (k % 5 == 4 ? 0 : 0.02f * (float)random_normal(&seed));
}

enum { UNPACK, MATCH, PREDICT, DEMAND, SETTLE, RANK_FILTER, ADAPT, STORE, MEDIAN, KERNELS };

static void run_learning(const pf_dsp *dsp, bench *b, pf_band band)
{
    const pf_adaptation step = {
        .mean = image_at(b, MEAN),
        .tuning = pf_default_tuning(),
        .rates = {.mean = 0.1f, .noise = 0.05f, .ticks = 1, .hold = 500, .rest = 12},
        .history = {image_at(b, LAST),
                    {b->word[NOISE], b->word[NOISE + 1]},
                    (uint16_t *)b->word[LAST + 1],
                    b->byte[6],
                    b->byte[7],
                    b->byte[3]},
        .frame = image_at(b, FRAME),
        .predicted = image_at(b, OTHER),
        .contrast = b->word[CONTRAST],
        .support = b->byte[0],
        .mask = b->byte[1],
        .near_mask = b->byte[2],
        .resting = b->byte[4],
        .update_flags = b->byte[8],
        .dither = 0.3f,
    };
    dsp->track(&step, band);
    dsp->adapt(&step, &b->dictionary, b->w, band);
}

static void run_kernel(const pf_dsp *dsp, int kernel, bench *b, pf_band band)
{
    const int stride = b->layout.stride;
    const pf_image frame = image_at(b, FRAME), other = image_at(b, OTHER);
    const pf_evidence evidence = {pf_default_tuning(),
                                  stride,
                                  frame,
                                  other,
                                  b->word[CONTRAST],
                                  {b->word[NOISE], b->word[NOISE + 1]},
                                  b->byte[0],
                                  {1, 1.5f},
                                  1,
                                  1};
    switch (kernel) {
    case UNPACK: dsp->unpack(&frame, band.start, b->byte[6], band.index & 1 ? 1 : 3, WIDTH); break;
    case MATCH: dsp->match((uint16_t *)b->word[NOISE], frame.plane[0], stride, 9, 900, 40); break;
    case PREDICT:
        dsp->predict(&other, b->word[CONTRAST], &b->dictionary, b->w, &frame, band);
        break;
    case DEMAND: dsp->demand(b->word[LAST], b->byte[6], &evidence, band); break;
    case SETTLE:
        dsp->settle(b->word[MEAN], b->word[NOISE], 1, stride,
                    (int32_t[]){band.start, band.start + 300}, 2);
        break;
    case RANK_FILTER: dsp->rank_filter(b->byte[1], b->byte[0], 5, stride, band); break;
    case ADAPT: run_learning(dsp, b, band); break;
    case STORE:
        dsp->store(b->dictionary.stored[0], &b->dictionary, b->w, &frame, b->byte[0], band);
        break;
    default: dsp->median(b->byte[6], b->byte + 12, 20 + band.index, 3001);
    }
}

static bool same_planes(const bench *a, const bench *b)
{
    const size_t length = (size_t)pf_plane_length(&a->layout);
    bool same = true;
    for (int p = 0; p < WORDS; p++)
        same &= !memcmp(a->word[p], b->word[p], length * sizeof(int16_t));
    for (int p = 0; p < BYTES; p++)
        same &= !memcmp(a->byte[p], b->byte[p], length);
    return same;
}

static void compare_with_plain(pf_isa isa)
{
    pf_dsp plain, fast;
    pf_dsp_init(&plain, PF_ISA_PLAIN);
    if (pf_dsp_init(&fast, isa) != isa)
        skip();
    for (int trial = 0; trial < 4 * KERNELS; trial++) {
        bench a, b;
        fill(&a, (uint64_t)trial);
        fill(&b, (uint64_t)trial);
        for (int i = 0; i < pf_band_count(&a.layout); i++)
            run_kernel(&plain, trial / 4, &a, pf_band_at(&a.layout, i));
        assert_false(same_planes(&a, &b));
        for (int i = 0; i < pf_band_count(&b.layout); i++)
            run_kernel(&fast, trial / 4, &b, pf_band_at(&b.layout, i));
        assert_true(same_planes(&a, &b));
        pf_arena_free(&a.arena);
        pf_arena_free(&b.arena);
    }
}

static void avx2_matches_plain(void **state)
{
    (void)state;
    compare_with_plain(PF_ISA_AVX2);
}

static void avx512_matches_plain(void **state)
{
    (void)state;
    compare_with_plain(PF_ISA_AVX512);
}

/* Small whole numbers make ties, where the support must be the smallest of the minimum cuts. */
static void check_one_cut(const pf_dsp *dsp, pf_pool *pool, int trial, uint64_t *seed)
{
    pf_arena arena = {0};
    const int width = 3 + random_below(seed, trial < 10 ? 1 : 60), most = 2 + trial % 23;
    const pf_layout layout = pf_layout_for(width, 3 + random_below(seed, trial < 10 ? 1 : 150));
    const int count = layout.width * layout.height;
    const pf_grid_penalty penalty = {width, layout.height, 1, PF_NEW(&arena, double, count),
                                     PF_NEW(&arena, double, count)};
    double *u = PF_NEW(&arena, double, count), *e = PF_NEW(&arena, double, count);
    int16_t *demand = PF_NEW_PLANE(&arena, &layout, int16_t),
            *capacity = PF_NEW_PLANE(&arena, &layout, int16_t);
    uint8_t *support = PF_NEW_PLANE(&arena, &layout, uint8_t);
    for (int i = 0; i < count; i++) {
        const int x = i % width, y = i / width, at = y * layout.stride + x;
        const bool inner = x && y && x < width - 1 && y < layout.height - 1;
        u[i] = demand[at] = (int16_t)(random_below(seed, 3) < trial % 4
                                          ? random_below(seed, most) * (i % 97 ? 1 : 9)
                                          : 0);
        penalty.capacity[i] = capacity[at] =
            (int16_t)(inner * (trial % 3 ? 2 : random_below(seed, 5)));
    }
    pf_grid_prox_solve(pf_grid_prox_create(&arena, &penalty), u, e);
    pf_grid_cut_solve(pf_grid_cut_create(&arena, &layout), dsp, pool, demand, capacity, support);
    for (int i = 0; i < count; i++)
        assert_int_equal(support[i / width * layout.stride + i % width], e[i] != 0);
    pf_arena_free(&arena);
}

static void the_cut_is_the_support_of_the_prox(void **state)
{
    (void)state;
    pf_dsp dsp;
    pf_dsp_init(&dsp, PF_ISA_AVX512);
    pf_pool *pools[] = {pf_pool_create(1), pf_pool_create(3)};
    uint64_t seed = 5;
    for (int trial = 0; trial < 300; trial++)
        check_one_cut(&dsp, pools[trial % 5 == 0], trial, &seed);
    pf_pool_destroy(pools[0]);
    pf_pool_destroy(pools[1]);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(avx2_matches_plain),
        cmocka_unit_test(avx512_matches_plain),
        cmocka_unit_test(the_cut_is_the_support_of_the_prox),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
