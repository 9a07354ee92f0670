/* Poses the weighted frame problem of docs/method.md on every pixel, for a tolerance. */
#include "model/exact.h"

#include "dsp/weights.h"
#include "model/residuals.h"

/* For an atom that is all zero. */
static const double MIN_PENALTY = 1e-9;

/* The local light is a gain on every atom. It is 1 in the tiles that needed none. */
static float local_light(const pf_layout *layout, const pf_solution *shortcut, int x, int y)
{
    return shortcut->active[pf_tile_of(layout, x, y)]
               ? (float)shortcut->gain[y * layout->stride + x] / PF_UNIT_GAIN
               : 1;
}

/* Sets one pixel's rows of DX and Dy. As in the sampled fit, the unknown is w less the weights for
 * B alone, so that the l1 penalty pulls Xw towards B. */
static void pose_pixel(const pf_frame_solver *solver, const pf_exact_problem *p, int x, int y)
{
    const pf_layout *layout = &p->dictionary->layout;
    const int at = y * layout->stride + x, first_row = (y * layout->width + x) * PF_CHANNELS;
    const float light = local_light(layout, p->shortcut, x, y);
    float weights[PF_COMPONENTS];
    pf_noise_weights(weights, p->dictionary, p->comparison, at);
    for (int c = 0; c < PF_CHANNELS; c++) {
        const float weight = p->comparison->valid[at] ? weights[pf_component_of(c)] : 0;
        float atoms[PF_ATOMS];
        pf_dictionary_row(p->dictionary, x, y, c, atoms);
        for (int k = 0; k < PF_ATOMS; k++)
            solver->x[(ptrdiff_t)k * solver->values + first_row + c] = weight * light * atoms[k];
        solver->y[first_row + c] =
            weight * ((float)p->comparison->frame.plane[c][at] - light * atoms[PF_ATOM_MEAN]);
    }
}

/* Residuals are in noise units, so the l1 term's lambda is the default's threshold. */
static void set_penalties(pf_frame_solver *solver, const pf_exact_problem *p)
{
    const pf_tuning *t = p->comparison->tuning;
    const int pixels = solver->penalty.width * solver->penalty.height;
    const double lambda = t->threshold;
    for (int i = 0; i < solver->values; i++)
        solver->penalty.threshold[i] = lambda;
    for (int i = 0; i < pixels; i++)
        solver->penalty.capacity[i] = p->groups ? lambda : 0;
    /* The penalty on w is the sampled fit's, scaled from the sample's loss to the frame's. */
    const double sampled_share = pf_dmin((double)PF_SAMPLE_PIXELS / pixels, 1);
    for (int k = 0; k < PF_ATOMS; k++)
        solver->lasso.penalty[k] =
            t->atom_penalty * sqrt(solver->lasso.gram[k * PF_ATOMS + k] / sampled_share) +
            MIN_PENALTY;
}

void pf_solve_exactly(pf_frame_solver *solver, const pf_exact_problem *problem, double tolerance,
                      float *w)
{
    const pf_layout *layout = &problem->dictionary->layout;
    for (int y = 0; y < layout->height; y++)
        for (int x = 0; x < layout->width; x++)
            pose_pixel(solver, problem, x, y);
    pf_frame_solver_prepare(solver);
    set_penalties(solver, problem);
    for (int k = 0; k < PF_ATOMS; k++)
        solver->w[k] = w[k] - pf_weight_for_mean(k);
    pf_frame_solver_solve(solver, tolerance);
    for (int k = 0; k < PF_ATOMS; k++)
        w[k] = (float)solver->w[k] + pf_weight_for_mean(k);
}
