/* Every vector kernel against the plain one, and the single cut against the full prox. */
#include "check.h"
#include "flow/grid_cut.h"
#include "flow/grid_prox.h"
#include "random.h"

enum { WIDTH = 203, HEIGHT = 37, BYTES = 24, CELL_STRIDE = 8 };
enum { MEAN = 0, FRAME = 3, PREDICTED = 6, STORED = 9, LAST = STORED + 3 * PF_STORED_ATOMS };
/* These hold small values. */
enum {
    NOISE = LAST + 1,
    CONTRAST = NOISE + 2,
    PEAK,
    REFERENCE,
    TICKS,
    GAIN,
    EVIDENCE,
    DEMAND,
    CAPACITY,
    WORDS
};
/* These hold 0 and 1. */
enum { VALID, MASK, NEAR_MASK, RESTING, FLAGS };

/* Every plane that any kernel reads or writes, filled with the same random values each time. */
typedef struct bench {
    pf_arena arena;
    pf_layout layout;
    pf_tuning tuning;
    int16_t *word[WORDS];
    uint8_t *byte[BYTES];
    pf_dictionary dictionary;
    float w[PF_ATOMS], shadow[PF_RATIO_BINS], light[4 * CELL_STRIDE];
} bench;

static pf_image image_at(const bench *b, int first)
{
    return (pf_image){{b->word[first], b->word[first + 1], b->word[first + 2]}};
}

static void fill(bench *b, uint64_t seed)
{
    *b = (bench){.layout = pf_layout_for(WIDTH, HEIGHT), .tuning = pf_default_tuning()};
    const int length = pf_plane_length(&b->layout), contrast = seed & 1 ? 1500 : PF_WHITE;
    for (int p = 0; p < WORDS; p++) {
        b->word[p] = PF_NEW_PLANE(&b->arena, &b->layout, int16_t);
        const int range = p >= NOISE ? 600 : contrast;
        for (int i = 0; i < length; i++)
            b->word[p][i] =
                (int16_t)(random_below(&seed, range) - (p < NOISE && p % 3 ? range / 2 : 0));
    }
    for (int p = 0; p < BYTES; p++) {
        b->byte[p] = PF_NEW_PLANE(&b->arena, &b->layout, uint8_t);
        for (int i = 0; i < length; i++)
            b->byte[p][i] = (uint8_t)random_below(&seed, p < FLAGS ? 2 : 224);
    }
    b->dictionary = (pf_dictionary){.layout = b->layout, .mean = image_at(b, MEAN)};
    for (int k = 0; k < PF_STORED_ATOMS; k++)
        b->dictionary.stored[k] = image_at(b, STORED + 3 * k);
    for (int k = 0; k < PF_ATOMS; k++)
        b->w[k] =
            (float)(k == PF_ATOM_MEAN) + (k % 5 == 4 ? 0 : 0.02f * (float)random_normal(&seed));
    for (int k = 0; k < PF_RATIO_BINS; k++) {
        b->shadow[k] = (float)random_unit(&seed);
        b->light[k] = 0.5f + (float)random_unit(&seed);
    }
}

enum {
    UNPACK,
    PACK,
    FIT,
    HALVE,
    WARP,
    PREDICT,
    FIND_QUIET,
    MEASURE_CELLS,
    RELIGHT,
    WEIGH,
    POSE_DEMAND,
    FIND_SPANS,
    LIST_OPEN,
    PREDICT_MEAN,
    SETTLE,
    RANK_FILTER,
    DETECT_CHANGE,
    ADAPT,
    STORE,
    SELECT,
    KERNELS
};

