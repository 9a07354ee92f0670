/* The passes over pixels. Each runs over one tile or band of planes that share a layout, and gives
 * the same bits whichever instruction set it was compiled for. */
#ifndef PF_DSP_DSP_H
#define PF_DSP_DSP_H

#include <stdbool.h>

#include "tuning.h"
#include "util/homography.h"
#include "util/plane.h"

/* Colours are luma and two differences (YCoCg), with PF_LEVEL to one step of an 8-bit input. Noise
 * and shadows fall mostly on luma, so the other two can be held to finer thresholds. */
enum { PF_CHANNELS = 3, PF_LEVEL = 64, PF_WHITE = 255 * PF_LEVEL };

/* Both colour differences share one noise. */
enum { PF_LUMA, PF_CHROMA, PF_COMPONENTS };

static inline int pf_component_of(int channel)
{
    return channel == PF_LUMA ? PF_LUMA : PF_CHROMA;
}

typedef struct pf_image {
    int16_t *plane[PF_CHANNELS];
} pf_image;

/* The bytes of one pixel in the first plane. */
static inline int pf_pixel_size(pf_format format)
{
    return format == PF_RGB || format == PF_BGR     ? 3
           : format == PF_RGBA || format == PF_BGRA ? 4
                                                    : 1;
}

static inline pf_pixels pf_packed_pixels(const uint8_t *bytes, ptrdiff_t stride, int channels)
{
    return (pf_pixels){
        .format = channels == 1 ? PF_GREY : PF_RGB, .plane = {bytes}, .stride = {stride}};
}

/* The dictionary. Most atoms are functions of the mean background B, and take no memory. */
enum {
    PF_ATOM_MEAN,       /* B */
    PF_ATOM_GAMMA,      /* luma(B) B */
    PF_ATOM_SATURATION, /* the colour of B */
    PF_ATOM_MIX,        /* each colour difference of B, in luma: another way of mixing grey */
    PF_ATOM_FLAT =
        PF_ATOM_MIX + 2, /* 1 in luma; then luma(B) in each colour difference: white balance */
    PF_ATOM_SHIFT_X = PF_ATOM_FLAT + PF_CHANNELS, /* dB/dx: shake of less than a pixel */
    PF_ATOM_SHIFT_Y,                              /* dB/dy */
    PF_ATOM_SHEAR_X,                              /* y dB/dx: roll, and rolling shutter */
    PF_ATOM_SHEAR_Y,                              /* x dB/dy */
    PF_ATOM_STRETCH_Y,                            /* y dB/dy */
    PF_ATOM_BLUR_X,                               /* second differences: focus and motion blur */
    PF_ATOM_BLUR_Y,
    PF_ATOM_STORED, /* from here on, what was left unexplained of earlier frames */
    PF_STORED_ATOMS = 3,
    PF_ATOMS = PF_ATOM_STORED + PF_STORED_ATOMS,
};

/* An atom's weight in the w for which Xw is B. */
static inline float pf_weight_for_mean(int atom)
{
    return atom == PF_ATOM_MEAN ? 1 : 0;
}

typedef struct pf_dictionary {
    pf_layout layout;
    pf_image mean;
    pf_image stored[PF_STORED_ATOMS];
} pf_dictionary;

enum { PF_SAMPLE_PIXELS = 512, PF_DESIGN_ROWS = PF_SAMPLE_PIXELS * PF_CHANNELS };

/* The weighted regression on a sample of pixels, channel after channel. */
typedef struct pf_design {
    /* Those of X, and the residual. The padding keeps a row from falling in one set of the cache.
     */
    float column[PF_ATOMS + 1][PF_DESIGN_ROWS + 16];
    float frame[PF_DESIGN_ROWS], weight[PF_DESIGN_ROWS];
} pf_design;

/* Evidence, demands and capacities are integers, with PF_UNIT to a full square's penalty. */
enum { PF_UNIT = 256 };
/* Sums of these over a window or a square must fit 16 bits. */
enum { PF_MAX_EVIDENCE = 7 * PF_UNIT, PF_MAX_DEMAND = INT16_MAX / 9 };

/* The local light is a gain on each cell of a grid, and is bilinear between their centres. */
enum { PF_LIGHT_CELL = 8, PF_UNIT_GAIN = 4096 };

/* Means over one cell, of luma unless they say otherwise. */
typedef struct pf_cell {
    float frame, predicted, noise, mask;
    /* The variances and the covariance of the gradients: a ramp of light is no texture. */
    float frame_texture, predicted_texture, shared_texture;
    float frame_chroma[2], predicted_chroma[2];
} pf_cell;

