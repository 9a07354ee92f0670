/* The design matrix X of a regression: dense, sparse or the identity, with an optional intercept.
 */
#ifndef PF_SOLVER_DESIGN_H
#define PF_SOLVER_DESIGN_H

#include "proxflow/groups.h"
#include "util/arena.h"

/* An intercept is one more unknown, for a last column of ones. The other columns then act as if
 * their means were subtracted, which makes them orthogonal to it and leaves a sparse X sparse. */
typedef struct pf_design {
    int rows, columns;
    const double *values;  /* row by row; NULL is the identity */
    pf_index_lists sparse; /* the columns of each row's values; no `starts` if X is dense */
    bool has_intercept;

    /* Set by pf_design_prepare. */
    int unknowns;
    double *mean;       /* by column; 0 without an intercept */
    double *square;     /* by column: its squared length, less the mean */
    double mean_square; /* over the columns */
    /* By unknown: the Jacobi preconditioner, `square` over `mean_square`. If the columns are of
     * like lengths it is 1 for each, and `is_scaled` is false. */
    double *metric;
    bool is_scaled;
} pf_design;

/* Checks the entries, and measures the columns. */
pf_status pf_design_prepare(pf_design *x, pf_arena *arena);

/* z = Xw */
void pf_design_multiply(const pf_design *x, const double *w, double *z);
/* w = X'z */
void pf_design_transpose(const pf_design *x, const double *z, double *w);
/* Writes the column of one unknown. Not for the identity. */
void pf_design_column(const pf_design *x, int unknown, double *column);

/* The intercept for the centred columns is that for the given ones plus this. */
double pf_design_offset(const pf_design *x, const double *w);

#endif