static void run_learning(const pf_dsp *dsp, int kernel, bench *b, pf_tile tile)
{
    const pf_adaptation step = {
        .tuning = &b->tuning,
        .rates = {.mean = 0.1f, .noise = 0.05f, .peak = 0.1f, .ticks = 1, .hold = 500, .rest = 12},
        .dither = 0.3f,
        .relit = true,
        .mean = image_at(b, MEAN),
        .history = {b->word[LAST],
                    {b->word[NOISE], b->word[NOISE + 1]},
                    b->word[PEAK],
                    (uint16_t *)b->word[TICKS],
                    b->byte[FLAGS],
                    b->word[REFERENCE],
                    (int8_t *)b->byte[FLAGS + 3]},
        .resting = b->byte[RESTING],
        .frame = image_at(b, FRAME),
        .predicted = image_at(b, PREDICTED),
        .contrast = b->word[CONTRAST],
        .gain = b->word[GAIN],
        .mask = b->byte[MASK],
        .near_mask = b->byte[NEAR_MASK],
        .absorption = b->byte[FLAGS + 1],
    };
    pf_tile_rates rates;
    if (kernel == DETECT_CHANGE)
        dsp->detect_change(
            &(pf_change_step){&b->tuning, step.history, b->word[FRAME], step.contrast, 0.1f, 1},
            tile);
    else if (kernel == STORE)
        dsp->store(&b->dictionary.stored[0], &step, tile);
    else {
        b->byte[VALID][tile.index] = dsp->advance_history(&rates, &step, tile);
        dsp->adapt(&step, &rates, b->w, tile);
    }
}

static void run_unpack(const pf_dsp *dsp, bench *b, pf_tile tile)
{
    const pf_image frame = image_at(b, FRAME);
    const pf_pixels pixels = {(pf_format)(tile.index % (PF_YUV444 + 1)),
                              {b->byte[FLAGS], b->byte[FLAGS + 1], b->byte[FLAGS + 2]},
                              {WIDTH, WIDTH, WIDTH},
                              tile.index & 8,
                              tile.index & 16,
                              {0}};
    dsp->unpack(&frame, tile.index * tile.stride, &pixels, tile.index % 3, tile.index, WIDTH);
}

static void run_fit(const pf_dsp *dsp, bench *b)
{
    static pf_design design;
    float gram[PF_ATOMS + 1][PF_ATOMS] = {0};
    for (int r = 0; r < PF_DESIGN_ROWS; r++) {
        for (int k = 0; k < PF_ATOMS; k++)
            design.column[k][r] = b->word[k][r];
        design.frame[r] = b->word[LAST][r];
        design.weight[r] = (float)b->word[NOISE][r] / 7;
    }
    dsp->residuals(&design, b->w);
    dsp->gram(gram, &design);
    memcpy(b->byte[FLAGS], gram, sizeof gram);
    double values[WIDTH] = {0};
    dsp->add_bytes(values, 0.1, b->byte[FLAGS + 1], WIDTH);
    values[0] = dsp->dot_bytes(b->byte[FLAGS + 2], values, WIDTH);
    memcpy(b->byte[FLAGS + 3], values, sizeof values);
}

