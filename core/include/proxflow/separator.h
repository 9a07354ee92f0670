/* Separates what moves from what stays in the frames of a camera that keeps to one place.
 *
 * A frame y is compared with its background Xw, where X is a dictionary of background images and w
 * their weights. The mask is the support of a foreground e, found in one of three ways:
 *
 * - PF_PRESET_PAPER minimises 1/2 |y - Xw - e|^2 + lambda (|w|_1 + |e|_1 + Omega(e)), where Omega
 *   sums the largest |e_j| of every 3x3 square.
 * - PF_PRESET_DEFAULT with a tolerance solves that problem with a learned X, and with y - Xw
 *   divided by each pixel's noise scale.
 * - PF_PRESET_DEFAULT without one fits w robustly to a sample, and takes e as the prox of
 *   |e|_1 + Omega(e), with a weight on each square. The prox is not of y - Xw, but of a bounded
 *   measure of it that discounts noise and shadows and looks at each pixel's neighbours.
 *
 * docs/method.md has the equations.
 *
 * Any call gives PF_ERR_ARGUMENT for a null pointer that it does not say it accepts, a stride
 * shorter than a row, or a setting outside its range. Its comment names its other errors. */
#ifndef PROXFLOW_SEPARATOR_H
#define PROXFLOW_SEPARATOR_H

#include <stddef.h>
#include <stdint.h>

#include "status.h"

