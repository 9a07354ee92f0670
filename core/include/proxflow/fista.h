/* Minimises f(Xw) + lambda Omega(w) by FISTA with backtracking, to a duality gap. X is a matrix of
 * features and w their weights, so Xw is the predictions; Omega is the norm of groups.h.
 *
 * The scales of X and of the data may each be anywhere from 1e-30 to 1e30. The columns of X may
 * differ in scale, since steps are scaled by their lengths; convergence slows as they become
 * parallel. A gap cannot be shown below the rounding error of the data. */
#ifndef PROXFLOW_FISTA_H
#define PROXFLOW_FISTA_H

#include "groups.h"

#ifdef __cplusplus
extern "C" {
#endif

/* A convex loss with a Lipschitz gradient, as a function of the predictions z = Xw. */
typedef struct pf_loss {
    /* Returns f(z), and writes its gradient unless `gradient` is NULL. */
    double (*value)(void *user, const double *z, double *gradient);
    /* Returns the conjugate f*(s), the supremum of s . z - f(z), which may be INFINITY. If NULL
     * there is no gap, and `tolerance` bounds the last step as a share of |w| instead. */
    double (*conjugate)(void *user, const double *s);
    void *user;
} pf_loss;

typedef struct pf_fista_state {
    int iterations;
    double objective;
    double gap; /* the last duality gap computed, over |objective|; INFINITY if none was */
    double reserved[4];
} pf_fista_state;

typedef struct pf_fista_settings {
    double tolerance;   /* relative gap to stop at; 1e-6 */
    int max_iterations; /* 10000 */
    /* Called after each iteration; a result other than 0 stops with PF_OK. NULL. */
    int (*progress)(void *user, const pf_fista_state *state, const double *w);
    void *user;
    int positive; /* not 0: the variables are constrained to be at least 0; 0 */
    /* Not 0: the predictions are Xw + b, with b neither penalised nor constrained. `w` then has one
     * more entry, the last, for b; and X may not be the identity. 0. */
    int intercept;
    double reserved[3];
} pf_fista_settings;

PF_API void pf_fista_defaults(pf_fista_settings *settings);

/* `x` is row-major with `rows` rows and a column for each variable; NULL is the identity, and
 * `rows` is then the number of variables. `lambda` is positive. `w` holds the starting point and
 * receives the answer. It is written only at the end, so it may share memory with the data.
 * `settings` and `state` may be NULL. Errors: ARGUMENT, NOT_FINITE (in an input, or from the loss),
 * TOO_LARGE, MEMORY, and NOT_CONVERGED, which leaves the best iterate in `w` and its objective and
 * gap in `state`. */
PF_API pf_status pf_fista(pf_groups *groups, double lambda, const double *x, size_t rows,
                          const pf_loss *loss, const pf_fista_settings *settings, double *w,
                          pf_fista_state *state);

/* The same for f(z) = 1/2 |y - z|^2. */
PF_API pf_status pf_fista_least_squares(pf_groups *groups, double lambda, const double *x,
                                        size_t rows, const double *y,
                                        const pf_fista_settings *settings, double *w,
                                        pf_fista_state *state);

typedef enum pf_loss_kind {
    PF_LOSS_SQUARE = 0,   /* 1/2 |y - z|^2 */
    PF_LOSS_LOGISTIC = 1, /* the mean of log(1 + exp(-y_i z_i)); each y_i is -1 or 1 */
} pf_loss_kind;

/* Zero the fields that are not used. */
typedef struct pf_regression {
    size_t rows;
    const double *x; /* as for pf_fista; or the stored values of a sparse X, row by row */
    /* For a sparse X, in compressed rows: the columns of each row's values, in rising order. */
    pf_index_lists sparse;
    const double *y; /* `targets` vectors of `rows` values, one after another */
    size_t targets;
    pf_loss_kind loss;
    double reserved[4];
} pf_regression;

/* Solves for each target in turn. `w` has a vector for each, one after another, and may share
 * memory with the data only if there is one. `states` has an entry for each, or is NULL. A target
 * that does not converge does not stop the others, but the progress callback does. Errors: those
 * of pf_fista, and INDEX. */
PF_API pf_status pf_fista_regression(pf_groups *groups, double lambda,
                                     const pf_regression *regression,
                                     const pf_fista_settings *settings, double *w,
                                     pf_fista_state *states);

#ifdef __cplusplus
}
#endif

#endif
