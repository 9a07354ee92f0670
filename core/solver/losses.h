/* The built-in losses, which tell the solver more than a pf_loss can. */
#ifndef PF_SOLVER_LOSSES_H
#define PF_SOLVER_LOSSES_H

#include "proxflow/fista.h"

typedef struct pf_known_loss {
    pf_loss calls;
    /* Writes the second derivative for each prediction, up to a common factor. NULL if they are
     * all alike, or not known. */
    void (*curvature)(void *user, const double *z, double *curvature);
    /* Makes the value at z what it was at z + shift, and leaves the conjugate as it is. NULL
     * unless that gains precision. */
    void (*translate)(void *user, const double *shift);
    double resolution; /* a loss below this is rounding error */
} pf_known_loss;

/* One right-hand side. */
typedef struct pf_loss_data {
    size_t rows;
    const double *y;
    double *translated; /* room for `rows` values */
} pf_loss_data;

pf_status pf_check_targets(pf_loss_kind kind, const double *y, size_t count);

/* The result refers to `data`. */
pf_known_loss pf_loss_of(pf_loss_kind kind, pf_loss_data *data);

#endif
