/* Drawn scenes that the default model gets right, and gets wrong with one of its rules turned off.
 * The camera's other rules are in motion.c, and the tracker's in visits.c. */
#include "../constants.h"
#include "scripts.h"

typedef struct trial {
    const char *without; /* the constants that turn the rule off */
    script *scene;
    int previewed, from, to; /* frames */
    double limit;            /* of wrong pixels in the mean frame */
} trial;

static double wrong_pixels(const trial *t, const char *constants)
{
    pf_separator *separator = preview(t->scene, t->previewed, NULL);
    assert_true(tune(separator, constants));
    double wrong = 0;
    for (int frame = 0; frame < t->to; frame++) {
        uint8_t mask[PIXELS];
        const shot *s = process(separator, t->scene, frame, mask, NULL);
        for (int i = 0; frame >= t->from && i < PIXELS; i++)
            wrong += !mask[i] != !s->truth[i];
    }
    pf_separator_destroy(separator);
    return wrong / (t->to - t->from);
}

static trial TRIALS[] = {
    {"max_displaced_time=3600", bump, 100, 330, 360, 10},
    {"atom_penalty=1e6", night_mode, 100, 120, 150, 10},
    {"scene_change_ratio=1000", dark_then_lit, 100, 113, 133, 10},
    {"max_flash=0 lost_below=-1", flash, 100, 151, 180, 10},
    {"clip_margin=0", letterboxed_view, 100, 115, 150, 10},
    {"light_prior=1e9", torch, 100, 110, 170, 400},
    {"light_beside_outline=0", shaded_lane, 100, 226, 250, 15},
    {"highlight=511", overexposure, 100, 170, 200, 10},
    {"store_ratio=1000", sun_on_faces, 100, 150, 300, 8},
    {"atom_hidden_clip=15", sun_on_faces, 100, 150, 300, 9},
    {"spread=0", gusts, 100, 100, 210, 15},
    {"edge_slack=0", trembling_edges, 100, 0, 120, 10},
    {"codec_gain=0", frozen_blocks, 0, 60, 200, 20},
    {"dark_level=0.01", dark_against_dark, 100, 0, 120, 100},
    {"object_share=0", reflection, 100, 0, 120, 20},
    {"halo=0", ringing, 100, 110, 145, 30},
    {"halo=0.01", codec_trail, 100, 110, 165, 20},
    {"soft_shadow=0 darkest_shadow=0", shadow, 100, 0, 120, 20},
    {"darkest_shadow=0.25", hard_shadow, 100, 0, 120, 30},
    {"texture_limit=0", dark_as_its_shadow, 100, 0, 120, 230},
    {"grey_levels=0", faint_in_grey, 100, 110, 170, 300},
    {"min_square=1", thin_limbs, 100, 5, 120, 35},
    {"min_blob=0", specks, 100, 0, 100, 1},
    {"clip_noise=100", shaded_lane, 100, 226, 250, 15},
    {"absorption_rate=0", haze, 100, 160, 200, 20},
    {"life_time=1e6", soft_animal, 100, 150, 250, 400},
    {"absorption_rate=0 ghost_margin=1e6", blurred_ghost, 0, 200, 250, 20},
    {"ghost_margin=1e6", stands_then_leaves, 0, 100, 160, 10},
    {"ghost_hidden=0", creeping, 200, 0, 200, 20},
    {"moved_doubt=0", moved_object, 100, 190, 220, 10},
    {"moved_votes=0", rests_on_grass, 100, 210, 240, 60},
    {"lighting_share=255", lit_later, 100, 0, 40, 20},
    {"consensus_margin=1e6", lingerer, 110, 0, 110, 20},
};

static void holds_and_is_needed(void **state)
{
    const trial *t = *state;
    assert_below(wrong_pixels(t, ""), t->limit);
    assert_below(t->limit + 1, wrong_pixels(t, t->without));
}

int main(void)
{
    struct CMUnitTest tests[COUNT(TRIALS)];
    for (size_t i = 0; i < COUNT(TRIALS); i++)
        tests[i] = (struct CMUnitTest){.name = TRIALS[i].without,
                                       .test_func = holds_and_is_needed,
                                       .initial_state = &TRIALS[i]};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
