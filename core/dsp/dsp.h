/* The passes over pixels. Each runs over one band of planes that share a layout, and gives the
 * same bits whichever instruction set it was compiled for. */
#ifndef PF_DSP_DSP_H
#define PF_DSP_DSP_H

#include <stdbool.h>

#include "tuning.h"
#include "util/plane.h"

/* Colours are luma and two differences (YCoCg), with PF_LEVEL to one step of an 8-bit input. Noise
 * and shadows fall mostly on luma, so the other two can be held to finer thresholds. */
enum { PF_CHANNELS = 3, PF_LEVEL = 128, PF_WHITE = 255 * PF_LEVEL };

/* Both colour differences share one noise. */
enum { PF_LUMA, PF_CHROMA, PF_COMPONENTS };

typedef struct pf_image {
    int16_t *plane[PF_CHANNELS];
} pf_image;

/* The dictionary. Most atoms are functions of the mean background B, and take no memory. */
enum {
    PF_ATOM_MEAN,    /* B */
    PF_ATOM_SHADE_X, /* x B: light that changes across the frame */
    PF_ATOM_SHADE_Y, /* y B */
    PF_ATOM_GAMMA,   /* luma(B) B */
    PF_ATOM_FLAT,    /* 1 in luma; then luma(B) in each colour difference: white balance */
    PF_ATOM_SHIFT_X = PF_ATOM_FLAT + PF_CHANNELS, /* dB/dx: shake of less than a pixel */
    PF_ATOM_SHIFT_Y,                              /* dB/dy */
    PF_ATOM_SHEAR_X,                              /* y dB/dx: roll, and rolling shutter */
    PF_ATOM_SHEAR_Y,                              /* x dB/dy */
    PF_ATOM_STRETCH_Y,                            /* y dB/dy */
    PF_ATOM_BLUR_X,                               /* second differences: focus and motion blur */
    PF_ATOM_BLUR_Y,
    PF_ATOM_STORED, /* from here on, how earlier frames' backgrounds differed from B */
    PF_STORED_ATOMS = 10,
    PF_ATOMS = PF_ATOM_STORED + PF_STORED_ATOMS,
};

typedef struct pf_dictionary {
    pf_layout layout;
    pf_image mean;
    int8_t *stored[PF_STORED_ATOMS][PF_CHANNELS]; /* in levels */
    float *x, *y; /* over the first band: coordinates, about 0 at the centre and 1 across */
} pf_dictionary;

/* Weighted residuals and penalties are integers, with PF_UNIT to one noise scale. */
enum { PF_UNIT = 64, PF_MAX_DEMAND = INT16_MAX / 9 };

/* Contrast is the size of y - Xw summed over channels, shifted down to fit 16 bits. */
enum { PF_CONTRAST_SHIFT = 3 };

/* What the weights are drawn from. */
typedef struct pf_evidence {
    pf_tuning tuning;
    int stride;
    pf_image frame, predicted;
    const int16_t *contrast;
    const int16_t *noise[PF_COMPONENTS];
    const uint8_t *valid;       /* 0 or 1 */
    float raise[PF_COMPONENTS]; /* on all of the noise, in this frame */
    float threshold, capacity;  /* the l1 penalty, and that of a square */
} pf_evidence;

/* What is known of each pixel's past. */
typedef struct pf_history {
    pf_image last_frame;
    int16_t *noise[PF_COMPONENTS]; /* the mean size of the residual */
    uint16_t *foreground_ticks;
    uint8_t *still;   /* ticks for which the pixel has not changed */
    uint8_t *flicker; /* how often it has lately entered or left the support, of 255 */
    uint8_t *last_support;
} pf_history;

typedef struct pf_rates {
    float mean, noise; /* the share of the way that each goes */
    int ticks;         /* since the last frame */
    int hold, rest;    /* ticks until foreground is absorbed; until it is tested as a ghost */
} pf_rates;

/* One step of the update. */
typedef struct pf_adaptation {
    pf_tuning tuning;
    pf_rates rates;
    float dither; /* in [0, 1): rounds steps smaller than the last bit without bias */
    pf_image mean;
    pf_history history;
    uint8_t *resting;      /* out: foreground that has been still for `rest` ticks */
    uint8_t *update_flags; /* out: what to learn from the pixel */
    pf_image frame, predicted;
    const int16_t *contrast;
    const uint8_t *support, *mask, *near_mask;
} pf_adaptation;

typedef struct pf_dsp {
    /* One row of 1 or 3 bytes for each pixel, to planes at `at`. */
    void (*unpack)(const pf_image *image, int at, const uint8_t *row, int channels, int width);
    /* For PF_SHIFTS pixels of each row, adds min(|pixel - value|, limit) in levels to its cost. */
    void (*match)(uint16_t *costs, const int16_t *rows, int stride, int row_count, int value,
                  int limit);
    /* Xw, and its contrast with the frame. */
    void (*predict)(const pf_image *predicted, int16_t *contrast, const pf_dictionary *dictionary,
                    const float *w, const pf_image *frame, pf_band band);
    /* What is left of the weighted residual after the l1 penalty, summed over channels; and
     * the same as a strength from 0 to 255. */
    void (*demand)(int16_t *demand, uint8_t *strength, const pf_evidence *evidence, pf_band band);
    /* One sweep of the cut (see flow/grid_cut.c) over the stretches of PF_CELL nodes that start at
     * `cells`. Keeps in the list those with a node still open, and returns how many. */
    int (*settle)(int16_t *own, const int16_t *other, int margin, int stride, int32_t *cells,
                  int count);
    /* out = at least `rank` of the 3x3 pixels of `in` are 1. */
    void (*rank_filter)(uint8_t *out, const uint8_t *in, int rank, int stride, pf_band band);
    /* Advances the timers, and sets `resting` and `update_flags`. */
    void (*track)(const pf_adaptation *state, pf_band band);
    /* Moves the mean and the noise as `update_flags` says. */
    void (*adapt)(const pf_adaptation *state, const pf_dictionary *dictionary, const float *w,
                  pf_band band);
    /* Sets a stored atom to what light leaves unexplained of the frame, and to 0 where hidden. */
    void (*store)(int8_t *const *atom, const pf_dictionary *dictionary, const float *w,
                  const pf_image *frame, const uint8_t *hidden, pf_band band);
    /* out[i] = the lower median of samples[..][i]. */
    void (*median)(uint8_t *out, uint8_t *const *samples, int sample_count, int count);
} pf_dsp;

enum { PF_SHIFTS = 32, PF_CELL = 64 };

typedef enum pf_isa { PF_ISA_PLAIN, PF_ISA_AVX2, PF_ISA_AVX512 } pf_isa;

/* Fills the table with the best kernels that this processor runs, up to `max_isa`. Returns which.
 */
pf_isa pf_dsp_init(pf_dsp *dsp, pf_isa max_isa);

#endif