static void run_kernel(const pf_dsp *dsp, int kernel, bench *b, pf_tile tile)
{
    const pf_image frame = image_at(b, FRAME), predicted = image_at(b, PREDICTED);
    const pf_cut_planes planes = {b->word[EVIDENCE], b->word[DEMAND], b->word[CAPACITY]};
    pf_comparison e = {
        .tuning = &b->tuning,
        .frame = frame,
        .predicted = predicted,
        .contrast = b->word[CONTRAST],
        .peak = b->word[PEAK],
        .mean_luma = b->word[MEAN],
        .noise = {b->word[NOISE], b->word[NOISE + 1]},
        .valid = b->byte[VALID],
        .near_mask = b->byte[NEAR_MASK],
        .floor = {200, 100},
        .glare = {90, 40},
        .raise = {1, 1.5f},
    };
    memcpy(e.shadow, b->shadow, sizeof e.shadow);
    uint8_t *bytes = b->byte[FLAGS];
    pf_cell cells[PF_TILE_WIDTH / PF_LIGHT_CELL];
    switch (kernel) {
    case UNPACK: run_unpack(dsp, b, tile); break;
    case PACK:
        dsp->pack(bytes + tile.start, &frame, tile.start, tile.index & 1 ? 1 : 3, WIDTH);
        break;
    case FIT: run_fit(dsp, b); break;
    case HALVE:
        dsp->halve(b->word[NOISE] + tile.start, frame.plane[0] + tile.start, tile.stride, 37);
        break;
    case WARP:
        dsp->warp(
            &predicted, tile.start, &frame, &b->layout,
            &(pf_warp_run){{(float)tile.left - 3.3f, (float)tile.top - 0.4f}, {1.04f, 0.05f}});
        break;
    case PREDICT:
        dsp->predict(&predicted, b->word[CONTRAST], &b->dictionary, b->w, &frame, tile);
        break;
    case FIND_QUIET:
        memset(b->byte[NEAR_MASK], 0, (size_t)pf_plane_length(&b->layout));
        dsp->find_quiet(bytes + tile.index, &e, tile, 1);
        break;
    case MEASURE_CELLS:
        tile.rows = tile.rows < PF_LIGHT_CELL ? tile.rows : PF_LIGHT_CELL;
        dsp->measure_cells(cells, &e, tile);
        memcpy(bytes + (size_t)tile.index * sizeof cells, cells, sizeof cells);
        break;
    case RELIGHT:
        dsp->relight(&(pf_relighting){predicted, b->word[CONTRAST], b->word[GAIN],
                                      b->dictionary.mean, frame, 9000},
                     b->light + CELL_STRIDE + 1, CELL_STRIDE, tile);
        break;
    case WEIGH: dsp->weigh(&planes, &e, tile); break;
    case POSE_DEMAND: dsp->demand(&planes, &e, tile); break;
    case FIND_SPANS: dsp->find_spans(bytes, 2, b->word[DEMAND] - 2L * tile.stride, tile); break;
    case LIST_OPEN:
        dsp->list_open((int32_t *)bytes, 5, b->word[MEAN + 1], (int32_t[]){tile.start}, 1);
        break;
    case PREDICT_MEAN:
        dsp->predict_mean(&predicted, b->word[CONTRAST], &b->dictionary.mean, &frame, tile);
        break;
    case SETTLE:
        dsp->settle(b->word[MEAN], b->word[NOISE], 1, tile.stride, (int32_t[]){tile.start}, 1);
        break;
    case RANK_FILTER: dsp->rank_filter(b->byte[MASK], b->byte[VALID], 5, tile); break;
    case SELECT:
        dsp->select(b->byte[VALID], b->byte + FLAGS, BYTES - FLAGS, tile.index % 9, 3001);
        break;
    default: run_learning(dsp, kernel, b, tile);
    }
}

static void run_on_every_tile(const pf_dsp *dsp, int kernel, bench *b)
{
    for (int i = 0; i < pf_tile_count(&b->layout); i++)
        run_kernel(dsp, kernel, b,
                   pf_tile_at(&b->layout, pf_band_at(&b->layout, i / b->layout.tiles),
                              i % b->layout.tiles));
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
    assert_int_equal(pf_dsp_init(&fast, isa), isa);
    for (int trial = 0; trial < 4 * KERNELS; trial++) {
        bench a, b;
        fill(&a, (uint64_t)trial);
        fill(&b, (uint64_t)trial);
        run_on_every_tile(&plain, trial / 4, &a);
        assert_false(same_planes(&a, &b));
        run_on_every_tile(&fast, trial / 4, &b);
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
    uint8_t *active =
        memset(PF_NEW(&arena, uint8_t, pf_tile_count(&layout)), 1, (size_t)pf_tile_count(&layout));
    pf_grid_prox_solve(pf_grid_prox_create(&arena, &penalty), u, e);
    pf_grid_cut_solve(pf_grid_cut_create(&arena, &layout), dsp, pool, active,
                      &(pf_cut_planes){NULL, demand, capacity}, support);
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
        cmocka_unit_test(the_cut_is_the_support_of_the_prox),
        cmocka_unit_test(avx2_matches_plain),
        cmocka_unit_test(avx512_matches_plain),
    };
    /* As many as this processor can run: cmocka would report the others as failures. */
    const size_t count = 1 + (size_t)pf_dsp_init(&(pf_dsp){0}, PF_ISA_AVX512);
    return _cmocka_run_group_tests("tests", tests, count, NULL, NULL);
}
