/* Colour histograms of objects, and their similarity. */
#include "track/palette.h"

#include "util/numeric.h"

/* From one bin's centre to the next. */
enum { LUMA_STEP = 64 * PF_LEVEL, HUE_STEP = 24 * PF_LEVEL };

/* Where a value lies between the centres of two neighbouring bins. */
typedef struct position {
    int bin;
    float share[2];
} position;

static position locate(float value, int bins)
{
    value = pf_fclamp(value, 0, (float)(bins - 1));
    const int bin = pf_imin((int)value, bins - 2);
    return (position){bin, {(float)(bin + 1) - value, value - (float)bin}};
}

/* Trilinear binning, so that a colour at the border of two bins does not jump between them. */
void pf_palette_add_pixel(pf_palette *p, const pf_image *image, int at, float weight)
{
    const position luma = locate((float)image->plane[0][at] / LUMA_STEP - 0.5f, PF_PALETTE_LUMAS);
    const position orange = locate((float)image->plane[1][at] / HUE_STEP + 1, PF_PALETTE_HUES);
    const position green = locate((float)image->plane[2][at] / HUE_STEP + 1, PF_PALETTE_HUES);
    for (int i = 0; i < 2; i++)
        for (int j = 0; j < 2; j++)
            for (int k = 0; k < 2; k++)
                p->count[((luma.bin + i) * PF_PALETTE_HUES + orange.bin + j) * PF_PALETTE_HUES +
                         green.bin + k] +=
                    weight * luma.share[i] * orange.share[j] * green.share[k];
    p->total += weight;
}

void pf_palette_mix(pf_palette *p, float kept, const pf_palette *other)
{
    /* Counts go all the way to zero, and not into slow denormal numbers. */
    for (int bin = 0; bin < PF_PALETTE_BINS; bin++)
        p->count[bin] = (p->count[bin] > 1e-6f ? kept * p->count[bin] : 0) + other->count[bin];
    p->total = kept * p->total + other->total;
}

float pf_palette_similarity(const pf_palette *a, const pf_palette *b)
{
    if (a->total < 1 || b->total < 1)
        return 1;
    float sum = 0;
    for (int bin = 0; bin < PF_PALETTE_BINS; bin++)
        sum += sqrtf(a->count[bin] * b->count[bin]);
    return sum / sqrtf(a->total * b->total);
}
