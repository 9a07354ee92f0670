/* The square and logistic losses, with their conjugates. */
#include "solver/losses.h"

#include <float.h>

#include "util/numeric.h"

static double squares_value(void *user, const double *z, double *gradient)
{
    const pf_loss_data *data = user;
    double sum = 0;
    for (size_t i = 0; i < data->rows; i++) {
        const double error = z[i] - data->translated[i];
        sum += error * error / 2;
        if (gradient)
            gradient[i] = error;
    }
    return sum;
}

static double squares_conjugate(void *user, const double *s)
{
    const pf_loss_data *data = user;
    double sum = 0;
    for (size_t i = 0; i < data->rows; i++)
        sum += s[i] * (data->y[i] + s[i] / 2);
    return sum;
}

static void squares_translate(void *user, const double *shift)
{
    const pf_loss_data *data = user;
    for (size_t i = 0; i < data->rows; i++)
        data->translated[i] -= shift[i];
}

/* Written with exp(-|margin|), which cannot overflow. */
static double logistic_value(void *user, const double *z, double *gradient)
{
    const pf_loss_data *data = user;
    const double rows = (double)data->rows;
    double sum = 0;
    for (size_t i = 0; i < data->rows; i++) {
        const double margin = data->y[i] * z[i], odds = exp(-fabs(margin));
        sum += log1p(odds) + pf_dmax(-margin, 0);
        if (gradient)
            gradient[i] = -data->y[i] * (margin > 0 ? odds : 1) / (1 + odds) / rows;
    }
    return sum / rows;
}

/* The negative entropy of the probabilities of error that s stands for. */
static double logistic_conjugate(void *user, const double *s)
{
    const pf_loss_data *data = user;
    const double rows = (double)data->rows;
    double sum = 0;
    for (size_t i = 0; i < data->rows; i++) {
        const double p = -data->y[i] * s[i] * rows;
        if (p < 0 || p > 1 + 4 * DBL_EPSILON)
            return INFINITY;
        if (p > 0 && p < 1)
            sum += p * log(p) + (1 - p) * log1p(-p);
    }
    return sum / rows;
}

static void logistic_curvature(void *user, const double *z, double *curvature)
{
    const pf_loss_data *data = user;
    for (size_t i = 0; i < data->rows; i++) {
        const double odds = exp(-fabs(z[i]));
        curvature[i] = odds / ((1 + odds) * (1 + odds));
    }
}

pf_status pf_check_targets(pf_loss_kind kind, const double *y, size_t count)
{
    if (!y || (kind != PF_LOSS_SQUARE && kind != PF_LOSS_LOGISTIC))
        return PF_ERR_ARGUMENT;
    if (!pf_all_finite(y, count))
        return PF_ERR_NOT_FINITE;
    for (size_t i = 0; kind == PF_LOSS_LOGISTIC && i < count; i++)
        if (fabs(y[i]) != 1)
            return PF_ERR_ARGUMENT;
    return PF_OK;
}

pf_known_loss pf_loss_of(pf_loss_kind kind, pf_loss_data *data)
{
    if (kind == PF_LOSS_LOGISTIC)
        return (pf_known_loss){{logistic_value, logistic_conjugate, data},
                               .curvature = logistic_curvature};
    double resolution = 0;
    for (size_t i = 0; i < data->rows; i++) {
        const double error = 4 * DBL_EPSILON * data->y[i];
        resolution += error * error / 2;
        data->translated[i] = data->y[i];
    }
    return (pf_known_loss){{squares_value, squares_conjugate, data},
                           .translate = squares_translate,
                           .resolution = resolution};
}
