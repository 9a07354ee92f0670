#include "model/exact.h"

#include <stdlib.h>

#include "dsp/weights.h"

/* For an atom that is all zero. */
static const double MIN_PENALTY = 1e-9;

static bool touches_support(const uint8_t *support, int stride, int at)
{
    bool touches = false;
    for (int i = 0; i < 9; i++)
        touches |= support[at + (i / 3 - 1) * stride + i % 3 - 1];
    return touches;
}

/* As in the fit, the unknown is w less the plain background, and the foreground is down-weighted:
 * scaling a pixel's weight and all its penalties alike leaves the cut as it is. */
static void pose_pixel(const pf_dictionary *dictionary, const uint8_t *support,
                       const pf_evidence *evidence, const pf_frame_solver *solver, int x, int y)
{
    const pf_layout *layout = &dictionary->layout;
    const int at = y * layout->stride + x, pixel = y * layout->width + x;
    const double trust = support[at] ? evidence->tuning.foreground_weight : 1;
    float u[PF_CHANNELS], row[PF_ATOMS];
    pf_weigh(evidence, at, u);
    solver->penalty.capacity[pixel] =
        evidence->capacity *
        (touches_support(support, layout->stride, at) ? evidence->tuning.foreground_weight : 1);
    for (int c = 0; c < PF_CHANNELS; c++) {
        const int i = pixel * PF_CHANNELS + c;
        const int residual = abs(evidence->frame.plane[c][at] - evidence->predicted.plane[c][at]);
        const double weight =
            trust * evidence->valid[at] *
            (residual ? u[c] / (float)residual : 1 / pf_noise_scale(evidence, c > 0, at));
        pf_dictionary_row(dictionary, x, y, c, row);
        for (int k = 0; k < PF_ATOMS; k++)
            solver->x[(ptrdiff_t)k * solver->values + i] = weight * row[k];
        solver->y[i] = weight * ((float)evidence->frame.plane[c][at] - row[PF_ATOM_MEAN]);
        solver->penalty.threshold[i] = trust * evidence->threshold;
    }
}

void pf_solve_exactly(pf_frame_solver *solver, const pf_dictionary *dictionary,
                      const pf_evidence *evidence, const uint8_t *support, double atom_penalty,
                      double tolerance, float *w)
{
    const pf_layout *layout = &dictionary->layout;
    for (int y = 0; y < layout->height; y++)
        for (int x = 0; x < layout->width; x++)
            pose_pixel(dictionary, support, evidence, solver, x, y);
    pf_frame_solver_prepare(solver);
    for (int k = 0; k < PF_ATOMS; k++) {
        solver->w[k] = w[k] - (float)(k == PF_ATOM_MEAN);
        solver->lasso.penalty[k] =
            atom_penalty * sqrt(solver->lasso.gram[k * PF_ATOMS + k]) + MIN_PENALTY;
    }
    pf_frame_solver_solve(solver, tolerance);
    for (int k = 0; k < PF_ATOMS; k++)
        w[k] = (float)solver->w[k] + (float)(k == PF_ATOM_MEAN);
}
