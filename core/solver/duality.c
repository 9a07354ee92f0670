/* Turns a gradient s into a dual point: Omega*(X's) <= lambda, and X's = 0 on free unknowns. */
#include "solver/duality.h"

#include <cblas.h>

#include "flow/structure.h"
#include "util/numeric.h"

/* An unknown is free if it is in no group. No scaling makes s orthogonal to its column, so s is
 * projected. The projection is weighted by the loss's curvature, where that is known: a Newton
 * step, which keeps s inside the domain of the conjugate however near the edge it is. */
struct pf_dual {
    const pf_problem *problem;
    double *s, *weight;  /* by row */
    double *correlation; /* by unknown: X's */
    bool *penalised;     /* by unknown */
    bool *projected;     /* by unknown: s is made orthogonal to its column */
    double *basis;       /* of those columns, orthonormal under `weight` */
    int rank, max_rank;
    bool basis_is_stale;
};

pf_dual *pf_dual_create(const pf_problem *problem, pf_arena *arena)
{
    const pf_design *x = &problem->x;
    pf_dual *d = PF_NEW(arena, pf_dual, 1);
    if (!d)
        return NULL;
    *d = (pf_dual){problem,
                   .s = PF_NEW(arena, double, x->rows),
                   .weight = PF_NEW(arena, double, x->rows),
                   .correlation = PF_NEW(arena, double, x->unknowns),
                   .penalised = PF_NEW(arena, bool, x->unknowns),
                   .projected = PF_NEW(arena, bool, x->unknowns)};
    if (arena->failed)
        return NULL;
    pf_groups_mark_penalised(problem->groups, d->penalised);
    for (int j = 0; x->values && j < x->unknowns; j++)
        d->max_rank += !d->penalised[j] && d->max_rank < x->rows;
    for (int i = 0; i < x->rows; i++)
        d->weight[i] = 1;
    const size_t size = (size_t)d->max_rank * (size_t)x->rows;
    d->basis = PF_NEW(arena, double, size);
    return d->basis ? d : NULL;
}

static double *basis_vector(const pf_dual *d, int k)
{
    return d->basis + (ptrdiff_t)k * d->problem->x.rows;
}

static double weighted_dot(const pf_dual *d, const double *a, const double *b)
{
    if (!d->problem->loss.curvature)
        return cblas_ddot(d->problem->x.rows, a, 1, b, 1);
    double sum = 0;
    for (int i = 0; i < d->problem->x.rows; i++)
        sum += d->weight[i] * a[i] * b[i];
    return sum;
}

/* Gram-Schmidt, which needs a second pass to be orthogonal to rounding. */
static void extend_basis(pf_dual *d, int unknown)
{
    const pf_design *x = &d->problem->x;
    double *column = basis_vector(d, d->rank);
    pf_design_column(x, unknown, column);
    const double length = sqrt(weighted_dot(d, column, column));
    for (int pass = 0; pass < 2; pass++) {
        for (int k = 0; k < d->rank; k++) {
            const double *earlier = basis_vector(d, k);
            cblas_daxpy(x->rows, -weighted_dot(d, earlier, column), earlier, 1, column, 1);
        }
    }
    const double left = sqrt(weighted_dot(d, column, column));
    if (left > 1e-10 * length) {
        cblas_dscal(x->rows, 1 / left, column, 1);
        d->rank++;
    }
}

static void project(pf_dual *d)
{
    const pf_design *x = &d->problem->x;
    if (d->basis_is_stale) {
        d->rank = 0;
        for (int j = 0; j < x->unknowns && d->rank < d->max_rank; j++)
            if (d->projected[j])
                extend_basis(d, j);
        d->basis_is_stale = false;
    }
    for (int k = 0; k < d->rank; k++) {
        const double *basis = basis_vector(d, k);
        const double along = cblas_ddot(x->rows, basis, 1, d->s, 1);
        for (int i = 0; i < x->rows; i++)
            d->s[i] -= along * d->weight[i] * basis[i];
    }
    for (int j = 0; !x->values && j < x->columns; j++)
        d->s[j] = d->projected[j] ? 0 : d->s[j];
}

static void set_projected(pf_dual *d, int unknown, bool projected)
{
    d->basis_is_stale |= d->projected[unknown] != projected;
    d->projected[unknown] = projected;
}

/* A free unknown that the constraint w >= 0 holds at 0 needs only X's >= 0. Those that fail even
 * that join the projection; returns whether there were any. */
static bool add_violators(pf_dual *d)
{
    for (int j = 0; j < d->problem->x.unknowns; j++)
        if (!d->penalised[j] && d->correlation[j] < 0)
            set_projected(d, j, true);
    return d->basis_is_stale;
}

pf_status pf_dual_bound(pf_dual *d, const double *w, const double *z, double *bound)
{
    const pf_problem *p = d->problem;
    const pf_loss *loss = &p->loss.calls;
    loss->value(loss->user, z, d->s);
    if (p->loss.curvature && d->max_rank) {
        p->loss.curvature(loss->user, z, d->weight);
        d->basis_is_stale = true;
    }
    for (int j = 0; j < p->x.unknowns; j++)
        set_projected(d, j, !d->penalised[j] && (!p->positive || j == p->x.columns || w[j] > 0));
    do {
        project(d);
        pf_design_transpose(&p->x, d->s, d->correlation);
    } while (add_violators(d));

    for (int j = 0; j < p->x.columns; j++)
        if (!d->penalised[j] || (p->positive && d->correlation[j] > 0))
            d->correlation[j] = 0;
    double norm = 0;
    const pf_status status = pf_dual_norm(p->groups, d->correlation, &norm);
    cblas_dscal(p->x.rows, 1 / pf_dmax(1, norm / p->lambda), d->s, 1);
    *bound = -loss->conjugate(loss->user, d->s);
    return status;
}