#ifdef __cplusplus
extern "C" {
#endif

enum {
    PF_MIN_SIDE = 3,
    PF_MAX_SIDE = 8192,
    PF_MAX_PIXELS = 8192 * 4320,
    PF_MAX_THREADS = 64,
    PF_MAX_ATOMS = 4096, /* of the paper preset */
    PF_PREVIEW_SAMPLE = 32,
    PF_MAX_HOLD = 3600,          /* seconds */
    PF_MAX_DICTIONARY_MB = 4096, /* in doubles, as the paper preset and a tolerance need it */
};

typedef enum pf_preset {
    PF_PRESET_DEFAULT = 0, /* a dictionary and weights that follow the scene */
    PF_PRESET_PAPER = 1,   /* the first frames as they are, and one lambda */
} pf_preset;

/* Start from pf_separator_defaults. Each comment ends with the default, then the paper's. */
typedef struct pf_separator_settings {
    pf_preset preset;
    int train;   /* frames to learn from if none were previewed; 50, 200 */
    int threads; /* the caller's included; masks do not depend on it; 1 */
    int plain_c; /* not 0: use no vector kernels; masks do not depend on it; 0 */
    /* Asked between solver rounds; not 0 ends the frame short of its tolerance. NULL. */
    int (*interrupted)(void *user);
    void *user;

    /* pf_separator_adjust can change the rest between frames. */
    double lambda;    /* the penalty on e, 1e-6 to 1e6; 1 (relative to the noise), 0.14 */
    double tolerance; /* the relative duality gap to solve to, or 0 for none: see above; 0, 1e-4 */
    double hold;      /* seconds for which something that stops stays foreground; 60 */
    int groups;       /* 0: the l1 penalty alone; 1 */
    int clean_up;     /* 0: the mask is exactly the support of e; 1, 0 */
    int freeze;       /* not 0: stop updating the background; 0 */
    double min_size;  /* pixels of the least blob that clean-up keeps, or 0 to go by the frame; 0 */
    int fixed_camera; /* not 0: the camera never moves, so frames are not aligned; 0 */
    double reserved[6];
} pf_separator_settings;

typedef struct pf_frame_info {
    int learning;      /* not 0: there is no background yet, and the mask is empty */
    int rounds;        /* of the solver */
    double foreground; /* the share of pixels, in [0, 1] */
    double objective;  /* NaN unless there is a tolerance */
    double gap;        /* likewise; relative to the objective */
    /* Seconds spent on w; on Xw and the weights; on flows; on clean-up; on the model. */
    double fit_time, weigh_time, cut_time, clean_time, update_time;
    double left_out; /* the share of pixels that clean-up dropped as too small */
    int camera_lost; /* not 0: the camera's motion could not be followed, and the mask is empty */
    int unexpected;  /* not 0: pf_separator_skim has left the frame to be processed in full */
    double reserved[6];
} pf_frame_info;

typedef enum pf_format {
    PF_GREY = 0,
    PF_RGB = 1,
    PF_BGR = 2,
    PF_RGBA = 3, /* the fourth byte is ignored */
    PF_BGRA = 4,
    PF_YUV420 = 5, /* three planes; those of colour have half the width and height, rounded up */
    PF_YUV422 = 6, /* half the width */
    PF_YUV444 = 7,
} pf_format;

/* A frame in any format of 8 bits. Zero the fields that are not used. */
typedef struct pf_pixels {
    pf_format format;
    const uint8_t *plane[3];
    ptrdiff_t stride[3];
    int bt709;      /* not 0: YUV has that matrix, and not BT.601's */
    int full_range; /* not 0: its luma runs from 0 to 255, and not from 16 to 235 */
    double reserved[2];
} pf_pixels;

/* Frames have `channels` bytes for each pixel: 1 for grey, or 3 for red, green and blue. Masks have
 * one, 0 or 255. A stride is the bytes from one row to the next. No call keeps a pointer. */
typedef struct pf_separator pf_separator;

PF_API void pf_separator_defaults(pf_separator_settings *settings, pf_preset preset);

/* NULL settings are the defaults. Errors: NOT_FINITE, TOO_LARGE (the limits above), MEMORY. */
PF_API pf_status pf_separator_create(pf_separator **separator, int width, int height, int channels,
                                     const pf_separator_settings *settings);
/* Accepts NULL. */
PF_API void pf_separator_destroy(pf_separator *separator);

/* Reads ahead: give frames of a recording here, in order from its first, then process it from its
 * start, and every frame gets a mask. Does nothing once there is a background. The paper preset
 * keeps the first `train` frames; the default takes any number, and keeps an even sample of up to
 * PF_PREVIEW_SAMPLE. Errors: MEMORY. */
PF_API pf_status pf_separator_preview(pf_separator *separator, const uint8_t *frame,
                                      ptrdiff_t stride);

/* Returns how many of the next frames pf_separator_preview would drop, and counts them as given.
 * A caller that asks must pass over them, and so need not convert them. */
PF_API int pf_separator_skip_preview(pf_separator *separator);

/* Makes the background now, from the frames so far, which takes as long as some 30 frames do.
 * Otherwise that falls to the first frame that needs it. Errors: NOT_LEARNED (no frames yet),
 * MEMORY. */
PF_API pf_status pf_separator_learn(pf_separator *separator);

/* Writes the mask of the next frame, which came `interval` seconds after the last. `info` may be
 * NULL. Allocates nothing once there is a background. Errors: MEMORY. */
PF_API pf_status pf_separator_process(pf_separator *separator, const uint8_t *frame,
                                      ptrdiff_t stride, double interval, uint8_t *mask,
                                      ptrdiff_t mask_stride, pf_frame_info *info);

/* Preview and process, for any format. A separator of one channel takes only PF_GREY. The format
 * may change from frame to frame. YUV is the fastest, where a decoder has it already. */
PF_API pf_status pf_separator_preview_pixels(pf_separator *separator, const pf_pixels *frame);
PF_API pf_status pf_separator_process_pixels(pf_separator *separator, const pf_pixels *frame,
                                             double interval, uint8_t *mask, ptrdiff_t mask_stride,
                                             pf_frame_info *info);

/* What a caller that has passed over some frames expects of the next one. */
typedef enum pf_expectation {
    PF_NOTHING_NEW = 0, /* it has no foreground beyond that of the last frame processed */
    PF_STILL_THERE = 1, /* it has at least half as much foreground as that */
} pf_expectation;

/* If the frame is as expected, it is processed as usual. Otherwise `info->unexpected` is set, and
 * the model and the mask are left as they were: the caller should go back, process the frames that
 * it passed over, and then this one. Every frame is unexpected while the separator learns, if the
 * light or the camera has jumped, and with a tolerance. `info` must not be NULL. */
PF_API pf_status pf_separator_skim(pf_separator *separator, const pf_pixels *frame, double interval,
                                   pf_expectation expected, uint8_t *mask, ptrdiff_t mask_stride,
                                   pf_frame_info *info);

/* Writes Xw, the background of the last frame processed; or, if none has been since the model was
 * learned or loaded, the model's own. Several threads may call it at once, between the other
 * calls. Errors: NOT_LEARNED. */
PF_API pf_status pf_separator_background(const pf_separator *separator, uint8_t *frame,
                                         ptrdiff_t stride);

/* Changes nothing when it fails. Errors: NOT_FINITE; for a first tolerance, TOO_LARGE, MEMORY. */
PF_API pf_status pf_separator_adjust(pf_separator *separator,
                                     const pf_separator_settings *settings);

/* Looks for foreground only where the mask `region` is not 0. NULL is everywhere. If the
 * camera moves, the region stays on the part of the scene that it covers now. */
PF_API pf_status pf_separator_set_region(pf_separator *separator, const uint8_t *region,
                                         ptrdiff_t stride);

/* Forgets the background, and learns it again from the frames that follow. */
PF_API void pf_separator_relearn(pf_separator *separator);

/* Sets `size` to the bytes of the model, and writes them unless `bytes` is NULL. They hold what
 * was learned, but neither the settings nor the region. Writing them ends any training, as
 * pf_separator_learn does; asking for the size does not. Errors: NOT_LEARNED, MEMORY, and ARGUMENT
 * if `capacity` is too small. */
PF_API pf_status pf_separator_save(pf_separator *separator, uint8_t *bytes, size_t capacity,
                                   size_t *size);

/* Goes on exactly as the separator that saved the model would have. Opens the models of every
 * earlier release. Changes nothing when it fails. Errors: the four PF_ERR_MODEL, TOO_LARGE, MEMORY.
 */
PF_API pf_status pf_separator_load(pf_separator *separator, const uint8_t *bytes, size_t size);

#ifdef __cplusplus
}
#endif

#endif
