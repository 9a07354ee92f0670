/* Whether the picture goes on across a join of files, clocks, connections or frame sizes. */
#ifndef PF_IO_INPUT_FILTERS_CUT_DETECTOR_H
#define PF_IO_INPUT_FILTERS_CUT_DETECTOR_H

#include "io/ffmpeg.h"

typedef struct pf_discontinuity {
    bool cut;       /* time has passed unseen, and what moves does not continue */
    bool new_scene; /* so much differs that the background no longer holds */
    bool new_view;  /* so little is the same that neither side can help to learn the other's */
    bool resized;
} pf_discontinuity;

enum { PF_CUT_HISTORY = 4 };

/* Starts zeroed. */
typedef struct pf_cut_detector {
    AVFrame *recent[PF_CUT_HISTORY]; /* the newest first, or NULL */
} pf_cut_detector;

/* A kind of source marks the first frame after a join, or after what it knows to be a gap. */
void pf_mark_join(AVFrame *frame);
void pf_mark_gap(AVFrame *frame);
bool pf_is_marked(const AVFrame *frame);

/* Takes each frame in turn. Says why it fails. */
int pf_detect_cut(pf_cut_detector *detector, const AVFrame *frame, pf_discontinuity *discontinuity);
void pf_cut_detector_reset(pf_cut_detector *detector);

#endif
