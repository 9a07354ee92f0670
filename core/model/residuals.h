/* A sample of the background's pixels, and what its residuals say of the whole frame. */
#ifndef PF_MODEL_RESIDUALS_H
#define PF_MODEL_RESIDUALS_H

#include "dsp/dsp.h"
#include "util/numeric.h"

enum { PF_BINS = 512, PF_BINS_PER_UNIT = 32 };

typedef struct pf_sampled_pixel {
    int16_t x, y;
    int32_t at;
    float residual[PF_CHANNELS]; /* from Xw, without the local light; the fit sets it */
    float unit[PF_COMPONENTS];   /* 1 over the noise scale */
} pf_sampled_pixel;

typedef struct pf_pixel_sample {
    int count;
    pf_sampled_pixel pixel[PF_SAMPLE_PIXELS];
} pf_pixel_sample;

/* Takes pixels outside the last mask, unless that leaves too few. It never takes those that have
 * only just become foreground, so if they fill the frame, the sample is empty. */
void pf_take_sample(pf_pixel_sample *sample, const pf_dictionary *dictionary,
                    const pf_comparison *comparison);

typedef struct pf_histogram {
    int total;
    uint16_t count[PF_BINS];
} pf_histogram;

static inline void pf_count(pf_histogram *histogram, float value)
{
    histogram->count[(int)pf_fclamp(value * PF_BINS_PER_UNIT, 0, PF_BINS - 1)]++;
    histogram->total++;
}

/* The typical residual over the usual one, from their sizes in noise units. */
float pf_residual_ratio(const pf_histogram *sizes, const pf_tuning *tuning);

typedef struct pf_frame_stats {
    float residual_ratio[PF_COMPONENTS];
    float codec_error[PF_COMPONENTS];
    float exposure_change; /* between B and the frame, as a ratio of at least 1 */
    float colourfulness;   /* the mean size of the frame's colour differences, in levels */
} pf_frame_stats;

pf_frame_stats pf_measure_residuals(const pf_pixel_sample *sample, const pf_dictionary *dictionary,
                                    const pf_comparison *comparison, const uint8_t *active);

#endif
