/* Products with the design matrix, and the lengths of its columns. */
#include "solver/design.h"

#include <cblas.h>
#include <float.h>
#include <string.h>

#include "flow/structure.h"
#include "util/numeric.h"

/* Squared lengths within this ratio need no preconditioner, and keep the faster plain prox. */
static const double LIKE_SQUARES = 16;

static size_t row_start(const pf_design *x, int row)
{
    return x->sparse.starts ? x->sparse.starts[row] : (size_t)row * (size_t)x->columns;
}

/* The column of the value at `at`, in a row that starts at `start`. */
static size_t column_at(const pf_design *x, size_t start, size_t at)
{
    return x->sparse.starts ? x->sparse.indices[at] : at - start;
}

static pf_status check_entries(const pf_design *x)
{
    if (x->sparse.starts) {
        const pf_status status =
            pf_check_index_lists(&x->sparse, (size_t)x->rows, (size_t)x->columns);
        if (status)
            return status;
        for (int i = 0; i < x->rows; i++)
            for (size_t at = row_start(x, i) + 1; at < row_start(x, i + 1); at++)
                if (x->sparse.indices[at - 1] >= x->sparse.indices[at])
                    return PF_ERR_INDEX;
    }
    const size_t first = row_start(x, 0), count = row_start(x, x->rows) - first;
    return pf_all_finite(x->values + first, count) ? PF_OK : PF_ERR_NOT_FINITE;
}

/* Two passes, since the squares of a column far from 0 would cancel. `stored` starts as zeros. */
static void measure_columns(const pf_design *x, int *stored)
{
    for (int i = 0; x->has_intercept && i < x->rows; i++)
        for (size_t start = row_start(x, i), at = start; at < row_start(x, i + 1); at++)
            x->mean[column_at(x, start, at)] += x->values[at];
    for (int j = 0; j < x->columns; j++)
        x->mean[j] /= x->rows;
    for (int i = 0; i < x->rows; i++) {
        for (size_t start = row_start(x, i), at = start; at < row_start(x, i + 1); at++) {
            const size_t j = column_at(x, start, at);
            x->square[j] += (x->values[at] - x->mean[j]) * (x->values[at] - x->mean[j]);
            stored[j]++;
        }
    }
    for (int j = 0; j < x->columns; j++) {
        x->square[j] += (x->rows - stored[j]) * x->mean[j] * x->mean[j];
        /* All that centring leaves of a constant column is the rounding error of its mean. */
        const double error = x->rows * DBL_EPSILON * x->mean[j];
        if (x->square[j] <= x->rows * error * error)
            x->square[j] = 0;
    }
}

static void choose_metric(pf_design *x)
{
    double least = DBL_MAX, most = 0;
    for (int j = 0; j < x->columns; j++) {
        x->mean_square += x->square[j] / x->columns;
        least = x->square[j] > 0 ? pf_dmin(least, x->square[j]) : least;
        most = pf_dmax(most, x->square[j]);
    }
    if (!isnormal(x->mean_square))
        x->mean_square = 1;
    x->is_scaled = most / LIKE_SQUARES > least && isnormal(least / most);
    for (int j = 0; j < x->columns; j++)
        x->metric[j] = x->is_scaled ? pf_dmax(x->square[j], least) / x->mean_square : 1;
    if (x->has_intercept)
        x->metric[x->columns] = x->rows / x->mean_square;
}

pf_status pf_design_prepare(pf_design *x, pf_arena *arena)
{
    const pf_status status = x->values ? check_entries(x) : PF_OK;
    if (status)
        return status;
    x->unknowns = x->columns + x->has_intercept;
    x->mean = PF_NEW(arena, double, x->columns);
    x->square = PF_NEW(arena, double, x->columns);
    x->metric = PF_NEW(arena, double, x->unknowns);
    int *stored = PF_NEW(arena, int, x->columns);
    if (arena->failed)
        return PF_ERR_MEMORY;
    if (x->values)
        measure_columns(x, stored);
    choose_metric(x);
    return PF_OK;
}

double pf_design_offset(const pf_design *x, const double *w)
{
    return cblas_ddot(x->columns, x->mean, 1, w, 1);
}

void pf_design_multiply(const pf_design *x, const double *w, double *z)
{
    if (x->sparse.starts) {
        for (int i = 0; i < x->rows; i++) {
            double sum = 0;
            for (size_t at = x->sparse.starts[i]; at < x->sparse.starts[i + 1]; at++)
                sum += x->values[at] * w[x->sparse.indices[at]];
            z[i] = sum;
        }
    } else if (x->values) {
        cblas_dgemv(CblasRowMajor, CblasNoTrans, x->rows, x->columns, 1, x->values, x->columns, w,
                    1, 0, z, 1);
    } else {
        cblas_dcopy(x->rows, w, 1, z, 1);
    }
    if (!x->has_intercept)
        return;
    const double intercept = w[x->columns] - pf_design_offset(x, w);
    for (int i = 0; i < x->rows; i++)
        z[i] += intercept;
}

void pf_design_transpose(const pf_design *x, const double *z, double *w)
{
    if (x->sparse.starts) {
        memset(w, 0, (size_t)x->columns * sizeof *w);
        for (int i = 0; i < x->rows; i++)
            for (size_t at = x->sparse.starts[i]; at < x->sparse.starts[i + 1]; at++)
                w[x->sparse.indices[at]] += x->values[at] * z[i];
    } else if (x->values) {
        cblas_dgemv(CblasRowMajor, CblasTrans, x->rows, x->columns, 1, x->values, x->columns, z, 1,
                    0, w, 1);
    } else {
        cblas_dcopy(x->rows, z, 1, w, 1);
    }
    if (!x->has_intercept)
        return;
    double sum = 0;
    for (int i = 0; i < x->rows; i++)
        sum += z[i];
    for (int j = 0; j < x->columns; j++)
        w[j] = x->square[j] > 0 ? w[j] - sum * x->mean[j] : 0;
    w[x->columns] = sum;
}

static double entry(const pf_design *x, int row, size_t column)
{
    size_t low = row_start(x, row), high = row_start(x, row + 1);
    if (!x->sparse.starts)
        return x->values[low + column];
    while (low < high) {
        const size_t middle = low + (high - low) / 2;
        if (x->sparse.indices[middle] == column)
            return x->values[middle];
        if (x->sparse.indices[middle] < column)
            low = middle + 1;
        else
            high = middle;
    }
    return 0;
}

void pf_design_column(const pf_design *x, int unknown, double *column)
{
    for (int i = 0; i < x->rows; i++)
        column[i] = unknown == x->columns    ? 1
                    : x->square[unknown] > 0 ? entry(x, i, (size_t)unknown) - x->mean[unknown]
                                             : 0;
}