typedef struct pf_relighting {
    pf_image predicted;       /* in and out */
    int16_t *contrast, *gain; /* out */
    pf_image mean, frame;
    float highlight; /* a colour of B above this may have been clipped */
} pf_relighting;

/* Shadows are told by the ratio of frame to background, in these bins from 0 to 2. */
enum { PF_RATIO_BINS = 32 };

/* Contrast is the size of y - Xw summed over channels, shifted down to fit 16 bits. */
enum { PF_CONTRAST_SHIFT = 3 };

/* A frame beside its prediction, with the noise that their difference is judged by. */
typedef struct pf_comparison {
    const pf_tuning *tuning;
    pf_image frame, predicted;
    const int16_t *contrast, *peak;
    const int16_t *mean_luma; /* of B */
    const int16_t *noise[PF_COMPONENTS];
    const uint8_t *valid, *near_mask; /* 0 or 1 */
    const uint16_t *foreground_ticks;
    float floor[PF_COMPONENTS];  /* added to every pixel's noise scale */
    float glare[PF_COMPONENTS];  /* the part of the floor that fades in the dark */
    float raise[PF_COMPONENTS];  /* on the whole scale, in this frame */
    float shadow[PF_RATIO_BINS]; /* the share of a change that is put down to shadow */
} pf_comparison;

typedef struct pf_cut_planes {
    int16_t *evidence; /* the weighted residual, with PF_UNIT at the threshold */
    int16_t *demand, *capacity;
} pf_cut_planes;

/* Time is counted in ticks, so that an hour fits 16 bits. */
enum { PF_TICKS_PER_SECOND = 16 };

/* What is known of each pixel's past. */
typedef struct pf_history {
    int16_t *last_luma;
    int16_t *noise[PF_COMPONENTS]; /* the mean size of the residual */
    int16_t *peak;                 /* of the contrast, decaying */
    uint16_t *foreground_ticks;
    uint8_t *still;     /* ticks for which the pixel has not changed */
    int16_t *reference; /* the luma that change is measured from: a short running mean */
    int8_t *change;     /* ticks for which its last change stays recent; negative if it darkened */
} pf_history;

/* One step of change detection. */
typedef struct pf_change_step {
    const pf_tuning *tuning;
    pf_history history;
    const int16_t *luma, *contrast;
    float follow; /* the share of the way that the reference goes towards the luma */
    int ticks;    /* since the last frame */
} pf_change_step;

typedef struct pf_rates {
    float mean, noise, peak; /* the share of the way that each goes */
    int ticks;               /* since the last frame */
    int hold, rest;          /* ticks until foreground is absorbed; until it is tested as a ghost */
} pf_rates;

/* How fast one pixel learns: 0 if it is hidden, and above the usual if it is being absorbed. */
enum { PF_USUAL_RATE = 16, PF_TAKE_WHOLE = -PF_USUAL_RATE };

/* One step of the update. */
typedef struct pf_adaptation {
    const pf_tuning *tuning;
    pf_rates rates;
    float dither; /* in [0, 1): rounds steps smaller than the last bit without bias */
    bool relit;   /* whether the tile has a `gain` */
    pf_image mean;
    pf_history history;
    uint8_t *resting; /* out: foreground that has been still for `rest` ticks */
    pf_image frame, predicted;
    const int16_t *contrast, *gain;
    const uint8_t *mask, *near_mask, *absorption;
} pf_adaptation;

typedef struct pf_tile_rates {
    int16_t of[PF_BAND_ROWS][PF_TILE_WIDTH];
} pf_tile_rates;

/* Where a run of PF_WARP_RUN pixels comes from. Its step may differ from one pixel to the right by
 * up to PF_MAX_DISTORTION. */
enum { PF_WARP_RUN = 16 };
#define PF_MAX_DISTORTION 0.13f

typedef struct pf_warp_run {
    pf_point first, step;
} pf_warp_run;

