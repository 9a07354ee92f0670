#include "model/exact.h"

#include "dsp/weights.h"
#include "model/residuals.h"

/* Scaling all demands and capacities alike leaves the cut as it is, and takes away their pull on w,
 * as the sampled fit does by leaving the foreground out. */
static const double CUT_SCALE = 0.03;
/* For an atom that is all zero. */
static const double MIN_PENALTY = 1e-9;

/* One pixel's rows of X and residuals, in noise units, under the shortcut's local light. */
typedef struct pixel_rows {
    float x[PF_CHANNELS][PF_ATOMS], residual[PF_CHANNELS], length;
} pixel_rows;

static pixel_rows rows_of(const pf_dictionary *d, const pf_evidence *e, const pf_solution *shortcut,
                          int x, int y)
{
    const int at = y * d->layout.stride + x;
    const bool active = shortcut->active[y / PF_BAND_ROWS * d->layout.tiles + x / PF_TILE_WIDTH];
    const float gain = active ? (float)shortcut->gain[at] / PF_UNIT_GAIN : 1;
    pixel_rows p = {.length = 0};
    for (int c = 0; c < PF_CHANNELS; c++) {
        const float unit = (float)e->valid[at] / pf_noise_scale(e, c > 0, at);
        pf_dictionary_row(d, x, y, c, p.x[c]);
        for (int k = 0; k < PF_ATOMS; k++)
            p.x[c][k] *= gain * unit;
        p.residual[c] = unit * (float)(e->frame.plane[c][at] - e->predicted.plane[c][at]);
        p.length = hypotf(p.length, p.residual[c]);
    }
    return p;
}

/* Row i becomes the mix of the pixel's rows, with the residual `value` at the starting w. */
static void pose_row(const pf_frame_solver *solver, int i, const pixel_rows *p, const double *mix,
                     double value, double threshold)
{
    solver->y[i] = value;
    for (int k = 0; k < PF_ATOMS; k++) {
        const double entry = mix[0] * p->x[0][k] + mix[1] * p->x[1][k] + mix[2] * p->x[2][k];
        solver->x[(ptrdiff_t)k * solver->values + i] = entry;
        solver->y[i] += entry * solver->w[k];
    }
    solver->penalty.threshold[i] = threshold;
}

/* A pixel with a demand has that as its one row, linearised in w. Any other has its three residuals
 * under the fit's Cauchy weight, and gains a demand only if w moves them by a whole threshold. */
static void pose_pixel(const pf_frame_solver *solver, const pf_tuning *t, int first,
                       const pixel_rows *p, int demand)
{
    const double slope = CUT_SCALE * t->evidence_gain / t->threshold / pf_fmax(p->length, 1e-6f);
    const double weight = 1 / (1 + p->length * p->length / (t->cauchy_scale * t->cauchy_scale));
    for (int c = 0; c < PF_CHANNELS; c++) {
        double mix[PF_CHANNELS];
        for (int k = 0; k < PF_CHANNELS; k++)
            mix[k] = demand ? !c * slope * p->residual[k] : (k == c) * weight;
        if (demand)
            pose_row(solver, first + c, p, mix, !c * CUT_SCALE * demand / PF_UNIT, 0);
        else
            pose_row(solver, first + c, p, mix, weight * p->residual[c],
                     weight * (fabsf(p->residual[c]) + t->threshold));
    }
}

void pf_solve_exactly(pf_frame_solver *solver, const pf_dictionary *dictionary,
                      const pf_evidence *evidence, const pf_cut_planes *planes,
                      const pf_solution *shortcut, double tolerance, float *w)
{
    const pf_layout *layout = &dictionary->layout;
    /* As in the fit, the unknown is w less the plain background. */
    for (int k = 0; k < PF_ATOMS; k++)
        solver->w[k] = w[k] - (float)(k == PF_ATOM_MEAN);
    for (int y = 0, pixel = 0; y < layout->height; y++) {
        for (int x = 0, at = y * layout->stride; x < layout->width; x++, at++, pixel++) {
            const pixel_rows rows = rows_of(dictionary, evidence, shortcut, x, y);
            pose_pixel(solver, evidence->tuning, pixel * PF_CHANNELS, &rows, planes->demand[at]);
            solver->penalty.capacity[pixel] =
                CUT_SCALE * pf_imax(planes->capacity[at], 0) / PF_UNIT;
        }
    }
    pf_frame_solver_prepare(solver);
    /* The sample's loss stands for the frame's. */
    const double share = pf_dmin((double)PF_SAMPLE_PIXELS / (layout->width * layout->height), 1);
    for (int k = 0; k < PF_ATOMS; k++)
        solver->lasso.penalty[k] =
            evidence->tuning->atom_penalty * sqrt(solver->lasso.gram[k * PF_ATOMS + k] / share) +
            MIN_PENALTY;
    pf_frame_solver_solve(solver, tolerance);
    for (int k = 0; k < PF_ATOMS; k++)
        w[k] = (float)solver->w[k] + (float)(k == PF_ATOM_MEAN);
}
