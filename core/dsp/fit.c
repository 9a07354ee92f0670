/* The kernels of the fit. At this size they beat BLAS, which some builds of OpenBLAS also cannot
 * run from two threads at once. */
#include "dsp/kernel.h"

enum { LANES = 32 };

static void residuals(pf_design *d, const float *w)
{
    for (int first = 0; first < PF_DESIGN_ROWS; first += LANES) {
        float sum[LANES] = {0};
        for (int k = 0; k < PF_ATOMS; k++)
            for (int i = 0; i < LANES; i++)
                sum[i] += w[k] * d->column[k][first + i];
        for (int i = 0; i < LANES; i++)
            d->column[PF_ATOMS][first + i] = d->frame[first + i] - sum[i];
    }
}

/* Each lane has its own sum, so the order of additions is the same at any vector width. */
PF_INLINE float dot(const float *a, const float *b)
{
    float sum[LANES] = {0};
    for (int first = 0; first < PF_DESIGN_ROWS; first += LANES) {
        INDEPENDENT
        for (int i = 0; i < LANES; i++)
            sum[i] += a[first + i] * b[first + i];
    }
    for (int i = 0; i < LANES / 2; i++)
        sum[i] += sum[i + LANES / 2];
    for (int i = 0; i < LANES / 4; i++)
        sum[i] += sum[i + LANES / 4];
    return ((sum[0] + sum[4]) + (sum[2] + sum[6])) + ((sum[1] + sum[5]) + (sum[3] + sum[7]));
}

static void gram(float out[PF_ATOMS + 1][PF_ATOMS], const pf_design *d)
{
    for (int k = 0; k <= PF_ATOMS; k++) {
        float weighted[PF_DESIGN_ROWS];
        for (int r = 0; r < PF_DESIGN_ROWS; r++)
            weighted[r] = d->weight[r] * d->column[k][r];
        for (int j = 0; j <= k && j < PF_ATOMS; j++)
            out[k][j] = dot(weighted, d->column[j]);
    }
}

static double dot_bytes(const uint8_t *bytes, const double *values, int count)
{
    enum { BYTES = 64 };
    double sum[BYTES] = {0}, total = 0;
    int first = 0;
    for (; first + BYTES <= count; first += BYTES) {
        const uint8_t *a = bytes + first;
        const double *b = values + first;
        INDEPENDENT
        for (int i = 0; i < BYTES; i++)
            sum[i] += (double)(int)a[i] * b[i];
    }
    for (; first < count; first++)
        total += bytes[first] * values[first];
    for (int i = 0; i < BYTES; i++)
        total += sum[i];
    return total;
}

static void add_bytes(double *values, double factor, const uint8_t *bytes, int count)
{
    INDEPENDENT
    for (int i = 0; i < count; i++)
        values[i] += factor * bytes[i];
}

void FOR_THIS_ISA(pf_dsp_init_fit)(pf_dsp *dsp)
{
    dsp->residuals = residuals;
    dsp->gram = gram;
    dsp->dot_bytes = dot_bytes;
    dsp->add_bytes = add_bytes;
}