typedef struct pf_dsp {
    /* A stretch of one row, from (x, y) on, to the planes at `at`. */
    void (*unpack)(const pf_image *image, int at, const pf_pixels *pixels, int x, int y, int width);
    /* And back, to grey or RGB. */
    void (*pack)(uint8_t *out, const pf_image *image, int at, int channels, int width);
    /* Sets the design's last column to the frame less Xw. */
    void (*residuals)(pf_design *design, const float *w);
    /* The lower triangle of the weighted products of the design's columns. */
    void (*gram)(float out[PF_ATOMS + 1][PF_ATOMS], const pf_design *design);
    /* For the paper's atoms, which as bytes are an eighth of the memory to read: their product with
     * `values`; and `values` plus a multiple of them. */
    double (*dot_bytes)(const uint8_t *bytes, const double *values, int count);
    void (*add_bytes)(double *values, double factor, const uint8_t *bytes, int count);
    /* Sets `width` pixels to the means of squares of four, from two rows. */
    void (*halve)(int16_t *out, const int16_t *rows, int stride, int width);
    /* Sets a run of pixels, from `at` on, by cubic interpolation. */
    void (*warp)(const pf_image *to, int at, const pf_image *from, const pf_layout *layout,
                 const pf_warp_run *run);
    /* Xw without the local light, and its contrast with the frame. */
    void (*predict)(const pf_image *predicted, int16_t *contrast, const pf_dictionary *dictionary,
                    const float *w, const pf_image *frame, pf_tile tile);
    /* The same for the w that gives B alone. */
    void (*predict_mean)(const pf_image *predicted, int16_t *contrast, const pf_image *mean,
                         const pf_image *frame, pf_tile tile);
    /* For `count` tiles in a row: whether each is within its noise, and clear of the last mask. */
    void (*find_quiet)(uint8_t *quiet, const pf_comparison *comparison, pf_tile first, int count);
    /* A row of cells, for a tile that is no taller than they are. */
    void (*measure_cells)(pf_cell *cells, const pf_comparison *comparison, pf_tile tile);
    /* Interpolates the tile's gain from the cells at and around `cells`, applies it to Xw, and
     * clips that as the camera does. */
    void (*relight)(const pf_relighting *planes, const float *cells, int cell_stride, pf_tile tile);
    /* Sets the evidence, and the capacity of each square. */
    void (*weigh)(const pf_cut_planes *out, const pf_comparison *comparison, pf_tile tile);
    /* Sets the demand, from the evidence and the capacities around each pixel. */
    void (*demand)(const pf_cut_planes *out, const pf_comparison *comparison, pf_tile tile);
    /* Sets a flag for each row of the tile, `stride` apart, to whether it has a value that is not
     * 0. */
    void (*find_spans)(uint8_t *flags, int stride, const int16_t *values, pf_tile tile);
    /* Lists the positive nodes of those spans, numbered from `first`. Returns how many. */
    int (*list_open)(int32_t *nodes, int32_t first, const int16_t *values, const int32_t *spans,
                     int count);
    /* One sweep of the cut (see flow/grid_cut.c) over the spans of PF_SPAN nodes that start at
     * `spans`. Keeps in the list those with a node still open, and returns how many. */
    int (*settle)(int16_t *own, const int16_t *other, int margin, int stride, int32_t *spans,
                  int count);
    /* out = at least `rank` of the 3x3 pixels of `in` are 1. */
    void (*rank_filter)(uint8_t *out, const uint8_t *in, int rank, pf_tile tile);
    /* Sets each pixel's `reference` and `change`. */
    void (*detect_change)(const pf_change_step *step, pf_tile tile);
    /* Advances the timers, and sets `resting`. Returns whether any pixel is being absorbed. */
    bool (*advance_history)(pf_tile_rates *out, const pf_adaptation *state, pf_tile tile);
    /* Moves the mean and the noise. */
    void (*adapt)(const pf_adaptation *state, const pf_tile_rates *rates, const float *w,
                  pf_tile tile);
    /* Sets a stored atom to the clipped residual. */
    void (*store)(const pf_image *atom, const pf_adaptation *state, pf_tile tile);
    /* out[i] = the value of samples[..][i] that has `rank` others below it. It reads whole
     * blocks, so each sample must be padded. */
    void (*select)(uint8_t *out, uint8_t *const *samples, int sample_count, int rank, int count);
} pf_dsp;

enum { PF_SPAN = PF_TILE_WIDTH, PF_SELECT_BLOCK = 64 };

typedef enum pf_isa { PF_ISA_PLAIN, PF_ISA_AVX2, PF_ISA_AVX512 } pf_isa;

/* Fills the table with the best kernels that this processor runs, up to `max_isa`. Returns which.
 */
pf_isa pf_dsp_init(pf_dsp *dsp, pf_isa max_isa);

#endif
