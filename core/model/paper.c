/* The paper's model: its first frames as the dictionary, and one lambda. */
#include "model/paper.h"

#include <cblas.h>

#include "util/numeric.h"

void pf_paper_learn(pf_frame_solver *solver, uint8_t *const *frames, int count)
{
    for (int k = 0; k < count; k++) {
        double *atom = solver->x + (ptrdiff_t)k * solver->values;
        for (int i = 0; i < solver->values; i++)
            atom[i] = frames[k][i];
        const double length = cblas_dnrm2(solver->values, atom, 1);
        solver->scale[k] = length > 0 ? 1 / length : 0;
        cblas_dscal(solver->values, solver->scale[k], atom, 1);
        solver->w[k] = 0;
    }
    solver->atoms = count;
    solver->bytes = frames;
    pf_frame_solver_prepare(solver);
    pf_paper_predict(solver, frames[count - 1]);
}

void pf_paper_predict(pf_frame_solver *solver, const uint8_t *last_frame)
{
    if (cblas_dasum(solver->atoms, solver->w, 1) > 0)
        pf_frame_solver_predict(solver);
    else
        for (int i = 0; i < solver->values; i++)
            solver->xw[i] = last_frame[i] / 255.0;
}

void pf_paper_solve(pf_frame_solver *solver, const pf_separator_settings *settings,
                    const uint8_t *frame)
{
    const pf_grid_penalty *grid = &solver->penalty;
    for (int i = 0; i < solver->values; i++)
        solver->y[i] = frame[i] / 255.0;
    for (int i = 0; i < solver->values; i++)
        grid->threshold[i] = settings->lambda;
    for (int i = 0; i < grid->width * grid->height; i++)
        grid->capacity[i] = settings->groups ? settings->lambda : 0;
    /* From zero the solver starts at the lasso on this frame, which is nearer than the last w. */
    for (int k = 0; k < solver->atoms; k++) {
        solver->lasso.penalty[k] = settings->lambda;
        solver->w[k] = 0;
    }
    pf_frame_solver_solve(solver, settings->tolerance);
}

void pf_paper_write_background(const pf_frame_solver *solver, uint8_t *frame, ptrdiff_t stride)
{
    const int row_size = solver->penalty.width * solver->penalty.channels;
    for (int y = 0; y < solver->penalty.height; y++)
        for (int i = 0; i < row_size; i++)
            frame[y * stride + i] =
                (uint8_t)lrint(255 * pf_dclamp(solver->xw[y * row_size + i], 0, 1));
}
