/* The prox on the implicit grid, against known answers and the general solver. */
#include "flow/grid_prox.h"
#include "flow/structure.h"
#include "problems.h"
#include "random.h"

static void matches_known_answers(void **state)
{
    (void)state;
    for (int with_l1 = 0; with_l1 < 2; with_l1++) {
        problem p;
        read_problem(&p, with_l1 ? "vectors/grid-rgb-l1" : "vectors/grid-rgb");
        double threshold[90], capacity[30], e[90];
        for (int i = 0; i < 90; i++) {
            threshold[i] = with_l1 * p.lambda;
            capacity[i / 3] = p.lambda;
        }
        pf_arena arena = {0};
        const pf_grid_penalty penalty = {6, 5, 3, threshold, capacity};
        pf_grid_prox_solve(pf_grid_prox_create(&arena, &penalty), p.u, e);
        assert_same_answer(e, p.answer, p.size);
        pf_arena_free(&arena);
        pf_groups_destroy(p.groups);
    }
}

static pf_groups *as_general_groups(const pf_grid_penalty *grid)
{
    const size_t width = (size_t)grid->width, height = (size_t)grid->height;
    const size_t channels = (size_t)grid->channels;
    pf_groups *groups;
    assert_ok(pf_groups_create(&groups, width * height * channels));
    for (size_t j = 0; j < width * height * channels; j++)
        assert_ok(pf_groups_add(groups, grid->threshold[j], &j, 1));
    for (size_t y = 1; y + 1 < height; y++) {
        for (size_t x = 1; x + 1 < width; x++) {
            size_t members[27];
            for (size_t i = 0; i < 9 * channels; i++)
                members[i] =
                    ((y - 1 + i / (3 * channels)) * width + x - 1) * channels + i % (3 * channels);
            assert_ok(pf_groups_add(groups, grid->capacity[y * width + x], members, 9 * channels));
        }
    }
    return groups;
}

enum { TIES, ALL_ZERO, ALL_FOREGROUND, UNEVEN, KINDS };

static double random_value(int kind, uint64_t *seed)
{
    switch (kind) {
    case TIES: return random_below(seed, 7) - 3;
    case ALL_ZERO: return 0;
    case ALL_FOREGROUND: return 50 + random_unit(seed);
    default: return 3 * random_normal(seed);
    }
}

static void is_optimal_and_agrees_with_the_general_solver(void **state)
{
    (void)state;
    for (uint64_t trial = 0, seed = 2; trial < 400; trial++) {
        double threshold[MAX_VARIABLES], capacity[MAX_VARIABLES];
        const pf_grid_penalty penalty = {3 + random_below(&seed, trial < 20 ? 1 : 14),
                                         3 + random_below(&seed, trial < 20 ? 1 : 14),
                                         random_below(&seed, 2) ? 3 : 1, threshold, capacity};
        const size_t size = (size_t)(penalty.width * penalty.height) * (size_t)penalty.channels;
        for (size_t j = 0; j < size; j++) {
            threshold[j] = trial % KINDS == UNEVEN ? exp(random_normal(&seed)) : 1;
            capacity[j] = trial % KINDS == UNEVEN ? exp(2 * random_normal(&seed)) : 2;
        }
        pf_arena arena = {0};
        pf_grid_prox *prox = pf_grid_prox_create(&arena, &penalty);
        pf_groups *groups = as_general_groups(&penalty);
        /* The later calls start from the flows of another kind of image. */
        for (uint64_t call = 0; call < KINDS; call++) {
            double u[MAX_VARIABLES] = {0}, e[MAX_VARIABLES], general[MAX_VARIABLES], norm;
            for (size_t j = 0; j < size; j++)
                u[j] = random_value((int)((trial + call) % KINDS), &seed);
            pf_grid_prox_solve(prox, u, e);
            assert_optimal(groups, u, 1, e);
            assert_ok(pf_prox(groups, u, 1, general));
            assert_same_answer(e, general, size);
            assert_ok(pf_norm(groups, e, &norm));
            assert_near(pf_grid_penalty_value(&penalty, e), norm, 1e-9 * (1 + norm));
        }
        pf_groups_destroy(groups);
        pf_arena_free(&arena);
    }
}

/* Adding a square twice at half its weight changes no norm, but is no plain grid. Each call starts
 * from the flows of one of another size. */
static void plain_squares_agree_with_the_general_solver(void **state)
{
    (void)state;
    for (uint64_t trial = 0, seed = 3; trial < 150; trial++) {
        const size_t width = 3 + trial % 11, height = 3 + trial % 7, channels = 1 + trial % 3;
        const size_t size = width * height * channels;
        pf_groups *groups[2];
        for (int copies = 1; copies <= 2; copies++) {
            assert_ok(pf_groups_create(&groups[copies - 1], size));
            for (int k = 0; k < copies; k++)
                assert_ok(pf_groups_add_squares(groups[copies - 1], 1.0 / copies, width, height,
                                                channels, 3));
        }
        for (int call = 0; call < KINDS; call++) {
            const double scale = call == 1 ? 1e60 : call == 2 ? 1e-60 : 1;
            double u[MAX_VARIABLES] = {0}, e[2][MAX_VARIABLES];
            for (size_t j = 0; j < size; j++)
                u[j] = scale * random_value((int)(trial + (uint64_t)call) % KINDS, &seed);
            for (int k = 0; k < 2; k++)
                assert_ok(pf_prox(groups[k], u, 2 * scale, e[k]));
            for (size_t j = 0; j < size; j++)
                assert_near(e[0][j] / scale, e[1][j] / scale, 1e-9);
        }
        assert_true(groups[0]->squares && !groups[1]->squares);
        pf_groups_destroy(groups[0]);
        pf_groups_destroy(groups[1]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(matches_known_answers),
        cmocka_unit_test(is_optimal_and_agrees_with_the_general_solver),
        cmocka_unit_test(plain_squares_agree_with_the_general_solver),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
