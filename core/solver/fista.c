/* The public calls of FISTA: their checks, and the loop over right-hand sides. */
#include "proxflow/fista.h"

#include "flow/structure.h"
#include "solver/fista_loop.h"
#include "util/numeric.h"

static const pf_fista_state UNSOLVED = {.objective = INFINITY, .gap = INFINITY};

typedef struct solver {
    pf_problem problem;
    pf_fista_settings settings;
    pf_arena memory;
} solver;

void pf_fista_defaults(pf_fista_settings *settings)
{
    *settings = (pf_fista_settings){.tolerance = 1e-6, .max_iterations = 10000};
}

/* The caller has set the problem's groups and lambda. Of `data`, this reads only X. */
static pf_status prepare(solver *s, const pf_regression *data, const pf_fista_settings *settings,
                         const double *w)
{
    pf_problem *p = &s->problem;
    pf_fista_defaults(&s->settings);
    if (settings)
        s->settings = *settings;
    const size_t columns = pf_groups_variables(p->groups);
    const bool intercept = s->settings.intercept;
    if (!p->groups || !w || !data->rows || p->lambda <= 0 || s->settings.tolerance < 0 ||
        s->settings.max_iterations < 1 ||
        (!data->x && (data->rows != columns || data->sparse.starts || intercept)))
        return PF_ERR_ARGUMENT;
    if (data->rows >= PF_MAX_NODES)
        return PF_ERR_TOO_LARGE;
    if (!isfinite(p->lambda) || isnan(s->settings.tolerance) ||
        !pf_all_finite(w, data->targets * (columns + intercept)))
        return PF_ERR_NOT_FINITE;
    p->positive = s->settings.positive;
    p->x = (pf_design){(int)data->rows, (int)columns, data->x, data->sparse,
                       .has_intercept = intercept};
    return pf_design_prepare(&p->x, &s->memory);
}

pf_status pf_fista(pf_groups *groups, double lambda, const double *x, size_t rows,
                   const pf_loss *loss, const pf_fista_settings *settings, double *w,
                   pf_fista_state *state)
{
    pf_fista_state unwanted;
    state = state ? state : &unwanted;
    *state = UNSOLVED;
    if (!loss || !loss->value)
        return PF_ERR_ARGUMENT;
    solver s = {.problem = {groups, lambda, .loss = {.calls = *loss}}};
    pf_status status =
        prepare(&s, &(pf_regression){.rows = rows, .x = x, .targets = 1}, settings, w);
    if (!status) {
        pf_fista_loop *loop = pf_fista_loop_create(&s.problem, &s.settings, &s.memory);
        status = loop ? pf_fista_loop_run(loop, w, state) : PF_ERR_MEMORY;
    }
    pf_arena_free(&s.memory);
    return status;
}

static pf_status solve_targets(solver *s, const pf_regression *r, double *w, pf_fista_state *states)
{
    pf_loss_data data = {r->rows, r->y, PF_NEW(&s->memory, double, r->rows)};
    if (!data.translated)
        return PF_ERR_MEMORY;
    s->problem.loss = pf_loss_of(r->loss, &data);
    pf_fista_loop *loop = pf_fista_loop_create(&s->problem, &s->settings, &s->memory);
    if (!loop)
        return PF_ERR_MEMORY;
    pf_status result = PF_OK;
    for (size_t k = 0; k < r->targets && !pf_fista_loop_was_stopped(loop); k++) {
        pf_fista_state state = UNSOLVED;
        data.y = r->y + k * r->rows;
        s->problem.loss = pf_loss_of(r->loss, &data);
        const pf_status status =
            pf_fista_loop_run(loop, w + k * (size_t)s->problem.x.unknowns, &state);
        if (states)
            states[k] = state;
        if (status && status != PF_ERR_NOT_CONVERGED)
            return status;
        result = status ? status : result;
    }
    return result;
}

pf_status pf_fista_regression(pf_groups *groups, double lambda, const pf_regression *regression,
                              const pf_fista_settings *settings, double *w, pf_fista_state *states)
{
    if (!regression || !regression->targets)
        return PF_ERR_ARGUMENT;
    for (size_t k = 0; states && k < regression->targets; k++)
        states[k] = UNSOLVED;
    solver s = {.problem = {.groups = groups, .lambda = lambda}};
    pf_status status = prepare(&s, regression, settings, w);
    if (!status)
        status = pf_check_targets(regression->loss, regression->y,
                                  regression->targets * regression->rows);
    if (!status)
        status = solve_targets(&s, regression, w, states);
    pf_arena_free(&s.memory);
    return status;
}

pf_status pf_fista_least_squares(pf_groups *groups, double lambda, const double *x, size_t rows,
                                 const double *y, const pf_fista_settings *settings, double *w,
                                 pf_fista_state *state)
{
    const pf_regression regression = {.rows = rows, .x = x, .y = y, .targets = 1};
    return pf_fista_regression(groups, lambda, &regression, settings, w, state);
}
