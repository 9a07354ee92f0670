/* Writes out the weighted problem that the sampled fit and the single cut stand in for. */
#include "dsp/weights.h"
#include "model/cleanup.h"
#include "model/scene.h"

/* The fit lets go of the foreground, and so must this problem. Scaling a foreground pixel's weight
 * and all its penalties alike leaves the cut as it is, and takes away its pull on w. */
static const double FOREGROUND_TRUST = 0.03;
/* For an atom that is all zero. */
static const double LEAST_PENALTY = 1e-9;

static bool touches_support(const pf_scene *s, int at)
{
    bool touches = false;
    for (int i = 0; i < 9; i++)
        touches |= s->support[at + (i / 3 - 1) * s->shop->layout.stride + i % 3 - 1];
    return touches;
}

/* As in the fit, the unknown is w less the plain background. */
static void pose_pixel(const pf_scene *s, const pf_evidence *evidence,
                       const pf_frame_solver *solver, int x, int y)
{
    const pf_layout *layout = &s->shop->layout;
    const int at = y * layout->stride + x, pixel = y * layout->width + x;
    const double trust = s->support[at] ? FOREGROUND_TRUST : 1;
    float u[PF_CHANNELS], row[PF_ATOMS];
    pf_weigh(evidence, at, u);
    solver->penalty.capacity[pixel] =
        pf_scene_capacity(s) * (touches_support(s, at) ? FOREGROUND_TRUST : 1);
    for (int c = 0; c < PF_CHANNELS; c++) {
        const int i = pixel * PF_CHANNELS + c;
        const int residual = abs(s->frame.plane[c][at] - s->predicted.plane[c][at]);
        const double weight =
            trust * s->watched[at] *
            (residual ? u[c] / (float)residual : 1 / pf_noise_scale(evidence, c > 0, at));
        pf_dictionary_row(&s->dictionary, x, y, c, row);
        for (int k = 0; k < PF_ATOMS; k++)
            solver->x[(ptrdiff_t)k * solver->values + i] = weight * row[k];
        solver->y[i] = weight * ((float)s->frame.plane[c][at] - row[PF_ATOM_MEAN]);
        solver->penalty.threshold[i] = trust * evidence->threshold;
    }
}

void pf_solve_exactly(pf_scene *s, pf_frame_solver *solver)
{
    const pf_layout *layout = &s->shop->layout;
    const pf_evidence evidence = pf_scene_evidence(s);
    for (int y = 0; y < layout->height; y++)
        for (int x = 0; x < layout->width; x++)
            pose_pixel(s, &evidence, solver, x, y);
    pf_frame_solver_prepare(solver);
    for (int k = 0; k < PF_ATOMS; k++) {
        solver->w[k] = s->w[k] - (float)(k == PF_ATOM_MEAN);
        solver->lasso.penalty[k] =
            pf_atom_penalty(s, sqrt(solver->lasso.gram[k * PF_ATOMS + k])) + LEAST_PENALTY;
    }
    pf_frame_solver_solve(solver, s->settings->tolerance);

    float w[PF_ATOMS];
    for (int k = 0; k < PF_ATOMS; k++)
        w[k] = (float)solver->w[k] + (float)(k == PF_ATOM_MEAN);
    pf_scene_predict(s, w, &s->exact.background, s->exact_contrast);
    pf_frame_solver_mask(solver, s->exact.support, layout->stride);
    pf_clean_up(s->shop, s->exact.mask, s->exact.support, s->strength);
    s->shown = s->exact;
}
